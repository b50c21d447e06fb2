"""Keeps a piece's count and date of claims true when a letter leaves or is made void."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Max

from acquisitions import signals as acquisitions
from acquisitions.events import ClaimTakenBack
from acquisitions.models import Letter
from acquisitions.services.replies import refuse_if_claimed_since
from core.access import lock
from core.events import announce
from serials.models import Claim, Piece
from serials.models.pieces import Reason

from .claim_dates import count_claims_elsewhere, save_pieces
from .records import CLAIMS, MANY_PIECES, PIECES_TO_CLAIM
from .reply_effects import take_back_endings, take_back_promises

CLAIM_STATE = ["claim_count", "last_claim_date", "claim_undelivered", "promised_date"]


def release_claims(letters: Sequence[Letter]) -> None:
    """They have left. Their claims take that day's date, and their next interval starts."""
    for letter in letters:
        claims = Claim.objects.filter(letter=letter)
        claims.exclude(date=letter.left).update(date=letter.left)
        # An issue may have come damaged while the letter waited.
        damaged = [int(line["reference"][1:]) for line in letter.content["lines"] if line["reason"] == Reason.DAMAGED]
        if damaged:
            claims.filter(piece__in=damaged).update(reason=Reason.DAMAGED)
    recount_claims(lock(PIECES_TO_CLAIM, Claim.objects.filter(letter__in=letters).values_list("piece", flat=True)))


def recount_claims(pieces: Sequence[Piece]) -> None:
    claims = Claim.objects.filter(piece__in=pieces)
    made = claims.values_list("piece").annotate(Max("sequence"), Max("date"))
    counts = {pk: (sequence, day) for pk, sequence, day in made}
    held = set(claims.filter(letter__isnull=False, letter__left=None).values_list("piece", flat=True))
    for piece in pieces:
        piece.claim_count, piece.last_claim_date = counts.get(piece.pk, (0, None))
        piece.claim_undelivered = piece.pk in held
    count_claims_elsewhere(pieces)
    save_pieces(pieces, CLAIM_STATE)


def take_claims_back(letter: Letter, note: str) -> None:
    """The letter is void, so its claims go, and what its replies did is undone."""
    claims = list(CLAIMS.filter(letter=letter))
    pieces = {piece.pk: piece for piece in lock(MANY_PIECES, [claim.piece_id for claim in claims])}
    for claim in claims:
        if letter.left and pieces[claim.piece_id].claim_count > claim.sequence:
            refuse_if_claimed_since(CLAIMS.filter(piece=claim.piece_id).latest("sequence"))
    take_back_endings(claims)
    take_back_promises(claims)
    remove_claims(claims, note)


def remove_dropped_claims(letter: Letter, reasons: dict[str, str]) -> None:
    """`reasons` has the reference of each line that drops out. A merge may have moved its claim to another piece."""
    staying = {line["reference"] for line in letter.content["lines"]} - set(reasons)
    by_reason = defaultdict(list)
    for claim in CLAIMS.filter(letter=letter).order_by("sequence"):
        reference = f"C{claim.piece_id}"
        if reference in staying:
            staying.remove(reference)
        else:
            by_reason[reasons.get(reference, "")].append(claim)
    for why, claims in by_reason.items():
        remove_claims(claims, why)


def remove_claims(claims: Sequence[Claim], note: str) -> None:
    events = [ClaimTakenBack(claim.piece.subscription, note, claim=claim) for claim in claims]
    announce(acquisitions.claims_taken_back, events)
    Claim.objects.filter(pk__in=[claim.pk for claim in claims]).delete()
    recount_claims(lock(MANY_PIECES, [claim.piece_id for claim in claims]))
