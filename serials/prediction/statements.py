"""Reads holdings that are given as text, as far as that can be done safely.

A part that is not understood covers nothing, so no issue is ever passed over on a guess.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from .captions import Captions, Level, parse_captions
from .chronology import Conventions, month_number
from .habits import is_a_caption, names_a_number
from .identity import NUMBER, VOLUME, Description, Numbers, Precision, describe
from .numerals import from_roman
from .subfields import Levels
from .values import is_a_range, plain

_CAPTIONS = parse_captions("$av.$bno.$cpt.$d(*)$i(year)$j(month)$k(day)")
_CODES = "abcd"
_NOTE = re.compile(r"<[^>]*>")
_BETWEEN_PARTS = re.compile(r"[,;](?![^(]*\))")
_BETWEEN_ENDS = re.compile(r"\s*[-–](?![^(]*\))\s*")
_END = re.compile(r"([^()]*)(?:\(([^()]*)\))?")
_LEVEL = re.compile(r"(?:([^\W\d_]+)(?:\.\s*|\s+|(?=\d)))?(\d+(?:/\d+)?|[IVXLC]+)")
_YEAR = re.compile(r"(1[5-9]|20)\d\d(/\d\d(\d\d)?)?")
_NUMBER_AFTER_VOLUME = re.compile(r"\b(([^\W\d_]+)\.?\s*\d+)(?:,\s*|\s+)(?=([^\W\d_]+)\.?\s*\d)")
_YEAR_IN_BRACKETS = r"\s*(?P<year>\(\d{4}(?:/\d+)?\))"
_LAST_NUMBERS = r"\d{1,3}(?:/\d+)?(?:-\d{1,3})?)(?=\s*(?:[,;.]|$))"
# 8(2026) no.1-10
_NUMBER_AFTER_YEAR = re.compile(
    rf"(?<=\d){_YEAR_IN_BRACKETS}[,:]?\s*(?P<number>(?P<word>[^\W\d_]+)\.?\s*{_LAST_NUMBERS}"
)
# 8(2026),10. After v.8(2026), the 10 would be a volume.
_BARE_NUMBER_AFTER_YEAR = re.compile(
    rf"(?:^|(?<=[-,;])|(?<=[-,;] ))(\d+){_YEAR_IN_BRACKETS},(?P<number>{_LAST_NUMBERS}"
)
_OPENING_WORDS = re.compile(r"(?i)^(?:(?:the )?library (?:has|holds|owns)|holdings|has|held|bestand)\b:?\s*")
_CLOSING_WORDS = re.compile(r"(?i)(?<=[\d)-])\.?\s+(?:bound|unbound|loose|in print)\.?$")
_UNTIL_NOW = re.compile(
    r"(?i)(?<=[\d)])\s*(?:(?:[-–]\s*(?:to\s+)?|to\s+)(?:date|(?:the\s+)?present|current|now)|(?:[-–]\s*)?onwards?|ff)\b\.?"
)
_LACKS = re.compile(r"(?i)(?:^|[,;.]\s*|\s+)\b(?:lacks|lacking|missing|wanting|wants|except)\b:?[^;<>]*(?![^<]*>)")


@dataclass(frozen=True)
class Stretch:
    """A run of issues from one to another. One that is open has no last."""

    first: Description
    last: Description | None
    last_levels: Levels = field(default_factory=dict, compare=False)

    def last_issue(self, captions: Captions) -> Levels | None:
        """Its end as a title with these captions would name it, if the end is one of that title's issues."""
        return levels_under(captions, _CAPTIONS, self.last_levels)

    @property
    def ends_at_an_issue(self) -> bool:
        """As against at a volume or a year, which a summary may name though it is held only in part."""
        if not self.last:
            return False
        by_month = self.last.period is not None and self.last.period.precision >= Precision.MONTH
        return by_month or NUMBER in self.last.numbers.places

    def begins_by(self, issue: Description) -> bool:
        tests = [_numbers_in_order(self.first.numbers, issue.numbers, at_start=True)]
        if self.first.period and issue.period:
            tests.append(self.first.period.first <= issue.period.last)
        return True in tests and False not in tests

    def covers(self, issue: Description) -> bool:
        """An open stretch says nothing certain of any issue after its first."""
        last = self.last or self.first
        tests = [_numbers_in_order(last.numbers, issue.numbers, at_start=False)]
        if last.period and issue.period:
            tests.append(issue.period.first <= last.period.last)
        return self.begins_by(issue) and True in tests and False not in tests


def levels_under(captions: Captions, own: Captions, levels: Levels) -> Levels | None:
    """An issue's levels, moved from its `own` captions to others. None for a range, or for a whole volume."""
    if not levels or any(is_a_range(value) for value in levels.values()):
        return None
    numbers = [levels[level.code] for level in own.numbers if level.code in levels]
    if len(numbers) != len(captions.numbers):
        return None
    moved = {level.code: number for level, number in zip(captions.numbers, numbers, strict=True)}
    for level in captions.dates:
        units = ("month", "season") if level.unit in ("month", "season") else (level.unit,)
        source = own.dated(*units)
        if source and source.code in levels:
            moved[level.code] = levels[source.code]
    for level in captions.levels:
        if level.code in "ghm" and level.code in levels:  # parallel numbers and dates keep their letters
            moved[level.code] = levels[level.code]
    return moved


