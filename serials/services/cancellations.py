"""Tells vendors to stop: of a subscription that the library has cancelled, or has moved to another vendor."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals as acquisitions
from acquisitions.events import LetterEvent
from acquisitions.models import Letter, Order, Vendor
from acquisitions.services import order_letters
from acquisitions.services.letter_files import prove_letters
from acquisitions.services.letters import Claimed, LetterWriter, Line, branch_names, file_letters
from core.access import SUBSCRIBERS, lock
from core.events import announce
from core.partly import Left
from core.rights import needs
from core.turns import take_turn
from serials.models import FormerSupply, Subscription

from .claim_letters import titles_with_several_copies
from .order_links import LIVE
from .records import SUBSCRIPTIONS

_DAY = timedelta(1)
_LATELY = timedelta(90)


class Notice(NamedTuple):
    subscription: Subscription
    vendor: Vendor
    supply: Subscription | FormerSupply
    ends: str
    """The last cover date that is wanted from this vendor, in ISO form. Empty if none is."""


def _notices(subscription: Subscription) -> list[Notice]:
    """For each vendor who would otherwise go on supplying it."""
    cancelled = subscription.status == Subscription.Status.CANCELLED
    last_wanted = subscription.last_day if cancelled else date.max
    notices = []
    began = date.min
    for former in subscription.former_supplies.all() if subscription.supplied_since else ():
        ends = min(former.ended - _DAY, last_wanted)
        if former.ended > timezone.localdate() - _LATELY and former.vendor_id != subscription.vendor_id:
            notices.append(Notice(subscription, former.vendor, former, ends.isoformat() if ends >= began else ""))
        began = former.ended
    if cancelled and subscription.vendor:
        wanted = began <= last_wanted < date.max
        notices.append(
            Notice(subscription, subscription.vendor, subscription, last_wanted.isoformat() if wanted else "")
        )
    return notices


def _is_written(notice: Notice) -> bool:
    """A letter that waits will be brought up to date. One that has left must give this very date."""
    subscription = notice.subscription
    kinds = (Letter.Kind.CANCELLATION, Letter.Kind.RENEWAL)
    letters = Letter.objects.filter(kind__in=kinds, vendor=notice.vendor).exclude(state=Letter.State.VOID)
    references = (f"S{subscription.pk}", f"O{subscription.order_id}")
    for letter in letters.filter(pk__in=subscription.letters.all()) | letters.filter(orders=subscription.order_id or 0):
        lines = [line for line in letter.content["lines"] if line["reference"] in references]
        if letter.kind == Letter.Kind.RENEWAL and not any(line["reason"] == "cancel" for line in lines):
            continue
        if not letter.left or notice.ends in [line.get("ends") for line in lines]:
            return True
    return False


def notices_due(subscription: Subscription) -> list[Notice]:
    return [notice for notice in _notices(subscription) if not _is_written(notice)]


def lines_for(notices: Sequence[Notice]) -> list[Line]:
    branches = branch_names()
    with_copies = titles_with_several_copies(notice.subscription.title_id for notice in notices)
    return [
        Line(
            reference=f"S{subscription.pk}",
            title=str(subscription.title),
            ours=supply.our_reference,
            theirs=supply.their_reference,
            sequence=1,
            issn=subscription.title.issn,
            branch_id=subscription.branch_id,
            branch=branches.get(subscription.branch_id, ""),
            copy=subscription.copy if subscription.title_id in with_copies else "",
            ends=ends,
        )
        for subscription, _vendor, supply, ends in notices
    ]


def _write(notices: Sequence[Notice]) -> list[Letter]:
    ordered = sorted(notices, key=lambda notice: (notice.vendor.sort_name, notice.subscription.title.sort_name))
    subscriptions = {notice.subscription.pk: notice.subscription for notice in notices}
    writer = LetterWriter(Letter.Kind.CANCELLATION, timezone.localdate())
    drafts = []
    for vendor, own in groupby(ordered, lambda notice: notice.vendor):
        drafts += writer.drafts(vendor, lines_for(list(own)))
    letters = [letter for letter, _lines in drafts]
    if letters:
        file_letters(letters)
    for letter, written in drafts:
        for line in written:
            subscriptions[line.key].letters.add(letter)
        announce(
            acquisitions.letters_written, [LetterEvent(subscriptions[line.key], letter=letter) for line in written]
        )
    prove_letters(letters)
    return letters


@needs(*SUBSCRIBERS)
@transaction.atomic
def write_cancellations(subscription_ids: Sequence[int]) -> Claimed:
    """One letter to each vendor."""
    take_turn("claims")
    notices = []
    left = []
    for subscription in lock(SUBSCRIPTIONS, subscription_ids):
        due = notices_due(subscription)
        notices += due
        if not due:
            why = _("It is not cancelled, it has no vendor, or the vendor has been written to already.")
            left.append(Left(str(subscription), why))
    return Claimed(_write(notices), left=left)


def check_cancellations(letter: Letter, lines: list[Line]) -> dict[str, Line | str]:
    """A `revising.Check`."""
    subscriptions = SUBSCRIPTIONS.filter(pk__in=[line.key for line in lines])
    notices = [notice for subscription in subscriptions for notice in _notices(subscription)]
    fresh = {
        line.key: line for line in lines_for([notice for notice in notices if notice.vendor.pk == letter.vendor_id])
    }
    verdicts: dict[str, Line | str] = {}
    for line in lines:
        now = fresh.get(line.key)
        if now and letter.left and now.ends != line.ends:
            verdicts[line.reference] = _("It now ends on another day.")
        else:
            verdicts[line.reference] = now or _("It is no longer cancelled with this vendor.")
    return verdicts


class OrdersSubscriptions(order_letters.Subscriptions):
    def first_day(self, order: Order) -> date | None:
        """A start that lies far back says nothing about this order."""
        live = order.subscriptions.filter(status__in=LIVE)
        starts = [max(one.start_date or date.min, one.supplied_since or date.min) for one in live]
        first = min(starts, default=date.min)
        today = timezone.localdate()
        return first if first >= min(today.replace(month=1, day=1), today - _LATELY) else None

    def last_day(self, order: Order) -> date | None:
        if order.subscriptions.filter(status__in=LIVE).exists():
            return None
        ended = order.subscriptions.exclude(end_date=None)
        return max((one.last_day for one in ended if one.last_day >= (one.supplied_since or date.min)), default=None)

    def tell_former_vendors(self, orders: Sequence[Order]) -> list[Letter]:
        changed = SUBSCRIPTIONS.filter(order__in=orders, supplied_since__gt=timezone.localdate())
        notices = [notice for subscription in changed for notice in notices_due(subscription)]
        return _write([notice for notice in notices if notice.supply is not notice.subscription])
