"""Finds a title its patterns in MARC records, and starts each copy after all that it holds."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pymarc import Field

from core.errors import Refusal
from core.models import Title
from exchange.marc_local import Remarks
from exchange.report import Report
from formats.frequencies import Frequency, read_frequency
from serials.models import Kind, Pattern, Subscription
from serials.prediction import Conventions, Levels, PatternError, Predicted, parse_captions
from serials.prediction.pattern import PER_YEAR
from serials.services.patterns import Plan
from serials.services.records import SUBSCRIPTIONS

from .frequencies import date_captions
from .marc_copies import Described
from .marc_fields import control, kind_of, notation_of
from .marc_shelves import values_of
from .patterns import has_a_frequency, is_settled, make_current, settle_pattern
from .reach import Reach, reach_of
from .starts import start_copies


def _has_ceased(copy: Described) -> bool:
    return control(copy.record, "008")[6:7] == ("d" if copy.embedded else "2")


def _stated_frequency(copy: Described) -> Frequency:
    """From 310, else from a serial's 008."""
    for marc_field in copy.record.get_fields("310")[:1]:
        frequency = read_frequency(marc_field.get("a") or "")
        if frequency.code:
            return frequency
    code = control(copy.record, "008")[18:19]
    is_a_serial = copy.embedded and copy.record.leader[7] == "s"
    return Frequency(code) if is_a_serial and code in PER_YEAR else Frequency()


def _guess(text: str, frequency: Frequency) -> str:
    """The record's captions, with its frequency from 008 or 310 where the pattern has none of its own."""
    code = frequency.code
    try:
        captions = parse_captions(text)
    except PatternError:
        if not code:
            return ""
        size = frequency.per_year or (int(code) if code.isdigit() else PER_YEAR.get(code, 0))
        numbers = f"$av.$bno.$u{size}$vr" if size > 1 else "$av."
        return f"{numbers}{date_captions(code, frequency.rule)}$w{code}{frequency.rule}"
    if re.search(r"\$w[^uz$]", text) or not code:
        return text
    dates = "" if captions.dates else date_captions(code, frequency.rule)
    rule = "" if "$y" in text else frequency.rule
    return re.sub(r"\$w[uz]?", "", text) + f"{dates}$w{code}{rule}"


def _best_source(described: Sequence[Described], kind: str) -> Described | None:
    """The copy whose pattern is likeliest to be the title's present one."""

    def rank(copy: Described) -> tuple[bool, bool, str]:
        run = copy.shelf.runs[kind]
        running = copy.subscription is not None and copy.subscription.status in Subscription.RUNNING
        return running, has_a_frequency(run.text), max((end[0] for end in run.ends), default="")

    return max((copy for copy in described if copy.shelf.runs[kind].patterns), key=rank, default=None)


def _reaches(title: Title, kind: str, plan: Plan, described: Sequence[Described]) -> dict[Subscription, Reach]:
    """For each copy that runs or, where none does, for each that is only held."""
    ends: dict[int, list[Levels]] = {}
    for copy in described:
        run = copy.shelf.runs[kind]
        if copy.subscription and run.last and run.text == plan.text:
            ends[copy.subscription.pk] = [run.last]
    copies = list(SUBSCRIPTIONS.filter(title=title).order_by("pk"))
    running = [copy for copy in copies if copy.status in Subscription.RUNNING]
    return {copy: reach_of(copy, kind, plan, ends.get(copy.pk, [])) for copy in running or copies}


