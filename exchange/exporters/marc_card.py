"""One copy's card as MARC: its patterns, the issues that it holds, and those that it does not."""

from pymarc import Field, Indicators, Subfield

from exchange.importers.marc_fields import KINDS
from exchange.marc_local import NOT_HELD_PREFIX, Remarks
from formats.words import printable
from serials.models import Issue, Pattern, Piece, State, Subscription
from serials.prediction import Predicted
from serials.prediction.holdings import comes_next
from serials.prediction.labels import date_on_cover, sort_key_of
from serials.prediction.subfields import split_subfields
from serials.services.sequences import is_a_skipped_date
from serials.services.stored_issues import TitleIssues, conventions_of

_DIGITS = {kind.value: digit for digit, kind in KINDS.items()}


def data_field(tag: str, indicators: str, *subfields: tuple[str, object]) -> list[Field]:
    """Empty subfields are left out, and so is a field that has no other."""
    parts = [Subfield(code, printable(str(value))) for code, value in subfields if value]
    return [Field(tag, Indicators(*indicators), parts)] if parts else []


def _turning_point(pattern: Pattern) -> Issue | None:
    """The first predicted issue after all that has come or changed. From it the pattern alone gives the rest."""
    stored = TitleIssues(pattern.title_id, pattern.kind)
    own = [issue for issue in stored.live if issue.predicted and issue.pattern_id == pattern.pk]
    start = 0
    for place, issue in enumerate(own):
        if issue.stated or issue.fate or issue.pk in stored.seen:
            start = place + 1
    if start < len(own):
        return own[start]
    return next((issue for issue in reversed(own) if not is_a_skipped_date(issue)), None)


def _pattern_fields(pattern: Pattern, link: int, turning_point: Issue | None) -> list[Field]:
    start = Predicted(turning_point.levels, turning_point.cover_date) if turning_point else pattern.start
    remarks = Remarks()
    if pattern.current:
        remarks.add("current")
        remarks.add("predicts", pattern.predicts)
        remarks.add("review", bool(pattern.review))
        remarks.add("from", start.date)
        remarks.add("ends", pattern.ends)
        conventions = conventions_of(pattern)
        if conventions.winter_first is not None:
            remarks.add("winter", "first" if conventions.winter_first else "last")
        remarks.add("southern", conventions.southern)
        remarks.add("offset", conventions.volume_offset)
        remarks.add("day", conventions.day)
        remarks.add("years", conventions.year_style)
    digit = _DIGITS[pattern.kind]
    indicators = "  " if digit == "5" else "20"
    fields = data_field(f"85{digit}", indicators, ("8", link), *split_subfields(pattern.text), ("9", str(remarks)))
    if pattern.current and start.levels:
        fields += data_field("891", "41", ("9", f"86{digit}"), ("8", f"{link}.1"), *sorted(start.levels.items()))
    return fields


def _is_in_holdings(piece: Piece) -> bool:
    return piece.held or piece.state == State.NOT_PUBLISHED


def _remarks_on(piece: Piece) -> Remarks:
    issue = piece.issue
    remarks = Remarks()
    remarks.add("special" if issue.special else "predicted" if issue.predicted else "entered")
    remarks.add("stated", issue.stated)
    remarks.add("repeats", issue.repeats)
    remarks.add("private", not piece.public)
    if issue.cover_date != date_on_cover(issue.pattern.captions, issue.levels):
        remarks.add("date", issue.cover_date)
        remarks.add("undated", not issue.cover_date)
    if issue.sort_key != sort_key_of(issue.pattern.captions, issue.levels, issue.cover_date):
        remarks.add("order", issue.sort_key)
    if piece.state == State.RECEIVED and not piece.held:
        remarks.add("state", piece.process_status)
    elif not _is_in_holdings(piece):
        remarks.add("state", State.EXPECTED.value if piece.claimable else piece.state)
        remarks.add("due", piece.expected_date)
    return remarks


def _before_a_gap(pieces: list[Piece]) -> set[int]:
    """The keys of the pieces in the holdings after which something is lacking."""
    keys: set[int] = set()
    before = None
    lacking = False
    for piece in pieces:
        issue = piece.issue
        if issue.special:
            continue
        if not _is_in_holdings(piece):
            lacking = True
            continue
        if before and before.issue.kind == issue.kind:
            follows = issue.predicted or comes_next(before.issue.pattern.captions, before.issue.levels, issue.levels)
            if lacking or not follows:
                keys.add(before.pk)
        before = piece
        lacking = False
    return keys


def _piece_field(piece: Piece, link: str, before_a_gap: bool) -> list[Field]:
    issue = piece.issue
    has_its_own_name = not issue.levels or issue.label != issue.pattern.label_for(issue.levels)
    prefix = "86" if _is_in_holdings(piece) else NOT_HELD_PREFIX
    return data_field(
        prefix + _DIGITS[issue.kind],
        "44" if piece.state == State.NOT_PUBLISHED else "41",
        ("8", link),
        *sorted(issue.levels.items()),
        ("o", issue.label if has_its_own_name else ""),
        ("p", piece.barcode),
        ("w", "g" if before_a_gap else ""),
        *(("x", line) for line in piece.note.splitlines()),
        *(("z", line) for line in piece.public_note.splitlines()),
        ("9", str(_remarks_on(piece))),
    )


def _is_foreseen(piece: Piece, turning_point: Issue | None) -> bool:
    """Whether the pattern will make this piece again by itself."""
    issue = piece.issue
    if not turning_point or not issue.predicted or issue.pattern_id != turning_point.pattern_id:
        return False
    return piece.state == State.EXPECTED and issue.sort_key > turning_point.sort_key


def coded_fields(subscription: Subscription) -> list[Field]:
    patterns = list(Pattern.objects.filter(title=subscription.title_id).order_by("current", "pk"))
    turning_points = {
        pattern.kind: _turning_point(pattern) for pattern in patterns if pattern.current and pattern.predicts
    }
    card = Piece.objects.filter(subscription=subscription).exclude(state=State.COMBINED)
    pieces = list(card.select_related("issue__pattern").order_by("issue__kind", "issue__sort_key", "issue"))
    listed = [piece for piece in pieces if not _is_foreseen(piece, turning_points.get(piece.issue.kind))]
    used = {piece.issue.pattern_id for piece in listed}
    links: dict[int, int] = {}
    fields = []
    for pattern in patterns:
        if pattern.current or pattern.pk in used:
            link = len(links) + 1
            links[pattern.pk] = link
            fields += _pattern_fields(pattern, link, turning_points.get(pattern.kind))
    gaps = _before_a_gap(pieces)
    for number, piece in enumerate(listed, 1):
        fields += _piece_field(piece, f"{links[piece.issue.pattern_id]}.{number}", piece.pk in gaps)
    return fields
