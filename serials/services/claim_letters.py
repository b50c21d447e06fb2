"""Turns late pieces into the lines of claim letters."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby

from django.utils.translation import gettext as _

from acquisitions.models import Letter
from acquisitions.services.letters import LetterWriter, Line, delivery_address
from core.errors import Refusal
from formats.barcodes import write_sici
from serials.models import Issue, Pattern, Piece, State
from serials.models.pieces import Reason
from serials.prediction import parse_captions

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
    subscription = piece.subscription
    issue = piece.issue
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
    writer = LetterWriter(Letter.Kind.SERIAL, day, format_number)
    drafts = []
    for vendor, own in groupby(pieces, lambda piece: piece.subscription.vendor):
        lines = [(piece, _line(piece, texts[piece.issue.pattern_id], reason, text)) for piece in own]
        if not vendor:
            raise Refusal(_("{name} has no vendor to claim from.").format(name=lines[0][0].subscription))
        drafts.append((writer.draft(vendor, [line for _piece, line in lines]), lines))
    return drafts
