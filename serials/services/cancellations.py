"""Tells vendors of subscriptions that the library has cancelled."""

from collections.abc import Sequence
from itertools import groupby

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals as acquisitions
from acquisitions.events import LetterEvent
from acquisitions.models import Letter
from acquisitions.services.letter_files import prove_letters
from acquisitions.services.letters import Claimed, LetterWriter, Line, branch_names, file_letters
from core.access import SUBSCRIBERS, lock
from core.events import announce
from core.partly import Left
from core.rights import needs
from core.turns import take_turn
from serials.models import Subscription

from .claim_letters import titles_with_several_copies
from .records import SUBSCRIPTIONS


def _lines(subscriptions: Sequence[Subscription]) -> dict[int, Line]:
    branches = branch_names()
    with_copies = titles_with_several_copies(subscription.title_id for subscription in subscriptions)
    return {
        subscription.pk: Line(
            reference=f"S{subscription.pk}",
            title=str(subscription.title),
            ours=subscription.our_reference,
            theirs=subscription.their_reference,
            sequence=1,
            issn=subscription.title.issn,
            branch_id=subscription.branch_id,
            branch=branches.get(subscription.branch_id, ""),
            copy=subscription.copy if subscription.title_id in with_copies else "",
            ends=subscription.end_date.isoformat() if subscription.end_date else "",
        )
        for subscription in subscriptions
    }


def _why_not_written(subscription: Subscription) -> str:
    if subscription.status != Subscription.Status.CANCELLED:
        return _("It is not cancelled, so the vendor is not written to.")
    if not subscription.vendor:
        return _("It has no vendor to write to.")
    waiting = subscription.letters.filter(left=None).exclude(state=Letter.State.VOID).first()
    if waiting:
        return _("It is in letter {letter} already.").format(letter=waiting)
    return ""


@needs(*SUBSCRIBERS)
@transaction.atomic
def write_cancellations(subscription_ids: Sequence[int]) -> Claimed:
    """One letter to each vendor."""
    take_turn("claims")
    result = Claimed()
    cancelled = {}
    for subscription in lock(SUBSCRIPTIONS, subscription_ids):
        why = _why_not_written(subscription)
        if why:
            result.left.append(Left(str(subscription), why))
        else:
            cancelled[subscription.pk] = subscription
    ordered = sorted(cancelled.values(), key=lambda one: (one.vendor_id, one.title.sort_name, one.pk))
    lines = _lines(ordered)
    writer = LetterWriter(Letter.Kind.CANCELLATION, timezone.localdate())
    drafts = []
    for vendor, own in groupby(ordered, lambda subscription: subscription.vendor):
        if vendor:
            drafts += writer.drafts(vendor, [lines[subscription.pk] for subscription in own])
    result.letters = [letter for letter, _lines in drafts]
    if drafts:
        file_letters(result.letters)
    for letter, written in drafts:
        for line in written:
            cancelled[line.key].letters.add(letter)
        announce(acquisitions.letters_written, [LetterEvent(cancelled[line.key], letter=letter) for line in written])
    prove_letters(result.letters)
    return result


def check_cancellations(letter: Letter, lines: list[Line]) -> dict[str, Line | str]:
    """A `revising.Check`."""
    keys = [line.key for line in lines]
    still = SUBSCRIPTIONS.filter(pk__in=keys, status=Subscription.Status.CANCELLED, vendor=letter.vendor_id)
    fresh = _lines(list(still))
    return {line.reference: fresh.get(line.key) or _("It is no longer cancelled with this vendor.") for line in lines}
