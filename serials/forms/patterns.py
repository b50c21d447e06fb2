"""The pattern editor: plain questions, or an 853 for those who want one."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils.dates import MONTHS_3, WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from core.errors import Refusal
from core.forms import Form, note_field
from serials import pattern_words as vocabulary
from serials.pattern_words import Words, words_of
from serials.prediction import Conventions, Level, Levels, PatternError, Predicted, parse_captions, parse_levels
from serials.prediction.chronology import month_number
from serials.prediction.habits import names_a_number
from serials.prediction.numerals import number_in
from serials.services.patterns import Plan

_PLACES = range(1, 7)
_SHORTEST_MONTH = 28  # days
_DATE_WORDS = ("year", "season", "month", "day")
_HINTS = {
    1: _("For example v. or Jahrg. Leave it empty if there is none, or write (year) for 2026:no.3."),
    2: _("For example no. or Heft. Leave it empty if there is none."),
}
_PERIODS = [*((number, name.capitalize()) for number, name in MONTHS_3.items()), *vocabulary.SEASONS.items()]
_SIMPLE = (
    "frequency",
    "covers",
    "split_years",
    "weekdays",
    "weeks",
    "omitted",
    "joined",
    "double_numbers",
    "new_volume",
    "parallel",
)


def _ticks(label: Any, choices: Any, **options: Any) -> forms.TypedMultipleChoiceField:
    return forms.TypedMultipleChoiceField(
        label=label, choices=list(choices), coerce=int, required=False, widget=forms.CheckboxSelectMultiple, **options
    )


def _text(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(
        label=label, max_length=60, required=False, widget=forms.TextInput({"class": "short"}), **options
    )


def _level_fields(places: Sequence[int]) -> list[str]:
    names = []
    for place in places:
        names += [f"{name}{place}" for name in ("caption", "number", "count", "continuity", "scheme")]
    return names


class PatternForm(Form):
    frequency = forms.ChoiceField(label=_("It comes"), choices=vocabulary.FREQUENCIES, required=False)
    covers = forms.ChoiceField(label=_("Covers show"), choices=vocabulary.COVERS, required=False)
    day = forms.DateField(label=_("Its cover date"), required=False, help_text=_("The 1st, if the cover shows no day."))
    in_hand = forms.BooleanField(label=_("Expect only the issues after this one"), required=False)
    corrects = forms.BooleanField(
        label=_("The old pattern was wrong: drop its earlier issues that have not come"), required=False
    )
    year_style = forms.RegexField("^(split|first)$", required=False, widget=forms.HiddenInput)
    new_volume = _ticks(_("A new volume begins in"), _PERIODS, help_text=_("With none ticked, when the count is full."))
    omitted = _ticks(_("No issue in"), _PERIODS)
    joined = _ticks(_("Comes together with the next"), _PERIODS, help_text=_("Tick July for a July/August issue."))
    double_numbers = _text(_("Double numbers"), help_text=_("For example 7/8, if one issue uses up two numbers."))
    weekdays = _ticks(_("On these weekdays"), WEEKDAYS_ABBR.items())
    weeks = _ticks(_("Which of them in the month"), vocabulary.WEEKS.items())
    days = _text(_("Or on these days of the month"), help_text=_("For example 1, 15."))
    parallel = _text(_("A whole number alongside is called"))
    parallel_number = _text(_("This issue's whole number"))
    place = forms.IntegerField(
        label=_("Its place in its volume"),
        min_value=1,
        max_value=999,
        required=False,
        help_text=_("For numbers that run on."),
    )
    split_years = forms.BooleanField(label=_("Years are split, as 2026/2027"), required=False)
    winter_first = forms.BooleanField(label=_("The season at the turn of the year opens the year"), required=False)
    southern = forms.BooleanField(label=_("Seasons are those of the southern hemisphere"), required=False)
    use_marc = forms.BooleanField(label=_("Use this 853 text, not the answers above"), required=False)
    marc = forms.CharField(label=_("853"), max_length=4000, required=False, widget=forms.Textarea({"rows": 2}))
    month_day = forms.IntegerField(min_value=0, max_value=31, required=False, widget=forms.HiddenInput)
    note = note_field()

    fieldsets = (
        (_("How often"), ("frequency", "covers")),
        (
            _("The issue to start from"),
            ("caption1", "number1", "caption2", "number2", "count2", "continuity2", "day", "in_hand", "corrects"),
        ),
        (_("Through the year"), ("new_volume", "omitted", "joined", "double_numbers")),
        (_("Days"), ("weekdays", "weeks", "days")),
        (
            _("More numbering"),
            ("scheme1", "scheme2", "place", "parallel", "parallel_number", *_level_fields(_PLACES[2:])),
        ),
        (_("Seasons and years"), ("split_years", "winter_first", "southern")),
        (_("MARC"), ("use_marc", "marc")),
    )

    def __init__(self, data: Any, initial: dict[str, Any], changing: bool | None = None) -> None:
        super().__init__(data, initial=initial)
        self.folded = [legend for legend, _names in self.fieldsets[3 : 6 if initial.get("use_marc") else 7]]
        continuity = [("r", _("Start again at 1")), ("c", _("Run on"))]
        for place in _PLACES:
            level = {1: _("The volume"), 2: _("The number")}.get(place) or _("Level {place}").format(place=place)
            hint = _HINTS.get(place, "")
            self.fields[f"caption{place}"] = _text(_("{level} is called").format(level=level), help_text=hint)
            self.fields[f"number{place}"] = _text(_("{level} of this issue").format(level=level))
            self.fields[f"scheme{place}"] = forms.ChoiceField(
                label=_("{level} is written").format(level=level), choices=vocabulary.SCHEMES, required=False
            )
            if place > 1:
                label = _("Numbers in a volume") if place == 2 else _("How many make one of the level above")
                self.fields[f"count{place}"] = forms.IntegerField(
                    label=label, min_value=1, max_value=9999, required=False
                )
                self.fields[f"continuity{place}"] = forms.ChoiceField(
                    label=_("Then they"), choices=continuity, required=False
                )
        if changing is not None:
            del self.fields["in_hand" if changing else "corrects"]

    def clean_days(self) -> list[int]:
        days = self.cleaned_data["days"].replace(",", " ").split()
        if not all(day.isascii() and day.isdigit() and 0 < int(day) < 32 for day in days):
            raise forms.ValidationError(_("Give days from 1 to 31, such as 1, 15."))
        return sorted(map(int, days))

    def _words(self) -> Words:
        data = self.cleaned_data
        levels = [
            Level(
                "",
                data[f"caption{place}"].replace("$", ""),
                per_unit=str(data.get(f"count{place}") or ""),
                continuity=data.get(f"continuity{place}", ""),
                scheme=data[f"scheme{place}"],
            )
            for place in _PLACES
            if data[f"caption{place}"]
        ]
        if data["weeks"] and not data["weekdays"]:
            raise Refusal(_("Tick the weekday too."), "weekdays")
        return Words(days=data["days"], levels=levels, **{name: data[name] for name in _SIMPLE})

    def plan(self) -> Plan:
        """The pattern and the starting issue that the answers describe."""
        data = self.cleaned_data
        text = data["marc"] if data["use_marc"] else self._words().text()
        try:
            captions = parse_captions(text or "$w")
        except PatternError as error:
            raise Refusal(str(error)) from error
        if not re.search(r"\$[wy]", text):
            return Plan(text)
        levels = self._starting_numbers(captions.counted, captions.parallel)
        irregular = "$wx" in text or "$wk" in text
        if not data["day"] and not irregular:
            raise Refusal(_("Give the starting issue's cover date."), "day")
        start = Predicted(levels, None if irregular else data["day"])
        conventions = self._conventions(captions.numbers, levels)
        return Plan(text, start, data.get("in_hand", False), conventions, data.get("corrects", False))

    def _starting_numbers(self, counted: Sequence[Level], parallel: Sequence[Level]) -> Levels:
        data = self.cleaned_data
        places = [place for place in _PLACES if data["use_marc"] or data[f"caption{place}"]]
        numbered = [(level, place) for level, place in zip(counted, places, strict=False) if not level.unit]
        levels = {level.code: data[f"number{place}"] for level, place in numbered}
        for level, place in numbered:
            if not levels[level.code]:
                raise Refusal(_("Give the starting issue's “{name}”.").format(name=level.name), f"number{place}")
        for level, value in zip(parallel, data["parallel_number"].split(":"), strict=False):
            if value:
                levels[level.code] = value
        return levels

    def _conventions(self, numbers: tuple[Level, ...], levels: Levels) -> Conventions:
        data = self.cleaned_data
        offset = 0
        if data["place"] and len(numbers) > 1 and numbers[1].continuity == "c" and numbers[1].per_unit.isdigit():
            number = number_in(levels.get(numbers[1].code, "")) or 0
            per_volume = max(int(numbers[1].per_unit), 1)
            offset = (number - data["place"]) % per_volume
        day = 0
        # A short month may have pulled the starting issue back from the pattern's own day.
        if data["day"] and _SHORTEST_MONTH <= data["day"].day < (data["month_day"] or 0):
            day = data["month_day"]
        return Conventions(data["winter_first"] or None, data["southern"], offset, day, data["year_style"])


def answers_for(text: str, levels: Levels, day: date | None, conventions: Conventions) -> dict[str, Any]:
    """The editor's opening values for a pattern and the issue to start from."""
    words = words_of(text)
    captions = parse_captions(text)
    answers: dict[str, Any] = {
        "marc": text,
        "use_marc": not words,
        "day": day,
        "month_day": conventions.day,
        "winter_first": conventions.winter_first,
        "southern": conventions.southern,
        "year_style": conventions.year_style,
    }
    if words:
        answers |= {name: getattr(words, name) for name in _SIMPLE}
        answers["days"] = ", ".join(map(str, words.days))
    counted = captions.counted
    numbers_alone = bool(words) and len(counted) == 1 and names_a_number(counted[0])
    first_place = 2 if numbers_alone else 1
    for place, level in enumerate(counted, first_place):
        count = number_in(level.per_unit) if level.per_unit.isdigit() else None
        answers |= {
            f"caption{place}": level.caption,
            f"number{place}": levels.get(level.code, ""),
            f"scheme{place}": level.scheme,
            f"count{place}": count,
            f"continuity{place}": level.continuity,
        }
        if place == 2 and level.continuity == "c" and count and level.code in levels:
            number = number_in(levels[level.code]) or 1
            answers["place"] = (number - 1 - conventions.volume_offset) % count + 1
    answers["parallel_number"] = ":".join(levels[level.code] for level in captions.parallel if level.code in levels)
    return answers


