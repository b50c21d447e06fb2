"""What the desk puts before the librarian: which copy opens, which others can come with it, and which gaps show."""

from collections.abc import Collection, Sequence

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.access import visible
from core.errors import Refusal
from formats.barcodes import Scan
from serials.models import DeskAction, Piece, State, Subscription
from serials.models.pieces import CLAIMABLE, RECEIVABLE

from .finding import offer_for, scanned_piece, scanned_subscriptions
from .records import PIECES

_ISSUES_LOOKED_BACK = 12
_GAPS_SHOWN = 3


def _last_received(subscription: Subscription) -> str:
    latest = offer_for(subscription).latest
    return latest.issue.sort_key if latest else ""


def copy_to_open(found: Sequence[Subscription]) -> Subscription:
    """Of the best match's running copies, the one that is furthest behind."""
    best = found[0]
    copies = [copy for copy in found if copy.title_id == best.title_id and copy.status in Subscription.RUNNING]
    if len(copies) < 2:
        return best
    return min(copies, key=_last_received)


def other_copies(piece: Piece) -> QuerySet[Piece]:
    """The same issue on the other subscriptions that still wait for it."""
    return visible(PIECES.filter(issue=piece.issue_id, state__in=RECEIVABLE)).exclude(pk=piece.pk).order_by("pk")


def other_running_copies(subscription: Subscription) -> QuerySet[Subscription]:
    """For an issue that is not predicted, so that no other copy waits for it yet."""
    copies = visible(Subscription.objects.running().filter(title=subscription.title_id))
    return copies.exclude(pk=subscription.pk).select_related("branch").order_by("pk")


def require_notes_read(others: Sequence[Piece], read: Collection[int]) -> None:
    """Each further copy's urgent note needs a tick of its own. `read` has the keys of the pieces that have one."""
    for piece in others:
        require_note_read(piece.subscription, piece.pk in read)


def require_note_read(copy: Subscription, ticked: bool) -> None:
    if copy.urgent_note and not ticked:
        raise Refusal(_("Tick that you have read the urgent note of {copy}.").format(copy=copy.copy_name))


def gaps_before(received: Sequence[Piece]) -> list[Piece]:
    """The few issues just before these that have not come. A special issue has no place in the run."""
    keys = []
    latest_of_each = {(piece.subscription_id, piece.issue.kind): piece for piece in received if not piece.issue.special}
    for piece in latest_of_each.values():
        earlier = piece.subscription.pieces.filter(
            issue__kind=piece.issue.kind, issue__sort_key__lt=piece.issue.sort_key
        )
        latest = earlier.order_by("-issue__sort_key").values_list("pk", "state")[:_ISSUES_LOOKED_BACK]
        missing = [pk for pk, state in latest if state in CLAIMABLE]
        keys += missing[:_GAPS_SHOWN]
    gaps = list(Piece.objects.filter(pk__in=keys).select_related("issue").order_by("issue__sort_key")) if keys else []
    copies = {piece.subscription_id: piece.subscription for piece in received}
    for gap in gaps:
        gap.subscription = copies[gap.subscription_id]
    return gaps


def numbered_and_unpublished(action: DeskAction) -> Piece | None:
    """The piece that the action marked as not published, while its number could still go to the next issue."""
    marked = []
    for model, pk, _before, after in action.changes:
        if model == "issue" and after and after.get("fate") == State.NOT_PUBLISHED:
            marked.append(pk)
    if len(marked) != 1:
        return None
    piece = PIECES.filter(subscription=action.subscription_id, issue__in=marked, state=State.NOT_PUBLISHED).first()
    return piece if piece and piece.issue.can_pass_its_number_on else None


def opened_by_scan(scan: Scan, location: str) -> tuple[Subscription | None, Piece | None]:
    """The copy that a cover's code leads to, and its piece if the code names an issue: one still awaited, if any is."""
    found = scanned_subscriptions(scan, location)
    pieces = [piece for subscription in found if (piece := scanned_piece(subscription, scan))]
    if pieces:
        piece = min(pieces, key=lambda piece: piece.state == State.RECEIVED)
        return piece.subscription, piece
    return (copy_to_open(found) if found else None), None
