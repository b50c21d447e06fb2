"""The form in which staff type past issues, for a pattern to be learnt from them."""

import re

from django import forms
from django.utils.translation import gettext_lazy as _

from core.errors import Refusal
from core.forms import Form
from serials.prediction import Levels, parse_levels
from serials.prediction.chronology import month_number

_DATE_WORDS = ("year", "season", "month", "day")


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