def _propose(title: Title, kind: str, described: Sequence[Described], report: Report) -> None:
    source = _best_source(described, kind)
    frequencies = [_stated_frequency(copy) for copy in described if kind == Kind.MAIN]
    frequency = next((stated for stated in frequencies if stated.code), Frequency())
    if not source and not frequency.code:
        return
    text, levels = (source.shelf.runs[kind].text, source.shelf.runs[kind].last) if source else ("", None)
    last, doubt = Predicted(levels) if levels else None, ""
    if has_a_frequency(text):
        reaches = [
            reach for reach in _reaches(title, kind, Plan(text), described).values() if reach.last or reach.doubt
        ]
        # A copy whose last issue is certain outranks any other, and then the one that is furthest on.
        best = max(reaches, key=lambda reach: (not reach.doubt, reach.day or date.min), default=None)
        if best:
            last, doubt = best.last, best.doubt
    pattern = settle_pattern(title, kind, report, text, last, _guess(text, frequency), doubt)
    if pattern and source and doubt:
        report.warn(source.place, _("{title}: {doubt} The pattern waits for review.").format(title=title, doubt=doubt))


def settle_patterns(title: Title, described: Sequence[Described], changed: Sequence[Described], report: Report) -> None:
    """Only the copies that have `changed` are started afresh, unless the title has only now begun to predict."""
    going = [copy for copy in described if not _has_ceased(copy)]
    if not going:
        return
    places = {copy.subscription.pk: copy.place for copy in described if copy.subscription}
    moved = {copy.subscription.pk for copy in changed if copy.subscription} & set(places)
    kinds = {Kind.MAIN.value} | {kind for copy in going for kind, run in copy.shelf.runs.items() if run.patterns}
    for kind in sorted(kinds, key=Kind.values.index):
        current = Pattern.objects.filter(title=title, kind=kind, current=True)
        pattern = current.first()
        was_predicting = pattern is not None and pattern.predicts
        if not is_settled(pattern) or (moved and not was_predicting):
            _propose(title, kind, going, report)
        pattern = current.first() if places else None
        if not pattern or not has_a_frequency(pattern.text):
            continue
        has_begun = pattern.predicts and not was_predicting
        if moved or has_begun:
            reaches = _reaches(title, kind, Plan(pattern.text, conventions=pattern.conventions), going)
            chosen = {copy: reach for copy, reach in reaches.items() if copy.pk in moved or has_begun}
            awaiting = {copy.subscription.pk for copy in going if copy.subscription and kind in copy.awaited_kinds}
            start_copies(pattern, chosen, report, places, awaiting if was_predicting else ())


def _exported_pattern(copy: Described, one: Field) -> Pattern:
    remarks, kind = Remarks.of(one), kind_of(one)
    conventions = Conventions(
        winter_first={"first": True, "last": False}.get(remarks.text("winter")),
        southern="southern" in remarks,
        volume_offset=remarks.number("offset"),
        day=remarks.number("day"),
        year_style=remarks.text("years")[:5],
    )
    starts = [other for other in copy.shelf.group.holdings if other.tag == "891" and kind_of(other) == kind]
    start = Predicted(values_of(starts[0]) if starts else {}, remarks.day("from"))
    pattern = Pattern(title=copy.title, kind=kind, text=notation_of(one))
    if "predicts" in remarks:
        with suppress(Refusal):  # it then waits for review, where the page shows what is wrong
            pattern = Plan(pattern.text, start, True, conventions).pattern(copy.title, kind)
    if not pattern.predicts and ("predicts" in remarks or "review" in remarks):
        pattern.review = gettext_noop("The exported pattern had not been confirmed.")
        pattern.start_levels, pattern.start_date = start.levels, start.date
    pattern.ends = remarks.day("ends")
    return pattern


def exported_patterns(copy: Described) -> list[Pattern]:
    """The current patterns in our own export, not yet saved."""
    current = [marc_field for marc_field in copy.shelf.group.patterns.values() if "current" in Remarks.of(marc_field)]
    return [_exported_pattern(copy, marc_field) for marc_field in current]


def restore_patterns(copies: Sequence[Described], report: Report) -> bool:
    """Our own export says which pattern is current and how it stands, so nothing is guessed. True if any was new."""
    restored = False
    for copy in copies:
        for pattern in exported_patterns(copy):
            present = Pattern.objects.filter(title=copy.title, kind=pattern.kind, current=True).first()
            if not present or (pattern.predicts and not present.predicts):
                make_current(pattern, report)
                restored = True
    return restored
