"""Starting, changing, renewing and ending subscriptions."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import ProtectedError, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.events import BudgetLacking, VendorChange
from acquisitions.models import Order
from acquisitions.services.orders import encumber_renewals
from core.access import SUBSCRIBERS, lock, require_branch, visible
from core.actor import current_actor, for_all_branches
from core.batches import batches
from core.bulk import save_records
from core.changes import changed_fields, describe_changes, in_words
from core.errors import Refusal
from core.events import Changed, FieldsChanged, TypedEvent, announce
from core.models import Branch, Title
from core.rights import needs
from serials import signals
from serials.events import SubscriptionContinued, VendorChanged
from serials.models import ActionDate, Pattern, Piece, State, Subscription
from serials.models.pieces import CLAIMABLE, SEEN
from serials.models.subscriptions import Acquired, BindingUnit, Keep

from .expecting import expect_afresh, lock_titles
from .owing import Before, drop_already_held, is_owed, locked, realign
from .records import MANY_PIECES, SUBSCRIPTIONS
from .title_line import change_of
from .vendor_changes import copy_former_supplies, follow_vendor_change, take_over

Status = Subscription.Status
RENEWALS_AHEAD = timedelta(90)
LONG_LAPSED = timedelta(731)
_PERIOD = {"start_date", "end_date", "status"}
_TIMING = {"delay_days", "claim_policy", "vendor", *Subscription.INTERVALS}
_NOT_INHERITED = (
    "id",
    "title",
    "start_date",
    "earlier_holdings",
    "earlier_withdrawn",
    "legacy_key",
    "legacy_values",
    "operator",
)


def check_rules(subscription: Subscription) -> None:
    """A rule that lacks its number would have everything thrown away."""
    least = 0 if subscription.keep == Keep.YEARS else 1
    if subscription.keep and (subscription.keep_count is None or subscription.keep_count < least):
        raise Refusal(_("Say how many to keep."), "keep_count")
    if subscription.bind == BindingUnit.ISSUES and not subscription.bind_count:
        raise Refusal(_("Say how many issues are bound together."), "bind_count")


def check_subscription(subscription: Subscription, old: Subscription | None) -> None:
    if not old or old.branch_id != subscription.branch_id:
        require_branch(subscription.branch_id)
    check_rules(subscription)
    if old and old.title_id != subscription.title_id:
        raise Refusal(_("A subscription stays with its title. Record a title change instead."), "title")
    new_order = subscription.order if not old or old.order_id != subscription.order_id else None
    if new_order and new_order.kind == Order.Kind.MONOGRAPH:
        raise Refusal(_("Order {order} is for a monograph, not a serial.").format(order=new_order), "order")


def _complete(subscription: Subscription, old: Subscription | None) -> None:
    today = timezone.localdate()
    actor = current_actor()
    if subscription.order:
        subscription.vendor = subscription.order.vendor
    if subscription.delay_days is None:
        subscription.delay_days = (subscription.vendor and subscription.vendor.delivery_days) or 0
    if not subscription.status_date or (old and old.status != subscription.status):
        subscription.status_date = today
    if subscription.status in (Status.CANCELLED, Status.CEASED) and not subscription.end_date:
        subscription.end_date = subscription.status_date
    if old or not subscription.operator:
        subscription.operator = actor.name
        subscription.workstation = actor.workstation


@needs(*SUBSCRIBERS)
@transaction.atomic
def save_subscriptions(
    subscriptions: Sequence[Subscription],
    note: str = "",
    expect: bool = True,
    catch_up: bool = False,
    change: VendorChange | None = None,
) -> None:
    """With `expect` off, new subscriptions get their pieces at the next top-up.

    One that starts running again expects nothing from the time in between, unless it is to `catch_up`.
    `change` says how a new vendor takes over; by default it is from today.
    """
    change = change or VendorChange()
    stored_ids = [subscription.pk for subscription in subscriptions if subscription.pk]
    stored = {subscription.pk: subscription for subscription in lock(SUBSCRIPTIONS, stored_ids)}
    created = []
    changed: list[Changed] = []
    revendored = []
    edited: dict[int, set[str]] = {}
    heirs: list[tuple[Subscription, Subscription]] = []
    for subscription in subscriptions:
        old = stored.get(subscription.pk)
        check_subscription(subscription, old)
        subscription.acquired = subscription.acquired or Acquired.PAID
        _complete(subscription, old)
        if not old:
            created.append(TypedEvent(subscription, note))
            continue
        subscription.predicted_until = old.predicted_until
        subscription.pauses = _pauses(subscription, old, catch_up)
        subscription.supplied_since = old.supplied_since
        if subscription.vendor_id != old.vendor_id:
            take_over(subscription, old, change)
            revendored.append(_vendor_changed(subscription, old, note))
        if heir := _heir_if_it_outlasts_its_title(subscription, old):
            heirs.append((subscription, heir))
        fields = changed_fields(old, subscription)
        edited[old.pk] = set(fields)
        if others := [name for name in fields if name != "vendor"]:
            changes = describe_changes(old, subscription, others)
            changed.append(FieldsChanged(subscription, note, fields=others, changes=changes))
        elif note and not fields:
            changed.append(FieldsChanged(subscription, note, fields=[], changes=_("Saved with no change.")))
    save_records([subscription for subscription in subscriptions if not subscription.pk or edited[subscription.pk]])
    announce(signals.subscriptions_created, created)
    announce(signals.subscriptions_changed, changed)
    announce(signals.subscription_vendors_changed, revendored)
    new = [subscription.title_id for subscription in subscriptions if subscription.pk not in stored and expect]
    expect_afresh(new + [stored[pk].title_id for pk, fields in edited.items() if fields & _PERIOD])
    for ids in batches((pk for pk, fields in edited.items() if fields & (_PERIOD | _TIMING)), 500):
        _align_pieces({pk: stored[pk] for pk in ids})
    for ids in batches((pk for pk, fields in edited.items() if "vendor" in fields), 500):
        follow_vendor_change(ids, change)
    _follow_earlier_holdings([pk for pk, fields in edited.items() if "earlier_holdings" in fields], stored)
    for subscription, heir in heirs:
        hand_on([subscription], [heir], note)


def _vendor_changed(subscription: Subscription, old: Subscription, note: str) -> VendorChanged:
    names = {"old": in_words(old, "vendor"), "new": in_words(subscription, "vendor")}
    day = None if subscription.supplied_since == timezone.localdate() else subscription.supplied_since
    return VendorChanged(subscription, note, day=day, **names)


def _follow_earlier_holdings(subscription_ids: list[int], stored: dict[int, Subscription]) -> None:
    for ids in batches(subscription_ids, 500):
        expect_afresh([stored[pk].title_id for pk in ids])
        drop_already_held(ids)


def _pauses(subscription: Subscription, old: Subscription, catch_up: bool) -> list[list[str]]:
    """What came out while it stood still is never owed, whatever is done to the subscription later."""
    resumed = old.status not in old.RUNNING and subscription.status in old.RUNNING and not catch_up
    unsuspended = old.status == Status.SUSPENDED and subscription.status != Status.SUSPENDED
    if not resumed and not unsuspended:
        return old.pauses
    running = subscription.status in old.RUNNING
    until = timezone.localdate() - timedelta(1) if running else subscription.last_day
    pauses = [[first, min(last, until.isoformat())] for first, last in old.pauses]
    if old.last_day < min(until, subscription.last_day):
        pauses.append([(old.last_day + timedelta(1)).isoformat(), until.isoformat()])
    return pauses


def successor_of(subscription: Subscription, title: Title, day: date) -> Subscription:
    """The same copy under the new title, not yet saved. The subscription itself ceases the day before."""
    heir = Subscription(title=title, start_date=max(day, subscription.start_date or day))
    for field in Subscription._meta.fields:
        if field.name not in _NOT_INHERITED:
            setattr(heir, field.attname, getattr(subscription, field.attname))
    subscription.status = Status.CEASED
    subscription.end_date = day - timedelta(1)
    subscription.status_date = timezone.localdate()
    return heir


def _heir_if_it_outlasts_its_title(subscription: Subscription, old: Subscription) -> Subscription | None:
    """A copy that had stopped when its title changed goes on under the new title once it runs again."""
    change = change_of(subscription.title_id) if subscription.last_day > old.last_day else None
    if not change or subscription.last_day < change[1]:
        return None
    title, day = change
    if title.subscriptions.filter(branch=subscription.branch_id, copy=subscription.copy).exists():
        message = _("{name} goes on under the title “{title}”. Renew or resume it there.")
        raise Refusal(message.format(name=subscription, title=title))
    return successor_of(subscription, title, day)


def hand_on(ending: Sequence[Subscription], heirs: Sequence[Subscription], note: str = "") -> None:
    """Saves the successors, with the action dates and routing lists of the subscriptions that they continue."""
    for subscription, heir in zip(ending, heirs, strict=True):
        change = change_of(heir.title_id)
        next_heir = successor_of(heir, *change) if change and heir.last_day >= change[1] else None
        save_subscriptions([heir], note)
        copy_former_supplies(subscription, heir)
        for row in ActionDate.objects.filter(subscription=subscription):
            ActionDate.objects.create(subscription=heir, kind=row.kind, interval=row.interval, date=row.date)
        announce(signals.subscriptions_continued, [SubscriptionContinued(subscription, note, successor=heir)])
        if next_heir:
            hand_on([heir], [next_heir], note)


def _align_pieces(before: dict[int, Subscription]) -> None:
    """Bring open pieces into line with their subscription's new period, delay and intervals."""
    changes = []
    for piece in locked(MANY_PIECES.filter(subscription__in=list(before), state__in=[*CLAIMABLE, State.CANCELLED])):
        old = before[piece.subscription_id]
        cover = piece.issue.cover_date
        # An irregular title's next issue has no date, and is owed only while the subscription runs.
        is_next = not cover and piece.issue.predicted and piece.state == State.EXPECTED
        owed = is_next or is_owed(old, piece.issue, cover)
        changes.append(Before(piece, owed, old.usual_arrival(cover)))
    realign(changes)


