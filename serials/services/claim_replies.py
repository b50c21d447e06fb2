"""Records vendors' replies to claims for issues, and corrections of a claim."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions.models import Outcome
from acquisitions.services.replies import Reply, write_alteration, write_reply
from core.access import CORRESPONDENTS, Role, lock
from core.rights import needs
from serials.models import Claim, State

from .claim_counts import recount_claims
from .claim_dates import save_pieces
from .corrections import close_pieces
from .naming import report_issue, settle_issue
from .owing import reopen
from .records import CLAIMS, PIECES
from .sequences import is_a_skipped_date


@needs(*CORRESPONDENTS)
@transaction.atomic
def answer_claims(claim_ids: Sequence[int], reply: Reply) -> None:
    """A reply never checks an issue in, and changes nothing for one that has come."""
    claims = lock(CLAIMS, claim_ids)
    write_reply(claims, reply, lambda claim: claim.piece.subscription)
    piece_ids = [claim.piece_id for claim in claims]
    if reply.promised:
        _expect_what_is_promised(piece_ids)
    pieces = [piece for piece in lock(PIECES, piece_ids) if piece.claimable]
    if reply.promised:
        for piece in pieces:
            piece.promised_date = reply.promised
        save_pieces(pieces, ["promised_date"])
    elif reply.outcome == Outcome.UNAVAILABLE:
        close_pieces(pieces, State.UNAVAILABLE, _("unavailable, says the vendor"))
    elif reply.outcome == Outcome.NOT_PUBLISHED:
        for issue in {piece.issue for piece in pieces}:
            settle_issue(issue, State.NOT_PUBLISHED)
            report_issue(issue, _("{issue}: not published, says the vendor").format(issue=issue))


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
