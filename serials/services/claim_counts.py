"""Keeps a piece's count and date of claims true when a letter leaves or is made void."""

from collections.abc import Sequence

from django.db.models import Max
from django.utils import timezone

from acquisitions import signals as acquisitions
from acquisitions.events import ClaimTakenBack
from acquisitions.models import Letter
from acquisitions.services.replies import refuse_if_claimed_since
from core.access import lock
from core.events import announce
from serials.models import Claim, Piece

from .claim_dates import save_pieces
from .records import CLAIMS, MANY_PIECES

CLAIM_STATE = ["claim_count", "last_claim_date", "claim_undelivered", "promised_date"]


def release_claims(letters: Sequence[Letter]) -> None:
    """Their mail has left at last: the claims take today's date, and their next interval starts."""
    waiting = Piece.objects.filter(claims__letter__in=letters, claim_undelivered=True).values_list("pk", flat=True)
    pieces = lock(MANY_PIECES, waiting)
    today = timezone.localdate()
    for piece in pieces:
        piece.claim_undelivered = False
        piece.last_claim_date = today
    Claim.objects.filter(letter__in=letters, piece__in=pieces).update(date=today)
    save_pieces(pieces, CLAIM_STATE)


def recount_claims(pieces: Sequence[Piece]) -> None:
    made = Claim.objects.filter(piece__in=pieces).values_list("piece").annotate(Max("sequence"), Max("date"))
    counts = {pk: (sequence, day) for pk, sequence, day in made}
    for piece in pieces:
        piece.claim_count, piece.last_claim_date = counts.get(piece.pk, (0, None))
    save_pieces(pieces, CLAIM_STATE)


def take_claims_back(letter: Letter, note: str) -> None:
    claims = list(CLAIMS.filter(letter=letter))
    pieces = {piece.pk: piece for piece in lock(MANY_PIECES, [claim.piece_id for claim in claims])}
    for claim in claims:
        piece = pieces[claim.piece_id]
        if piece.claim_count > claim.sequence:
            refuse_if_claimed_since(CLAIMS.filter(piece=piece).latest("sequence"))
        piece.claim_undelivered = False
        piece.promised_date = None if claim.reply else piece.promised_date
    announce(
        acquisitions.claims_taken_back,
        [ClaimTakenBack(claim.piece.subscription, note, claim=claim) for claim in claims],
    )
    Claim.objects.filter(letter=letter).delete()
    recount_claims(list(pieces.values()))