@needs(*SUBSCRIBERS)
@transaction.atomic
def change_subscriptions(
    ids: Sequence[int], values: dict[str, Any], note: str = "", change: VendorChange | None = None
) -> None:
    """Set these fields, and no others, on each."""
    subscriptions = lock(SUBSCRIPTIONS, ids)
    for subscription in subscriptions:
        for name, value in values.items():
            setattr(subscription, name, value)
        if "vendor" in values and subscription.order and subscription.order.vendor != values["vendor"]:
            message = _("{name} takes its vendor from order {order}. Change the order's vendor instead.")
            raise Refusal(message.format(name=subscription, order=subscription.order), "vendor")
    save_subscriptions(subscriptions, note, change=change)


@needs(*SUBSCRIBERS)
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


@needs(*SUBSCRIBERS)
@transaction.atomic
def renew_subscriptions(ids: Sequence[int], until: date | None = None, note: str = "") -> list[BudgetLacking]:
    """With no date, each runs a year longer. Its order holds the next period's price back."""
    subscriptions = lock(SUBSCRIPTIONS, ids)
    renewals = []
    for subscription in subscriptions:
        if not until and not subscription.end_date:
            raise Refusal(
                _("{name} has no end date to add a year to. Give the new one.").format(name=subscription), "until"
            )
        if until and subscription.end_date and until < subscription.end_date:
            raise Refusal(_("{name} already runs beyond that date.").format(name=subscription), "until")
        ended = subscription.end_date
        subscription.end_date = until or _a_year_after(ended or date.min)
        if subscription.order_id and subscription.end_date != ended:
            renewals.append((subscription.order_id, ended, subscription.end_date))
        if subscription.status in (Status.CANCELLED, Status.CEASED):
            subscription.status = Status.ACTIVE
    save_subscriptions(subscriptions, note, catch_up=True)
    return encumber_renewals(renewals) if renewals else []


