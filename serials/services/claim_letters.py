"""Turns late pieces into the lines of claim letters, and checks those lines again before a letter leaves."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from django.db.models import Count
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Letter
from acquisitions.services.letters import LetterWriter, Line, branch_names, delivery_address
from core.errors import Refusal
from formats.barcodes import write_sici
from serials.models import Claim, Issue, Pattern, Piece, State, Subscription
from serials.models.pieces import Reason
from serials.prediction import parse_captions

from .records import PIECES_TO_CLAIM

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


def titles_with_several_copies(title_ids: Iterable[int]) -> set[int]:
    copies = Subscription.objects.filter(title__in=set(title_ids)).values("title").annotate(count=Count("pk"))
    return set(copies.filter(count__gt=1).values_list("title", flat=True))


class _Lines:
    """Writes the lines for some pieces, and reads once what they all need."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        patterns = Pattern.objects.filter(pk__in={piece.issue.pattern_id for piece in pieces})
        self.pattern_texts = dict(patterns.values_list("pk", "text"))
        self.branches = branch_names()
        self.with_copies = titles_with_several_copies(piece.subscription.title_id for piece in pieces)

    def line(self, piece: Piece, number: int, reason: str, text: str) -> Line:
        subscription = piece.subscription
        issue = piece.issue
        supply = piece.supply
        return Line(
            reference=f"C{piece.pk}",
            title=str(subscription.title),
            ours=supply.our_reference,
            theirs=supply.their_reference,
            sequence=number,
            issue=issue.label,
            issue_date=issue.cover_date.isoformat() if issue.cover_date else "",
            issn=subscription.title.issn,
            sici=_sici(subscription.title.issn, issue, self.pattern_texts[issue.pattern_id]),
            reason=reason or (Reason.DAMAGED if piece.state == State.DAMAGED else ""),
            reason_typed=bool(reason),
            text=text,
            deliver_to=delivery_address(subscription.branch),
            branch_id=subscription.branch_id,
            branch=self.branches.get(subscription.branch_id, ""),
            copy=subscription.copy if subscription.title_id in self.with_copies else "",
        )


def place_in_a_run(piece: Piece) -> tuple[object, ...]:
    subscription = piece.subscription
    vendor = piece.vendor.sort_name if piece.vendor else ""
    return vendor, subscription.title.sort_name, subscription.pk, piece.issue.kind, piece.issue.sort_key


def draft_letters(
    pieces: Iterable[Piece], day: date, format_number: str = "", reason: str = "", text: str = ""
) -> list[Draft]:
    pieces = sorted(pieces, key=place_in_a_run)
    by_key = {piece.pk: piece for piece in pieces}
    maker = _Lines(pieces)
    writer = LetterWriter(Letter.Kind.SERIAL, day, format_number)
    drafts = []
    for vendor, group in groupby(pieces, lambda piece: piece.vendor):
        own = list(group)
        if not vendor:
            raise Refusal(_("{name} has no vendor to claim from.").format(name=own[0].subscription))
        lines = []
        for piece in own:
            line = maker.line(piece, piece.times_asked + 1, reason, text)
            line.early = _is_not_due(piece, day)
            lines.append(line)
        for letter, written in writer.drafts(vendor, lines):
            drafts.append((letter, [(by_key[line.key], line) for line in written]))
    return drafts


def _is_not_due(piece: Piece, day: date) -> bool:
    """Whether it is expected or promised for later, or staff have put its claim off."""
    awaited_until = piece.expected_date if piece.state == State.EXPECTED else None
    if max(awaited_until or date.min, piece.promised_date or date.min) >= day:
        return True
    return piece.put_off_until is not None and piece.put_off_until > day


def _why_not_wanted(piece: Piece, letter: Letter, early: bool) -> str:
    if piece.state == State.RECEIVED:
        return _("It has come.")
    if not piece.claimable:
        return _("It is now marked “{state}”.").format(state=piece.get_state_display())
    if piece.issue.twin_id:
        return _("It may be the same issue as {other}.").format(other=piece.issue.twin)
    if piece.supply.vendor_id != letter.vendor_id:
        return _("This vendor no longer owes it.")
    if not early and not letter.left and _is_not_due(piece, timezone.localdate()):
        return _("It is now expected or promised for later.")
    return ""


def _claimed_otherwise(letter: Letter, claims: Sequence[Claim]) -> dict[int, str]:
    """By claim, why another claim for the same piece stands in its way. Merged issues can have two that wait."""
    reasons: dict[int, str] = {}
    own = {claim.piece_id: claim for claim in sorted(claims, key=lambda claim: -claim.sequence)}
    others = Claim.objects.filter(piece__in=own, letter__isnull=False).exclude(letter=letter)
    for piece_id, sequence, left in others.values_list("piece", "sequence", "letter__left"):
        if left == timezone.localdate():
            reasons[own[piece_id].pk] = _("It has been claimed today already.")
        elif not left and sequence < own[piece_id].sequence:
            reasons[own[piece_id].pk] = _("An earlier claim for it has not left yet.")
    return reasons


def check_claims(letter: Letter, lines: list[Line]) -> dict[str, Line | str]:
    """A `revising.Check`."""
    claims = list(Claim.objects.filter(letter=letter).order_by("-sequence"))
    by_piece = {claim.piece_id: claim for claim in claims}
    pieces = PIECES_TO_CLAIM.in_bulk(by_piece)
    maker = _Lines(list(pieces.values()))
    in_the_way = {} if letter.left else _claimed_otherwise(letter, claims)
    verdicts: dict[str, Line | str] = {}
    for line in lines:
        if line.key not in pieces:
            verdicts[line.reference] = _("It has been merged with another issue.")
            continue
        claim = by_piece[line.key]
        piece = pieces[line.key]
        why = _why_not_wanted(piece, letter, line.early) or in_the_way.get(claim.pk)
        if letter.left and not why and piece.issue.label != line.issue:
            why = _("It is now called {issue}.").format(issue=piece)
        if why:
            verdicts[line.reference] = why
        else:
            reason = line.reason if line.reason_typed or line.reason == Reason.WRONG else ""
            verdicts[line.reference] = replace(maker.line(piece, claim.number, reason, claim.text), early=line.early)
    return verdicts
