"""Reads what the fields of one 852 say is held: single issues, lines of text, and notes."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _
from pymarc import Field

from core.errors import Refusal
from exchange.marc_local import MISSING, NOT_HELD_PREFIX, Remarks
from formats.words import one_line
from serials.earlier_holdings import UNPUBLISHED_PREFIX, HoldingsLine, holdings_lines
from serials.models import State
from serials.models.pieces import ProcessStatus
from serials.prediction import Captions, Levels, PatternError, format_levels, label_of, parse_captions, parse_levels
from serials.prediction.labels import date_on_cover, sort_key_of
from serials.prediction.subfields import LEVEL_CODES

from .marc_fields import TEXT_KINDS, Group, kind_of, link_of, notation_of, tag_of
from .unpublished import issues_in_range


@dataclass
class Run:
    """What one kind's coded fields say."""

    patterns: dict[str, str] = field(default_factory=dict)
    ends: list[tuple[str, str, Levels]] = field(default_factory=list)
    """For each 863: a sort key, its link, and the last issue that it names."""

    @property
    def link(self) -> str:
        """The highest link, which is the pattern in use."""
        return max(self.patterns, key=lambda link: (len(link), link), default="")

    @property
    def text(self) -> str:
        return self.patterns.get(self.link, "")

    @property
    def last(self) -> Levels | None:
        ends = sorted((end for end in self.ends if end[1] == self.link), key=lambda end: end[0])
        return ends[-1][2] if ends else None


def values_of(one: Field) -> Levels:
    return {code: value.strip() for code, value in one.subfields if code and code in LEVEL_CODES and value.strip()}


def _range_text(captions: Captions, values: Levels, last: Levels) -> str:
    first = label_of(captions, {code: value.split("-")[0].strip() for code, value in values.items()})
    is_open = any(value.endswith("-") for value in values.values())
    end = "" if is_open else label_of(captions, last)
    return f"{first}-{end}".replace(" (", "(")


def _piece_values(one: Field) -> dict[str, Any]:
    return {
        "state": State.NOT_PUBLISHED if one.indicator2 == "4" else State.RECEIVED,
        "barcode": (one.get("p") or "").strip() or None,
        "note": "\n".join(one.get_subfields("x")),
        "public_note": "\n".join(one.get_subfields("z")),
    }


def _not_held_values(remarks: Remarks) -> dict[str, Any]:
    state = remarks.text("state")
    if state in (MISSING, ProcessStatus.WITHDRAWN):
        return {"state": State.RECEIVED, "process_status": state}
    if state not in State.values or state == State.RECEIVED:
        raise Refusal(_("In $9, “{state}” is not the state of an issue that is not held.").format(state=state))
    return {"state": state, "expected_date": remarks.day("due")}


def _issue_values(remarks: Remarks) -> dict[str, Any]:
    values: dict[str, Any] = {name: name in remarks for name in ("predicted", "stated", "repeats")}
    if "date" in remarks or "undated" in remarks:
        values["cover_date"] = remarks.day("date")
    if remarks.text("order").isdigit():
        values["sort_key"] = remarks.text("order")[:60]
    return values


