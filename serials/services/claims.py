"""Claims for issues (Aleph's Z20). A claim, its letter and its log entry are made together or not at all."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from acquisitions import signals as acquisitions
from acquisitions.models import Letter, Outcome, Vendor
from acquisitions.services.letter_files import prove_letters
from acquisitions.services.letters import Claimed, Deliver, LetterWriter, Line, delivery_address, file_letters
from acquisitions.services.replies import Reply, refuse_if_claimed_since, write_alteration, write_reply
from core.access import CORRESPONDENTS, WRITERS, Role, lock
from core.bulk import insert_rows, take_turn
from core.errors import Refusal
from core.events import Event, announce
from core.rights import needs
from formats.barcodes import write_sici
from serials import signals
from serials.models import Claim, DeskAction, Issue, Pattern, Piece, State
from serials.models.pieces import Reason
from serials.prediction import parse_captions

from .claim_dates import save_pieces
from .corrections import close_pieces
from .expecting import top_up
from .lateness import Queue, queued
from .naming import report_issue, settle_issue
from .owing import reopen
from .records import CLAIMS, MANY_PIECES, PIECES
from .sequences import is_a_skipped_date
from .undo import new_action

_CLAIM_STATE = ["claim_count", "last_claim_date", "claim_undelivered", "promised_date"]
Draft = tuple[Letter, list[tuple[Piece, Line]]]


def _sici(issn: str, issue: Issue, pattern_text: str) -> str:
    if not issn or issue.special:
        return ""
    captions = parse_captions(pattern_text)
    dates = [issue.levels.get(level.code, "").split("/") for level in captions.dates]
    chronology = "".join(ends[0] for ends in dates)
    changing = next((place for place, ends in enumerate(dates) if len(ends) > 1), None)
    if changing is not None:
        chronology += "/" + "".join(ends[-1] for ends in dates[changing:])
    return write_sici(issn, chronology, [issue.levels[n.code] for n in captions.numbers if n.code in issue.levels])


def _line(piece: Piece, pattern_text: str, reason: str, text: str) -> Line:
    subscription, issue = piece.subscription, piece.issue
    order = subscription.order
    return Line(
        reference=f"C{piece.pk}",
        title=str(subscription.title),
        ours=subscription.our_reference,
        theirs=subscription.vendor_reference or (order.vendor_reference if order else ""),
        sequence=piece.claim_count + 1,
        issue=issue.label,
        issue_date=issue.cover_date.isoformat() if issue.cover_date else "",
        issn=subscription.title.issn,
        sici=_sici(subscription.title.issn, issue, pattern_text),
        reason=reason or (Reason.DAMAGED if piece.state == State.DAMAGED else ""),
        text=text,
        deliver_to=delivery_address(subscription.branch),
        branch_id=subscription.branch_id,
    )


def draft_letters(
    pieces: Iterable[Piece], day: date, format_number: str = "", reason: str = "", text: str = ""
) -> list[Draft]:
    def place(piece: Piece) -> tuple[object, ...]:
        subscription = piece.subscription
        vendor = subscription.vendor.sort_name if subscription.vendor else ""
        return vendor, subscription.title.sort_name, subscription.pk, piece.issue.kind, piece.issue.sort_key

    pieces = sorted(pieces, key=place)
    texts = dict(Pattern.objects.filter(pk__in={piece.issue.pattern_id for piece in pieces}).values_list("pk", "text"))
    writer, drafts = LetterWriter(Letter.Kind.SERIAL, day, format_number), []
    for vendor, own in groupby(pieces, lambda piece: piece.subscription.vendor):
        lines = [(piece, _line(piece, texts[piece.issue.pattern_id], reason, text)) for piece in own]
        if not vendor:
            raise Refusal(_("{name} has no vendor to claim from.").format(name=lines[0][0].subscription))
        drafts.append((writer.draft(vendor, [line for _piece, line in lines]), lines))
    return drafts


def _send(drafts: list[Draft], day: date, deliver: Deliver) -> Claimed:
    if not drafts:
        return Claimed()
    result, rows, events = Claimed([letter for letter, _lines in drafts]), [], []
    file_letters(result.letters)
    for letter, lines in drafts:
        for piece, line in lines:
            piece.claim_count, piece.last_claim_date = line.sequence, day
            piece.claim_undelivered = letter.state == Letter.State.QUEUED
            rows.append((piece.pk, line.sequence, day, line.text, str(line.reason), letter.pk))
            events.append(Event(piece.subscription, line.text, piece=piece, sequence=line.sequence, letter=letter))
            named = {"title": line.title, "issn": line.issn, "vendor": letter.recipient, "issue": line.issue}
            result.claims.append({**named, "issue_date": line.issue_date or None, "sequence": line.sequence})
    insert_rows(Claim, ["piece", "sequence", "date", "text", "reason", "letter"], rows)
    save_pieces([piece for _letter, lines in drafts for piece, _line in lines], _CLAIM_STATE)
    announce(signals.pieces_claimed, events)
    deliver(result.letters)
    return result


def due_pieces(day: date, vendor: Vendor | None = None) -> list[int]:
    top_up(day)
    due = queued(Queue.DUE, day)
    return list((due.filter(subscription__vendor=vendor) if vendor else due).values_list("pk", flat=True))


@needs(Role.CLAIMS)
@transaction.atomic
def claim_late_pieces(
    vendor: Vendor | None = None,
    deliver: Deliver = prove_letters,
    day: date | None = None,
    format_number: str = "",
    only: Iterable[int] | None = None,
) -> Claimed:
    """`only` are the pieces that were previewed; any that has come since drops out."""
    take_turn("claims")
    day = day or timezone.localdate()
    ids = set(due_pieces(day, vendor))
    held = lock(MANY_PIECES, ids if only is None else ids & set(only))
    pieces = [piece for piece in held if piece.next_claim_date and piece.next_claim_date <= day]
    return _send(draft_letters(pieces, day, format_number), day, deliver)


@needs(Role.RECEIVING, Role.CLAIMS)
@transaction.atomic
def claim_pieces(piece_ids: Sequence[int], reason: str = "", text: str = "", format_number: str = "") -> Claimed:
    """By hand: whatever the policy and the dates say."""
    take_turn("claims")
    today, pieces = timezone.localdate(), lock(MANY_PIECES, piece_ids)
    pieces = [piece for piece in pieces if piece.claimable or len(pieces) == 1]
    for piece in pieces:
        if not piece.claimable:
            raise Refusal(
                _("{issue} is marked “{state}”, so it is not claimed.").format(
                    issue=piece, state=piece.get_state_display()
                )
            )
        if piece.issue.twin_id:
            message = _("{issue} may be the same as {other}. Compare them first, under Issues to compare.")
            raise Refusal(message.format(issue=piece, other=piece.issue.twin))
        if piece.claim_undelivered:
            raise Refusal(_("The last claim for {issue} has not been delivered. See the outbox.").format(issue=piece))
        if piece.last_claim_date == today and piece.damaged_date != today:
            raise Refusal(_("{issue} has been claimed today already.").format(issue=piece))
    return _send(draft_letters(pieces, today, format_number, reason, text), today, prove_letters)


@needs(*WRITERS)
@transaction.atomic
def claim_at_desk(piece: Piece) -> DeskAction:
    if piece.claimable and not piece.overdue:
        message = _("{issue} is not expected until {day}, so it is not claimed yet.")
        raise Refusal(message.format(issue=piece, day=date_format(piece.expected_date or timezone.localdate())))
    letter = claim_pieces([piece.pk]).letters[0]
    action = new_action(
        piece.subscription, _("Claimed {issue} in letter {letter}").format(issue=piece, letter=letter), letter=letter
    )
    action.save()
    return action


def release_claims(letters: Sequence[Letter]) -> None:
    """Their mail has left at last: the claims take today's date, and their next interval starts."""
    waiting = Piece.objects.filter(claims__letter__in=letters, claim_undelivered=True).values_list("pk", flat=True)
    pieces, today = lock(MANY_PIECES, waiting), timezone.localdate()
    for piece in pieces:
        piece.claim_undelivered, piece.last_claim_date = False, today
    Claim.objects.filter(letter__in=letters, piece__in=pieces).update(date=today)
    save_pieces(pieces, _CLAIM_STATE)


def recount_claims(pieces: Sequence[Piece]) -> None:
    made = Claim.objects.filter(piece__in=pieces).values_list("piece").annotate(Max("sequence"), Max("date"))
    counts = {pk: (sequence, day) for pk, sequence, day in made}
    for piece in pieces:
        piece.claim_count, piece.last_claim_date = counts.get(piece.pk, (0, None))
    save_pieces(pieces, _CLAIM_STATE)


def take_claims_back(letter: Letter, note: str) -> None:
    claims = list(CLAIMS.filter(letter=letter))
    pieces = {piece.pk: piece for piece in lock(MANY_PIECES, [claim.piece_id for claim in claims])}
    for claim in claims:
        piece = pieces[claim.piece_id]
        if piece.claim_count > claim.sequence:
            refuse_if_claimed_since(CLAIMS.filter(piece=piece).latest("sequence"))
        piece.claim_undelivered, piece.promised_date = False, None if claim.reply else piece.promised_date
    announce(acquisitions.claims_taken_back, [Event(claim.piece.subscription, note, claim=claim) for claim in claims])
    Claim.objects.filter(letter=letter).delete()
    recount_claims(list(pieces.values()))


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
