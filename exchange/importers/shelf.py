"""Loads another system's issues and claims, and finds each title a pattern to go on with."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from core.bulk import batches, save_records
from core.errors import Refusal
from core.models import Title
from exchange.report import Report
from serials.models import Issue, Kind, Pattern, Piece, State, Subscription
from serials.prediction import Levels, PatternError, Predicted
from serials.prediction.labels import date_on_cover, sort_key_of
from serials.services.claim_dates import reschedule
from serials.services.expecting import expect_afresh
from serials.services.learning import learn_from_past
from serials.services.patterns import Plan

from .records import assign, fitted

STALE = timedelta(2 * 365)


@dataclass
class Copy:
    """One issue on, or owed to, one subscription's shelf."""

    key: str
    subscription: Subscription
    kind: str
    captions: str
    levels: Levels
    values: dict[str, Any]
    """The piece's own fields."""
    label: str = ""
    cover_date: date | None = None
    special: bool = False
    place: tuple[str, int] = ("", 0)
    piece: Piece = field(init=False)


def _patterns_for(copies: Sequence[Copy]) -> dict[tuple[int, str, str], Pattern]:
    stored = list(Pattern.objects.filter(title__in={copy.subscription.title_id for copy in copies}))
    found = {(one.title_id, one.kind, one.text): one for one in stored}
    taken, new = {(one.title_id, one.kind) for one in stored if one.current}, []
    for copy in reversed(copies):
        owner = (copy.subscription.title_id, copy.kind)
        if (*owner, copy.captions) not in found:
            new.append(Pattern(title_id=owner[0], kind=copy.kind, text=copy.captions, current=owner not in taken))
            found[(*owner, copy.captions)] = new[-1]
            taken.add(owner)
    Pattern.objects.bulk_create(new)
    return found


def _issue_for(copy: Copy, pattern: Pattern) -> Issue:
    day = copy.cover_date or date_on_cover(pattern.captions, copy.levels)
    return Issue(
        title_id=pattern.title_id,
        kind=copy.kind,
        pattern=pattern,
        levels=copy.levels,
        label=(copy.label or pattern.label_for(copy.levels) or "[no numbering]")[:500],
        cover_date=day,
        sort_key=sort_key_of(pattern.captions, copy.levels, day),
        special=copy.special,
    )


def _free_barcodes(copies: Sequence[Copy], report: Report) -> None:
    wanted = [copy.values["barcode"] for copy in copies if copy.values.get("barcode")]
    holders = dict(Piece.objects.filter(barcode__in=wanted).values_list("barcode", "pk"))
    for copy in (copy for copy in copies if copy.values.get("barcode")):
        own = copy.piece.pk or id(copy)
        if holders.setdefault(copy.values["barcode"], own) != own:
            report.warn(
                copy.place[1],
                f"Barcode {copy.values.pop('barcode')} is on another issue, and was left off this one.",
                copy.place[0],
            )


def _find_pieces(copies: Sequence[Copy]) -> None:
    """Gives each copy its piece: the one imported before, the one predicted here, or a new one."""
    patterns = _patterns_for(copies)
    known = {piece.legacy_key: piece for piece in Piece.objects.filter(legacy_key__in=[copy.key for copy in copies])}
    fresh = [copy for copy in copies if copy.key not in known]
    stored = Issue.objects.filter(title__in={copy.subscription.title_id for copy in fresh})
    issues = {(one.title_id, one.kind, str(sorted(one.levels.items()) or one.label)): one for one in stored}
    pieces: dict[object, Piece] = {
        (piece.subscription_id, piece.issue_id): piece
        for piece in Piece.objects.filter(subscription__in={c.subscription for c in fresh})
    }
    new_issues = []
    for copy in copies:
        if copy.key not in known:
            own = _issue_for(copy, patterns[copy.subscription.title_id, copy.kind, copy.captions])
            issue = issues.setdefault((own.title_id, own.kind, str(sorted(own.levels.items()) or own.label)), own)
            piece = pieces.get(slot := (copy.subscription.pk, issue.pk or -id(issue)))
            if piece is None or piece.legacy_key:  # a second item with the same numbering stands on its own
                issue = issue if piece is None else own
                pieces[slot] = piece = Piece(subscription=copy.subscription, issue=issue, legacy_key=copy.key)
                new_issues += [issue] * (issue is own)
            known[copy.key] = piece
        copy.piece = known[copy.key]
    Issue.objects.bulk_create(new_issues)


