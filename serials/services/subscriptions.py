from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Order
from core.access import lock, require_branch
from core.actor import current_actor
from core.bulk import batches, save_records
from core.changes import changed_fields, describe_changes, in_words
from core.errors import Refusal
from core.events import Event, announce
from serials import signals
from serials.models import Pattern, Piece, State, Subscription
from serials.models.pieces import CLAIMABLE

from .claim_dates import save_pieces
from .expecting import expect_afresh, lock_titles
from .patterns import drop_pieces
from .records import MANY_PIECES, SUBSCRIPTIONS

Status = Subscription.Status
_PERIOD = {"start_date", "end_date", "status"}
_TIMING = {"delay_days", "claim_policy", "vendor", *Subscription.INTERVALS}


def check_subscription(subscription: Subscription, old: Subscription | None) -> None:
    if not old or old.branch_id != subscription.branch_id:
        require_branch(subscription.branch_id)
    if old and old.title_id != subscription.title_id:
        raise Refusal(_("A subscription stays with its title. Record a title change instead."), "title")
    new_order = subscription.order if not old or old.order_id != subscription.order_id else None
    if new_order and new_order.kind == Order.Kind.MONOGRAPH:
        raise Refusal(_("Order {order} is for a monograph, not a serial.").format(order=new_order), "order")


def _complete(subscription: Subscription, old: Subscription | None) -> None:
    today, actor = timezone.localdate(), current_actor()
    if subscription.order:
        subscription.vendor = subscription.order.vendor
    if subscription.delay_days is None:
        subscription.delay_days = (subscription.vendor and subscription.vendor.delivery_days) or 0
    if not subscription.status_date or (old and old.status != subscription.status):
        subscription.status_date = today
    if subscription.status in (Status.CANCELLED, Status.CEASED) and not subscription.end_date:
        subscription.end_date = subscription.status_date
    if old or not subscription.operator:
        subscription.operator, subscription.workstation = actor.name, actor.workstation


@transaction.atomic
def save_subscriptions(
    subscriptions: Sequence[Subscription], note: str = "", expect: bool = True, catch_up: bool = False
) -> None:
    """With `expect` off, new subscriptions get their pieces at the next top-up.

    One that starts running again expects nothing from the time in between, unless it is to `catch_up`.
    """
    stored = {one.pk: one for one in lock(SUBSCRIPTIONS, [one.pk for one in subscriptions if one.pk])}
    created, changed, revendored = [], [], []
    edited: dict[int, set[str]] = {}
    for subscription in subscriptions:
        old = stored.get(subscription.pk)
        check_subscription(subscription, old)
        _complete(subscription, old)
        if not old:
            created.append(Event(subscription, note))
            continue
        subscription.predicted_until = old.predicted_until
        edited[old.pk] = set(fields := changed_fields(old, subscription))
        if "vendor" in fields:
            revendored.append(
                Event(subscription, note, old=in_words(old, "vendor"), new=in_words(subscription, "vendor"))
            )
        if others := [name for name in fields if name != "vendor"]:
            changed.append(Event(subscription, note, changes=describe_changes(old, subscription, others)))
    save_records([one for one in subscriptions if not one.pk or edited[one.pk]])
    announce(signals.subscriptions_created, created)
    announce(signals.subscriptions_changed, changed)
    announce(signals.subscription_vendors_changed, revendored)
    new = [one.title_id for one in subscriptions if one.pk not in stored and expect]
    expect_afresh(new + [stored[pk].title_id for pk, fields in edited.items() if fields & _PERIOD])
    for ids in batches((pk for pk, fields in edited.items() if fields & (_PERIOD | _TIMING)), 500):
        _align_pieces({pk: stored[pk] for pk in ids}, catch_up)


