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
from serials import pattern_choices as vocabulary
from serials.models import Pattern
from serials.pattern_summary import describe_pattern
from serials.pattern_words import Words, words_of
from serials.prediction import (
    Captions,
    Conventions,
    Level,
    Levels,
    PatternError,
    Predicted,
    parse_captions,
)
from serials.prediction.day_words import Stretch, read_days, read_stretches, write_days, write_stretch
from serials.prediction.habits import names_a_number
from serials.prediction.notes import MOST_WEEKS_APART
from serials.prediction.numerals import number_in
from serials.prediction.rules import Days
from serials.prediction.values import parts_of
from serials.services.holidays import library_holidays
from serials.services.patterns import Plan

from .history import HistoryForm as HistoryForm
from .pattern_questions import PLACES, questions_that_apply

_SHORTEST_MONTH = 28  # days
_HINTS = {
    1: _("For example v. or Jahrg. Leave it empty if there is none, or write (year) for 2026:no.3."),
    2: _("For example no. or Heft, or 第#号 where the number stands within. Leave it empty if there is none."),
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
    "all_numbers",
)


def _ticks(label: Any, choices: Any, **options: Any) -> forms.TypedMultipleChoiceField:
    return forms.TypedMultipleChoiceField(
        label=label, choices=list(choices), coerce=int, required=False, widget=forms.CheckboxSelectMultiple, **options
    )