class Shelf:
    """`exported` is for our own export, in which each coded field is one piece as it is stored."""

    def __init__(self, group: Group, exported: bool) -> None:
        self.group, self.exported = group, exported
        self.lines: list[HoldingsLine] = []
        self.staff_notes: list[str] = []
        self.issues: dict[str, dict[str, Any]] = {}
        """By a name that stays the same from file to file, the arguments of a `Copy`."""
        self.not_held: set[str] = set()
        self.runs: dict[str, Run] = defaultdict(Run)
        self._times_named: Counter[str] = Counter()
        self._last_range: Field | None = None
        for (kind, link), pattern in (group.patterns or group.borrowed).items():
            self.runs[kind].patterns[link] = notation_of(pattern)
        for marc_field in group.holdings:
            if tag_of(marc_field) in TEXT_KINDS:
                self._read_text(marc_field)
            else:
                self._read_coded(marc_field)

    def _add_line(self, one: Field, text: str, published: bool = True) -> None:
        """A public note stays beside its range. A staff note must not, because the statement may be public."""
        about = text.rstrip(",; ")
        for note in one.get_subfields("x"):
            self.staff_notes.append(f"{about}: {note}" if about else note)
        for barcode in one.get_subfields("p"):
            self.staff_notes.append(f"{about}: barcode {barcode}")
        for note in one.get_subfields("z"):
            if words := one_line(note.replace("<", "").replace(">", "")):
                text = f"{text.rstrip(',')} <{words}>".strip()
        if text and one.get("w") == "n":
            text += ";"
        if text:
            self.lines.append(HoldingsLine(kind_of(one), text, published))

    def _read_text(self, one: Field) -> None:
        text = one_line(" ".join(one.get_subfields("a")))
        note = one_line(one.get("z") or "")
        if not text and note.startswith(UNPUBLISHED_PREFIX):
            self.lines.append(HoldingsLine(kind_of(one), note.removeprefix(UNPUBLISHED_PREFIX), published=False))
        elif self.exported and one.tag == "866":
            self.lines += holdings_lines(text)  # earlier releases wrote every kind here, each with its prefix
        else:
            self._add_line(one, text)

    def _read_coded(self, one: Field) -> None:
        pattern = self.group.pattern_for(one)
        text = notation_of(pattern) if pattern else ""
        values = values_of(one)
        published = one.indicator2 != "4"
        try:
            captions = parse_captions(text)
            last = values if self.exported or not values else parse_levels(notation_of(one))
        except PatternError:
            if one.tag != "891":
                self._add_line(one, " ".join(values.values()) or one.get("o") or "", published)
            return
        if last:
            order = sort_key_of(captions, last, date_on_cover(captions, last))
            self.runs[kind_of(one)].ends.append((order, link_of(one), last))
        if one.tag == "891":
            return
        if not self.exported and any("-" in value for value in values.values()):
            if not published and (issues := issues_in_range(text, values, last)):
                self._add_unpublished(one, text, issues)
            else:
                self._add_line(one, _range_text(captions, values, last), published)
                self._last_range = one
        elif last or one.get("o"):
            self._add_issue(one, text, last)
        else:
            self._add_line(one, "")

    def _add_unpublished(self, one: Field, captions: str, issues: list[Levels]) -> None:
        """Single issues are the title's, so every copy then knows that these were not published."""
        for levels in issues:
            self._add_issue(one, captions, levels)
        neighbours = pairwise(self.group.holdings)
        follows_a_range = any(before is self._last_range and after is one for before, after in neighbours)
        if follows_a_range and self.lines and self.lines[-1].kind == kind_of(one):
            self.lines[-1] = replace(self.lines[-1], text=self.lines[-1].text.rstrip(",;") + ";")

    def _add_issue(self, one: Field, captions: str, levels: Levels) -> None:
        label = (one.get("o") or "") if self.exported or not levels else ""
        issue: dict[str, Any] = {
            "kind": kind_of(one),
            "captions": captions,
            "levels": levels,
            "values": _piece_values(one),
            "label": label,
            "special": not levels,
        }
        if self.exported and one.get("9"):
            remarks = Remarks.of(one)
            issue["special"] = "special" in remarks
            issue["issue_values"] = _issue_values(remarks)
            issue["values"]["public"] = "private" not in remarks
        name = f"{kind_of(one)}:{format_levels(levels) or label}"
        if not self.exported and self.issues.get(name) == issue:
            return  # the same field twice
        self._times_named[name] += 1
        if self._times_named[name] > 1:
            name += f":{self._times_named[name]}"
        if one.tag.startswith(NOT_HELD_PREFIX):
            issue["values"] |= _not_held_values(Remarks.of(one))
            self.not_held.add(name)
        self.issues[name] = issue