def reaches_past(held: Description, issue: Description) -> bool:
    """Whether something that is held goes on after this issue. The issue's own volume or year does not."""
    if held.period and issue.period:
        if held.period.last < issue.period.first:
            return False
        if held.period.first > issue.period.last:
            return True
    shared = held.numbers.shared_with(issue.numbers.places)
    if shared:
        return held.numbers.at(shared).last > issue.numbers.at(shared).last
    return bool(held.period and issue.period and held.period.last.year > issue.period.last.year)


def is_left_open(text: str) -> bool:
    """Whether the statement ends in an open range, even one that cannot be read."""
    parts = [part for part in parts_of_statement(text) if re.search(r"\d|[-–]$", part)]
    return bool(parts) and parts[-1].endswith(("-", "–"))


def with_open_ends(text: str) -> str:
    """With a dash for “to date” and its like."""
    return _UNTIL_NOW.sub("-", text)


def split_off_lacks(text: str) -> tuple[str, str]:
    """The statement, and the clause at its end that says what is lacking."""
    for match in _LACKS.finditer(text):
        if match.end() == len(text):
            return text[: match.start()], match[0]
    return text, ""


def last_year_named(text: str) -> int:
    """The latest year in a statement, even one that cannot be read; 0 if it has none."""
    years = re.findall(r"(?<![\d.])(?:19|20)\d\d(?!\d)", _NOTE.sub("", text))
    return max(map(int, years), default=0)


def _numbers_in_order(end: Numbers, issue: Numbers, at_start: bool) -> bool | None:
    """Whether the issue lies on the inner side of a stretch's end. None where the numbers cannot be compared."""
    if not end.places or not issue.places or end.places[0] != issue.places[0]:
        return None
    shared = end.shared_with(issue.places)
    ours, theirs = end.at(shared), issue.at(shared)
    lower, higher = (ours.first, theirs.first) if at_start else (theirs.last, ours.last)
    # A whole volume is not covered by a stretch that ends inside it.
    return lower < higher if len(end.places) > len(shared) else lower <= higher


def _read_dates(text: str) -> Levels | None:
    """2026, 2026:Sept., 2026:Sept.:7 or Sept. 2026."""
    words = [word for word in re.split(r"[:\s,]+", text) if word]
    years = [word for word in words if _YEAR.fullmatch(word)]
    if len(years) != 1:
        return None
    levels = {"i": years[0]}
    for word in words:
        if word == years[0]:
            continue
        is_a_month = all(month_number(part) for part in word.split("/")) and not word[0].isdigit()
        if is_a_month and "j" not in levels:
            levels["j"] = word
        elif re.fullmatch(r"\d\d?(/\d\d?)?", word) and "k" not in levels:
            levels["k"] = word
        else:
            return None
    if "k" in levels and "j" not in levels:
        levels["j"] = levels.pop("k")
    return levels


def _place_of(word: str, own: dict[str, int]) -> int | None:
    if word in own:
        return own[word]
    if not is_a_caption(word):
        return None
    return NUMBER if names_a_number(Level("", word)) else VOLUME


def _read_numbers(text: str, own: dict[str, int], first: Levels) -> Levels | None:
    """`first` is the other end, whose captions this one may leave out: v.21-35, v.3:no.1-6."""
    matches = [_LEVEL.fullmatch(part.strip()) for part in text.split(":")]
    known = [code for code in _CODES if code in first]
    levels: Levels = {}
    place = None
    for match in matches:
        if not match or not (match[2][0].isdigit() or from_roman(match[2])):
            return None
        if place is not None:
            place += 1
        elif match[1]:
            place = _place_of(match[1].lower(), own)
        elif len(known) >= len(matches):
            place = _CODES.index(known[-len(matches)])
        elif len(matches) > 1:
            place = VOLUME
        if place is None or place >= len(_CODES):
            return None
        levels[_CODES[place]] = match[2]
    above = {code: first[code] for code in known if code < min(levels)}
    return above | levels


def _read_end(text: str, own: dict[str, int], first: Levels) -> Levels | None:
    """The numbers alone, or the dates of a title that has no numbers."""
    if not first.keys() & set(_CODES) and (dates := _read_dates(text)):
        return dates
    return _read_numbers(text, own, first)


def _read_period(text: str) -> list[Levels | None]:
    """One date or two. Two may share their year: 2026:Jan.-Oct., or Jan.-Oct. 2026."""
    ends = re.split(r"\s*[-–]\s*", text)
    year = _YEAR.search(text)
    if not year:
        return [None for _end in ends]
    shares_it = [bool(re.match(r"[^\W\d_]", end)) and not _YEAR.search(end) for end in ends]
    return [_read_dates(f"{year[0]}:{end}" if shares else end) for end, shares in zip(ends, shares_it, strict=True)]