@needs(*SUBSCRIBERS)
@transaction.atomic
def end_subscriptions(ids: Sequence[int], status: str, end_date: date, note: str = "") -> None:
    """Cancels or suspends. Neither ever makes a subscription run longer. A journal that ceases does so for all."""
    subscriptions = lock(SUBSCRIPTIONS, ids)
    for subscription in subscriptions:
        if status != Status.SUSPENDED and end_date < min(subscription.start_date or date.min, timezone.localdate()):
            raise Refusal(_("{name} starts after that date.").format(name=subscription), "end_date")
    with for_all_branches():
        if status == Status.CEASED:
            titles = {subscription.title_id for subscription in subscriptions}
            others = SUBSCRIPTIONS.filter(title__in=titles, status__in=[*Subscription.RUNNING, Status.SUSPENDED])
            subscriptions += lock(SUBSCRIPTIONS, others.exclude(pk__in=ids).values_list("pk", flat=True))
        for subscription in subscriptions:
            if status != Status.SUSPENDED:
                subscription.end_date = min(end_date, max(subscription.last_day, subscription.start_date or date.min))
            subscription.status = status
        save_subscriptions(subscriptions, note)


@needs(*SUBSCRIBERS)
@transaction.atomic
def remove_subscription(subscription_id: int) -> None:
    """Only for one made by mistake. Its order and its log entries stay."""
    subscription = lock(SUBSCRIPTIONS, [subscription_id])[0]
    lock_titles([subscription.title_id])
    refusal = Refusal(_("This subscription has receipts or claims, so it stays. Cancel it instead."))
    if Piece.objects.filter(SEEN, subscription=subscription).exists():
        raise refusal
    announce(signals.subscriptions_removed, [TypedEvent(subscription)])
    try:
        subscription.delete()
    except ProtectedError:
        raise refusal from None


def to_renew(today: date) -> QuerySet[Subscription]:
    """Those that end soon, and those that have lapsed. Each stays until someone renews or ends it."""
    return SUBSCRIPTIONS.running().filter(end_date__lte=today + RENEWALS_AHEAD)


def lapsed_lately(today: date) -> QuerySet[Subscription]:
    return to_renew(today).filter(end_date__range=(today - LONG_LAPSED, today - timedelta(1)))


def blank_subscription(title: Title | None, order: Order | None) -> Subscription:
    """With what a new one has unless staff say otherwise."""
    branch = order.branch if order and order.branch else visible(Branch.objects.order_by("pk")).first()
    blank = Subscription(order=order, vendor=order.vendor if order else None, branch=branch)
    if title:
        blank.title = title
        blank.copy = str(title.subscriptions.count() + 1)
    return blank