def _text(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(
        label=label, max_length=60, required=False, widget=forms.TextInput({"class": "short"}), **options
    )


def _dates(label: Any, help_text: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=1500, required=False, help_text=help_text)


def _level_fields(places: Sequence[int]) -> list[str]:
    names = []
    for place in places:
        names += [f"{name}{place}" for name in ("caption", "number", "count", "continuity", "scheme")]
    return names


class PatternForm(Form):
    frequency = forms.ChoiceField(label=_("It comes"), choices=vocabulary.FREQUENCIES, required=False)
    weeks_apart = forms.IntegerField(
        label=_("Weeks between issues"), min_value=3, max_value=MOST_WEEKS_APART, initial=3, required=False
    )
    whole_periods = forms.BooleanField(label=_("Each issue names all its months, as Jan.–Mar."), required=False)
    holidays = forms.BooleanField(label=_("No issue on the library's holidays"), required=False)
    omitted_dates = _dates(_("No issue on"), _("For example 24-26 December, Good Friday, week 32, 8 May 2027."))
    joined_dates = _dates(_("One issue for"), _("For example 18-31 December, weeks 31-32, July to August 2027."))
    all_numbers = forms.BooleanField(label=_("A joined issue uses all its numbers, as no. 7/8"), required=False)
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
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    note = note_field()

    fieldsets = (
        (
            _("How often"),
            ("frequency", "weeks_apart", "covers", "whole_periods", "weekdays", "weeks", "days", "holidays"),
        ),
        (
            _("The issue to start from"),
            ("caption1", "number1", "caption2", "number2", "count2", "continuity2", "day", "in_hand", "corrects"),
        ),
        (_("Through the year"), ("new_volume", "omitted", "omitted_dates", "joined", "joined_dates", "all_numbers")),
        (
            _("More numbering"),
            (
                "scheme1",
                "scheme2",
                "double_numbers",
                "place",
                "parallel",
                "parallel_number",
                *_level_fields(PLACES[2:]),
            ),
        ),
        (_("Seasons and years"), ("split_years", "winter_first", "southern")),
        (_("MARC"), ("use_marc", "marc")),
    )

    def __init__(self, data: Any, initial: dict[str, Any], changing: bool | None = None) -> None:
        super().__init__(data, initial=initial)
        more_numbering, seasons, marc = (legend for legend, _names in self.fieldsets[3:])
        self.folded = [more_numbering, seasons] if initial.get("use_marc") else [more_numbering, seasons, marc]
        continuity = [("r", _("Start again at 1")), ("c", _("Run on"))]
        for place in PLACES:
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

    def guard(self, present: Pattern) -> None:
        """Tells the second of two people who edit the pattern, once."""
        seen = str(present.pk or 0)
        self.initial["seen"] = seen
        if not self.is_bound or self.data.get("seen", seen) == seen:
            return
        data: Any = self.data.copy()  # type: ignore[attr-defined]
        data["seen"] = seen
        self.data = data
        message = _("Someone else saved this pattern while you were editing it: {words}. Save again to replace it.")
        self.add_error(None, message.format(words=describe_pattern(present.text)))

    def applicable(self) -> set[str]:
        return questions_that_apply({name: self[name].value() for name in self.fields})

    def clean_omitted_dates(self) -> list[Days]:
        try:
            return read_days(self.cleaned_data["omitted_dates"])
        except PatternError as error:
            raise forms.ValidationError(str(error)) from error

    def clean_joined_dates(self) -> list[Stretch]:
        try:
            stretches = read_stretches(self.cleaned_data["joined_dates"])
        except PatternError as error:
            raise forms.ValidationError(str(error)) from error
        if any(first == last and first.exact for first, last in stretches):
            raise forms.ValidationError(_("Give the first and the last day, as in 18 December to 31 December."))
        return stretches

    def clean_double_numbers(self) -> str:
        typed = re.sub(r"\s*[-–—/]\s*", "/", self.cleaned_data["double_numbers"]).replace(",", " ").split()
        for pair in typed:
            numbers = parts_of(pair)
            if len(numbers) < 2 or not all(map(str.isdecimal, numbers)) or int(numbers[0]) >= int(numbers[-1]):
                raise forms.ValidationError(_("Give the first and the last number of each, such as 1-2, 7/8."))
        return ", ".join(typed)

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
            for place in PLACES
            if data[f"caption{place}"]
        ]
        if data["weeks"] and not data["weekdays"]:
            raise Refusal(_("Tick the weekday too."), "weekdays")
        if data["frequency"] == vocabulary.EVERY_FEW_WEEKS and not data["weeks_apart"]:
            raise Refusal(_("Say how many weeks lie between issues."), "weeks_apart")
        if data["double_numbers"] and not levels:
            raise Refusal(_("Say what the number is called, or leave the double numbers out."), "double_numbers")
        names_its_months = data["whole_periods"] and data["day"] and data["covers"] == "year month"
        return Words(
            days=data["days"],
            levels=levels,
            weeks_apart=data["weeks_apart"] or 0,
            omitted_dates=data["omitted_dates"],
            joined_dates=data["joined_dates"],
            holidays=library_holidays() if data["holidays"] else None,
            periods_open=data["day"].month if names_its_months else 0,
            **{name: data[name] for name in _SIMPLE},
        )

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
        places = [place for place in PLACES if data["use_marc"] or data[f"caption{place}"]]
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


def _has_no_volume(captions: Captions) -> bool:
    return len(captions.counted) == 1 and names_a_number(captions.counted[0])


def under_other_captions(levels: Levels, old: Captions, new: Captions) -> Levels:
    """An issue's volume stays its volume and its number its number, whichever letters they have."""
    old_places = enumerate(old.counted, 2 if _has_no_volume(old) else 1)
    values = {place: levels[level.code] for place, level in old_places if level.code in levels and not level.unit}
    new_places = enumerate(new.counted, 2 if _has_no_volume(new) else 1)
    return {level.code: values[place] for place, level in new_places if place in values}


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
        answers |= {
            "days": ", ".join(map(str, words.days)),
            "weeks_apart": words.weeks_apart or 3,
            "omitted_dates": write_days(words.omitted_dates),
            "joined_dates": ", ".join(map(write_stretch, words.joined_dates)),
            "holidays": words.holidays is not None,
            "whole_periods": bool(words.periods_open),
        }
    counted = captions.counted
    first_place = 2 if words and _has_no_volume(captions) else 1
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