@transaction.atomic
def shelve(copies: Sequence[Copy], report: Report) -> None:
    _find_pieces(copies)
    _free_barcodes(copies, report)
    changed = {}
    for copy in copies:
        piece, values = copy.piece, fitted(Piece, copy.values)
        if piece.pk and piece.state != State.EXPECTED:  # what staff have done here stands
            values = {
                name: value
                for name, value in values.items()
                if name not in ("state", "received_date", "received_by", "workstation")
            }
        if assign(piece, values) or not piece.pk:
            (report.updated if piece.pk else report.created)["pieces"] += 1
            piece.next_claim_date = piece.claim_deadline = None
            changed[id(piece)] = piece
    save_records(list(changed.values()))
    reschedule(Piece.objects.filter(pk__in=[piece.pk for piece in changed.values() if piece.claimable]))


def newest_issue(title_id: int, kind: str) -> Predicted | None:
    issue = (
        Issue.objects.filter(title=title_id, kind=kind, special=False).exclude(levels={}).order_by("sort_key").last()
    )
    return Predicted(issue.levels, issue.cover_date) if issue else None


def _usable(title: Title, kind: str, text: str, last: Predicted | None) -> tuple[Pattern | None, str]:
    if not text or not last:
        return None, "The records name no issue to go on from." * bool(text)
    try:
        pattern = Plan(text, last, in_hand=True).pattern(title, kind)
    except Refusal as refusal:
        return None, str(refusal)
    if "$w" not in text and "$yp" not in text:
        return None, "The imported pattern has no frequency."
    stale = pattern.start_date and pattern.start_date < timezone.localdate() - STALE
    return pattern, f"The last known issue is from {pattern.start_date:%Y}." if stale else ""


def _learnt(title: Title, kind: str) -> tuple[Pattern | None, str]:
    with suppress(PatternError, Refusal):
        proposal = learn_from_past(title.pk, kind)
        pattern = Pattern(title=title, kind=kind, text=proposal.pattern, **asdict(proposal.conventions))
        pattern.start_levels, pattern.start_date = proposal.last.levels, proposal.last.date
        return pattern, " ".join(["Proposed from the imported issues.", *proposal.doubts])
    return None, ""


def settle_pattern(
    title: Title, kind: str, report: Report, text: str = "", last: Predicted | None = None, guess: str = ""
) -> None:
    """Take the source's own pattern if it can predict; else propose one for review, from the issues or `guess`."""
    current = Pattern.objects.filter(title=title, kind=kind, current=True)
    if (
        current.filter(predicts=True).exists()
        or current.exclude(review="").exists()
        or current.exclude(start_levels={}).exists()
    ):
        return
    pattern, doubt = _usable(title, kind, text, last)
    if not pattern:
        pattern, reason = _learnt(title, kind)
        if not pattern and guess:
            pattern, reason = Pattern(title=title, kind=kind, text=guess), "Proposed from the frequency in the record."
            pattern.start_levels, pattern.start_date = (last.levels, last.date) if last else ({}, None)
        doubt = f"{doubt} {reason}".strip()
    if pattern:
        pattern.predicts, pattern.review = not doubt, doubt
        current.update(current=False)
        pattern.save()
        report.created["patterns"] += 1
        if pattern.predicts:
            expect_afresh([title.pk])


def propose_patterns(subscriptions: Iterable[Subscription], report: Report) -> None:
    running = {one.title_id for one in subscriptions if one.status in Subscription.RUNNING}
    for ids in batches(sorted(running), 200):
        with transaction.atomic():
            for title in Title.objects.filter(pk__in=ids):
                settle_pattern(title, Kind.MAIN, report)