class HistoryForm(Form):
    captions = forms.CharField(
        label=_("Each line gives"),
        max_length=200,
        initial="v. no. year month",
        help_text=_(
            "Name the columns in order. year, season, month and day are dates; any other word is a number's caption."
        ),
    )
    history = forms.CharField(
        label=_("Past issues, one to a line"),
        max_length=60_000,
        widget=forms.Textarea({"rows": 14}),
        help_text=_("For example 41 7/8 2026 Jul/Aug, or v.41:no.9 (2026:Sept.). Two years are best."),
    )

    def read(self) -> tuple[str, list[Levels]]:
        """The captions as 853 text, and the issues that were typed."""
        words = self.cleaned_data["captions"].replace("$", " ").split()
        numbers = iter("abcdef")
        dates = iter("ijkl")
        dated = [word in _DATE_WORDS for word in words]
        codes = []
        for place in range(len(words)):
            # A date that stands before a number, as in 2026:no.3, is part of the numbering.
            free_codes = dates if all(dated[place:]) else numbers
            codes.append(next(free_codes, ""))
        if not codes or not all(codes):
            raise Refusal(_("Name up to six numbers and four dates."), "captions")
        text = "".join(
            f"${code}({word})" if is_date else f"${code}{word}"
            for code, word, is_date in zip(codes, words, dated, strict=True)
        )
        lines = enumerate(self.cleaned_data["history"].splitlines(), 1)
        return text, [self._issue(number, line, codes, words) for number, line in lines if line.strip()]

    def _issue(self, number: int, line: str, codes: list[str], words: list[str]) -> Levels:
        if line.lstrip().startswith("$"):
            return parse_levels(line)
        captions = {word.rstrip(".").lower() for word in words} | {"v", "vol", "no", "nr"}
        parts = re.split(r"[\s:.,;()]+|(?<=\d)-(?=\d\d\b)", line.replace("./", "/"))
        values = [part for part in parts if part and part.lower() not in captions]
        months = [value for value, word in zip(values, words, strict=False) if word in ("month", "season")]
        if len(values) != len(codes) or not all(month_number(part) for value in months for part in value.split("/")):
            message = _("Line {number}, “{line}”, does not read as: {columns}.")
            raise Refusal(message.format(number=number, line=line.strip(), columns=" ".join(words)), "history")
        return dict(zip(codes, values, strict=True))