def _align_pieces(before: dict[int, Subscription], catch_up: bool) -> None:
    """Bring open pieces into line with their subscription's new period, delay and intervals."""
    rows = MANY_PIECES.filter(subscription__in=list(before), state__in=[*CLAIMABLE, State.CANCELLED])
    outside, paused, inside = [], [], []
    for piece in rows.order_by("pk").select_for_update(of=["self"], no_key=True):
        old, new, cover = before[piece.subscription_id], piece.subscription, piece.issue.cover_date
        resumed = old.status not in old.RUNNING and new.status in new.RUNNING and not catch_up
        if resumed and cover and old.last_day < cover < timezone.localdate() and piece.untouched:
            piece.state = State.CANCELLED  # it came out while the subscription stood still
            paused.append(piece)
        elif not new.expects(cover) and (old.expects(cover) or piece.issue.predicted) and piece.state == State.EXPECTED:
            outside.append(piece)
        else:
            reopened = (
                new.expects(cover)
                and not old.expects(cover)
                and not (resumed and cover and cover < timezone.localdate())
            )
            piece.state = State.EXPECTED if piece.state == State.CANCELLED and reopened else piece.state
            if cover and old.delay_days != new.delay_days and not piece.claim_count:
                piece.expected_date = cover + timedelta(new.delay_days)
            inside.append(piece)
    drop_pieces(outside)
    save_pieces(inside + paused, ["state", "expected_date"])


@transaction.atomic
def change_subscriptions(ids: Sequence[int], values: dict[str, Any], note: str = "") -> None:
    """Set these fields, and no others, on each."""
    subscriptions = lock(SUBSCRIPTIONS, ids)
    for subscription in subscriptions:
        for name, value in values.items():
            setattr(subscription, name, value)
        if "vendor" in values and subscription.order and subscription.order.vendor != values["vendor"]:
            message = _("{name} takes its vendor from order {order}. Change the order's vendor instead.")
            raise Refusal(message.format(name=subscription, order=subscription.order), "vendor")
    save_subscriptions(subscriptions, note)


@transaction.atomic
def subscribe(subscription: Subscription) -> None:
    """A further copy of a title that is already predicted begins this month, unless it says otherwise."""
    if not subscription.start_date and Pattern.objects.filter(title=subscription.title, predicts=True).exists():
        subscription.start_date = timezone.localdate().replace(day=1)
    save_subscriptions([subscription])


def _a_year_after(day: date) -> date:
    following = day + timedelta(1)
    return following.replace(
        year=following.year + 1, day=28 if f"{following:%m%d}" == "0229" else following.day
    ) - timedelta(1)


@transaction.atomic
def renew_subscriptions(ids: Sequence[int], until: date | None = None, note: str = "") -> None:
    """With no date, each runs a year longer."""
    subscriptions = lock(SUBSCRIPTIONS, ids)
    for subscription in subscriptions:
        if not until and not subscription.end_date:
            raise Refusal(
                _("{name} has no end date to add a year to. Give the new one.").format(name=subscription), "until"
            )
        if until and subscription.end_date and until < subscription.end_date:
            raise Refusal(_("{name} already runs beyond that date.").format(name=subscription), "until")
        subscription.end_date = until or _a_year_after(subscription.end_date or date.min)
        if subscription.status in (Status.CANCELLED, Status.CEASED):
            subscription.status = Status.ACTIVE
    save_subscriptions(subscriptions, note, catch_up=True)


@transaction.atomic
def end_subscriptions(ids: Sequence[int], status: str, end_date: date, note: str = "") -> None:
    """Cancels or suspends. Neither ever makes a subscription run longer."""
    subscriptions = lock(SUBSCRIPTIONS, ids)
    for subscription in subscriptions:
        if status != Status.SUSPENDED:
            if end_date < min(subscription.start_date or date.min, timezone.localdate()):
                raise Refusal(_("{name} starts after that date.").format(name=subscription), "end_date")
            subscription.end_date = min(end_date, max(subscription.last_day, subscription.start_date or date.min))
        subscription.status = status
    save_subscriptions(subscriptions, note)


@transaction.atomic
def remove_subscription(subscription_id: int) -> None:
    """Only for one made by mistake. Its order and its log entries stay."""
    subscription = lock(SUBSCRIPTIONS, [subscription_id])[0]
    lock_titles([subscription.title_id])
    refusal = Refusal(_("This subscription has receipts or claims, so it stays. Cancel it instead."))
    if Piece.objects.filter(subscription=subscription, state__in=[State.RECEIVED, State.DAMAGED]).exists():
        raise refusal
    announce(signals.subscriptions_removed, [Event(subscription)])
    try:
        subscription.delete()
    except ProtectedError:
        raise refusal from None
