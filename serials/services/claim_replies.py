"""Records vendors' replies to claims for issues, and corrections of a claim."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions.models import Outcome
from acquisitions.services.replies import Reply, remember, write_alteration, write_reply
from core.access import CORRESPONDENTS, Role, lock
from core.bulk import update_records
from core.rights import needs
from serials.models import Claim, Piece, State

from .claim_counts import recount_claims
from .claim_dates import save_pieces
from .corrections import close_pieces
from .naming import report_issue, settle_issue
from .owing import reopen
from .records import CLAIMS, PIECES
from .reply_effects import PROMISE, STATES, UNAVAILABLE, take_back_endings
from .sequences import is_a_skipped_date


@needs(*CORRESPONDENTS)
@transaction.atomic
def answer_claims(claim_ids: Sequence[int], reply: Reply) -> None:
    """A reply never checks an issue in, and changes nothing for one that has come."""
    claims = lock(CLAIMS, claim_ids)
    write_reply(claims, reply, lambda claim: claim.piece.subscription)
    piece_ids = [claim.piece_id for claim in claims]
    if reply.promised:
        heeded = [claim.piece_id for claim in claims if _went_to_who_owes_it(claim)]
        take_back_endings(list(Claim.objects.filter(piece__in=heeded, before_reply__isnull=False)))
        _expect_what_is_promised(piece_ids)
    claims = lock(CLAIMS, claim_ids)
    pieces = {piece.pk: piece for piece in lock(PIECES, piece_ids)}
    outstanding = [
        (claim, pieces[claim.piece_id])
        for claim in claims
        if pieces[claim.piece_id].claimable and _went_to_who_owes_it(claim)
    ]
    if reply.outcome == Outcome.UNAVAILABLE:
        for claim, _piece in outstanding:
            remember(claim, UNAVAILABLE, True)
        closing = {piece for _claim, piece in outstanding}
        close_pieces(list(closing), State.UNAVAILABLE, _("unavailable, says the vendor"))
    elif reply.outcome == Outcome.NOT_PUBLISHED:
        for claim in claims:
            _not_published(claim, lock(PIECES, [claim.piece_id])[0])
    elif reply.promised or reply.clears_promise:
        for claim, piece in outstanding:
            remember(claim, PROMISE, piece.promised_date.isoformat() if piece.promised_date else None)
            piece.promised_date = reply.promised
        save_pieces([piece for _claim, piece in outstanding], ["promised_date"])
    update_records(claims, ["before_reply"])


def _went_to_who_owes_it(claim: Claim) -> bool:
    """What a former vendor can or cannot supply says nothing about the one who owes the issue now."""
    return not claim.letter or claim.letter.vendor_id == claim.piece.supply.vendor_id


def _not_published(claim: Claim, piece: Piece) -> None:
    issue = piece.issue
    if piece.claimable:
        remember(claim, STATES, {str(pk): state for pk, state in issue.pieces.values_list("pk", "state")})
        claim.save(update_fields=["before_reply"])
        settle_issue(issue, State.NOT_PUBLISHED)
        report_issue(issue, _("{issue}: not published, says the vendor").format(issue=issue))
    elif Claim.objects.filter(piece__issue=issue, before_reply__has_key=STATES).exists():
        remember(claim, STATES, {})  # a second witness, so voiding the first one's letter changes nothing


def _expect_what_is_promised(piece_ids: Sequence[int]) -> None:
    """The vendor had said that it would never appear."""
    for piece in lock(PIECES, piece_ids):
        if piece.issue.fate == State.NOT_PUBLISHED and not is_a_skipped_date(piece.issue):
            reopen(piece.issue)
            report_issue(piece.issue, _("{issue}: will appear after all, says the vendor").format(issue=piece))


@needs(Role.CLAIMS)
@transaction.atomic
def alter_claim(claim: Claim, note: str = "") -> None:
    piece = lock(PIECES, [claim.piece_id])[0]
    write_alteration(claim, piece.subscription, note)
    recount_claims([piece])