def _read_start(text: str, own: dict[str, int], before: Levels, is_dated: bool) -> Levels | None:
    """`before` is where the last part ended, whose captions this one may leave out: v.8:no.1-6,8-10."""
    levels = _read_end(text, own, {})
    lacks_a_volume = levels is not None and "b" in levels and "a" not in levels
    if before and (not levels or lacks_a_volume):
        following = _read_numbers(text, own, before)
        if following and describe(_CAPTIONS, before).numbers.precedes(describe(_CAPTIONS, following).numbers):
            return following
    if not levels and is_dated and text.isdecimal() and "" in own and "b" not in before:
        return {_CODES[own[""]]: text}  # 8(2026) is the title's top level
    return levels


def _read_part(text: str, own: dict[str, int], before: Levels) -> list[Levels] | None:
    """One end or two. An open end is empty."""
    ends: list[Levels] = []
    for end in _BETWEEN_ENDS.split(text):
        match = _END.fullmatch(end.strip())
        if not match or len(ends) == 2:
            return None
        if not end.strip():
            ends.append({})
            continue
        name = match[1].strip()
        levels = _read_end(name, own, ends[0]) if ends else _read_start(name, own, before, "(" in text)
        dates = _read_period(match[2]) if match[2] else [None]
        if not levels:
            return None
        if len(dates) == 2:  # v.1-20(1983-2002)
            ends = [(ends[0] if ends else levels) | (dates[0] or {})]
        ends.append(levels | (dates[-1] or {}))
    return ends if ends[0] else None


def _is_a_number_word(word: str) -> bool:
    return names_a_number(Level("", word))


def _join_volume_and_number(match: re.Match[str]) -> str:
    is_a_volume = is_a_caption(match[2].lower()) and not _is_a_number_word(match[2])
    return f"{match[1]}:" if is_a_volume and _is_a_number_word(match[3]) else match[0]


def _put_the_year_last(match: re.Match[str]) -> str:
    return f":{match['number']}{match['year']}" if _is_a_number_word(match["word"]) else match[0]


def _in_standard_form(line: str) -> str:
    line = _LACKS.sub("", line)
    line = _OPENING_WORDS.sub("", line.strip())
    line = with_open_ends(line)
    line = _NUMBER_AFTER_VOLUME.sub(_join_volume_and_number, line)
    line = _NUMBER_AFTER_YEAR.sub(_put_the_year_last, line)
    return _BARE_NUMBER_AFTER_YEAR.sub(r"\1:\g<number>\g<year>", line)


def parts_of_statement(text: str) -> list[str]:
    """Those that say what is held, without notes and the words round them."""
    lines = [_in_standard_form(line) for line in _NOTE.sub("", text).splitlines()]
    parts = [part.strip(" .") for line in lines for part in _BETWEEN_PARTS.split(line)]
    return [_CLOSING_WORDS.sub("", part) for part in parts if part]


def _own_places(levels: Iterable[Level]) -> dict[str, int]:
    """By caption. The empty one stands for the top level."""
    own = {}
    for place, level in enumerate(levels):
        word = level.name.strip(". ").lower()
        if word and not is_a_caption(word):
            own[word] = place
        if place == 0 and not level.unit:
            own[""] = NUMBER if names_a_number(level) else VOLUME
    return own


def _numbers_to_go_on_from(ends: list[Levels]) -> Levels:
    """Empty after a run through several volumes, where a bare 8 may be a volume or a number."""
    last = {code: value for code, value in ends[-1].items() if code in _CODES}
    return last if len(last) == 1 or ends[0].get("a") == last.get("a") else {}


def _read_parts(text: str, levels: Iterable[Level]) -> Iterator[tuple[str, list[Levels] | None]]:
    own = _own_places(levels)
    before: Levels = {}
    for part in parts_of_statement(text):
        # Words in brackets, such as [old series], put the numbers in another run.
        ends = None if re.search(r"\[[^\]]*[^\W\d_]{4}", part) else _read_part(plain(part), own, before)
        before = _numbers_to_go_on_from(ends) if ends else {}
        yield part, ends


def unread_parts(text: str, levels: Iterable[Level] = ()) -> list[str]:
    """What `read_statement` passes over, with the clauses that say what is lacking."""
    lacks = [match[0].strip(",;. ") for line in _NOTE.sub("", text).splitlines() for match in _LACKS.finditer(line)]
    return [part for part, ends in _read_parts(text, levels) if not ends] + lacks


def read_statement(text: str, levels: Iterable[Level] = (), conventions: Conventions | None = None) -> list[Stretch]:
    """`levels` are the title's own numbers, whose captions the text may use."""
    stretches = []
    for _part, ends in _read_parts(text, levels):
        if ends:
            first = describe(_CAPTIONS, ends[0], conventions=conventions)
            last = describe(_CAPTIONS, ends[-1], conventions=conventions) if ends[-1] else None
            stretches.append(Stretch(first, last, ends[-1]))
    return stretches
