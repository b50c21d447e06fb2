"""Records which vendor owes which of a subscription's issues, when the vendor changes."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.events import VendorChange
from acquisitions.models import Vendor
from acquisitions.services.outbox import revise_waiting
from core.access import WRITERS, lock
from core.errors import Refusal
from core.events import Described, announce
from core.rights import needs
from core.turns import take_turn
from serials import signals
from serials.models import Claim, FormerSupply, Piece, State, Subscription
from serials.models.pieces import CLAIMABLE

from .claim_counts import recount_claims
from .claim_dates import reschedule, save_pieces
from .owing import locked
from .records import MANY_PIECES


def take_over(subscription: Subscription, old: Subscription, change: VendorChange) -> None:
    """The subscription has a new vendor, and is about to be saved. `old` is how it is stored."""
    if old.vendor:  # otherwise nobody owed the issues so far, and the new vendor owes them all
        _end_the_old_supply(old, old.vendor, change.day or timezone.localdate())
        if subscription.vendor_reference == old.vendor_reference and not change.keeps_reference:
            subscription.vendor_reference = ""
    supplies = list(FormerSupply.objects.filter(subscription=old))
    if supplies and supplies[-1].vendor_id == subscription.vendor_id:  # back to the vendor before, with no break
        resumed = supplies.pop()
        subscription.vendor_reference = subscription.vendor_reference or resumed.their_reference
        resumed.delete()
    subscription.supplied_since = supplies[-1].ended if supplies else None


def _end_the_old_supply(old: Subscription, vendor: Vendor, day: date) -> None:
    """A change that is dated before an earlier one takes that one's place."""
    overtaken = list(FormerSupply.objects.filter(subscription=old, ended__gte=day))
    if overtaken:
        FormerSupply.objects.filter(pk__in=[supply.pk for supply in overtaken[1:]]).delete()
        FormerSupply.objects.filter(pk=overtaken[0].pk).update(ended=day)
    else:
        references = {"our_reference": old.our_reference, "their_reference": old.their_reference}
        FormerSupply.objects.create(subscription=old, vendor=vendor, ended=day, **references)
    # An irregular title's issue has no date to go by. If it has been asked for, it was the old vendor's.
    undated = old.pieces.filter(issue__cover_date=None, expected_date=None, received_date=None, supply_date=None)
    undated.filter(Q(claim_count__gt=0) | Q(state=State.DAMAGED)).update(supply_date=day - timedelta(1))


def follow_vendor_change(subscription_ids: Sequence[int], change: VendorChange) -> None:
    """After the subscriptions were saved with their new vendor."""
    pieces = locked(MANY_PIECES.filter(subscription__in=subscription_ids, state__in=CLAIMABLE))
    if change.moves_earlier:
        _move([piece for piece in pieces if _can_move(piece)])
    _start_afresh([piece for piece in pieces if piece.claim_count])


def follow_vendor_merge(vendor: Vendor) -> None:
    """Claims to either of the two now count as claims to one, and its intervals hold for all."""
    theirs = Subscription.objects.filter(Q(vendor=vendor) | Q(former_supplies__vendor=vendor))
    pieces = Piece.objects.filter(subscription__in=theirs)
    recount_claims(locked(MANY_PIECES.filter(subscription__in=theirs, state__in=CLAIMABLE, claims_elsewhere__gt=0)))
    reschedule(pieces)


def _can_move(piece: Piece) -> bool:
    return piece.subscription.vendor_id not in (None, piece.supply.vendor_id)


def _move(pieces: Sequence[Piece], note: str = "") -> None:
    events = []
    for piece in pieces:
        subscription = piece.subscription
        what = _("{issue}: now owed by {new}, not {old}").format(issue=piece, new=subscription.vendor, old=piece.vendor)
        events.append(Described(subscription, note, what=what))
        piece.supply_date = subscription.supplied_since
    save_pieces(pieces, ["supply_date"])
    announce(signals.issues_modified, events)


def _start_afresh(claimed: Sequence[Piece]) -> None:
    """What another vendor promised no longer holds, and a letter that waits for that vendor lets the piece go."""
    recount_claims(claimed)
    moved = [piece for piece in claimed if not piece.times_asked]
    for piece in moved:
        piece.promised_date = None
    save_pieces(moved, ["promised_date"])
    revise_waiting(set(Claim.objects.filter(piece__in=moved, letter__left=None).values_list("letter", flat=True)))


@needs(*WRITERS)
@transaction.atomic
def move_to_present_vendor(piece_ids: Sequence[int], note: str = "") -> None:
    take_turn("claims")
    pieces = lock(MANY_PIECES, piece_ids)
    for piece in pieces:
        if not piece.claimable:
            raise Refusal(_("{issue} is not outstanding.").format(issue=piece))
        if not _can_move(piece):
            raise Refusal(_("{issue} has no later vendor to move to.").format(issue=piece))
    _move(pieces, note)
    _start_afresh([piece for piece in pieces if piece.claim_count])


def copy_former_supplies(subscription: Subscription, heir: Subscription) -> None:
    """Under a new title, the same vendors owe the same days."""
    for supply in FormerSupply.objects.filter(subscription=subscription):
        supply.pk = None
        supply.subscription = heir
        supply.save()
