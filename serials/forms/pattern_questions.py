"""Which of the pattern editor's questions apply, given the answers so far."""

from collections.abc import Mapping
from typing import Any

from serials.pattern_choices import EVERY_FEW_WEEKS
from serials.pattern_words import MONTHS_APART

PLACES = range(1, 7)
_BY_WEEK = ("d", "i", "c", "w", "e", EVERY_FEW_WEEKS)
_YEARLY = ("a", "g", "h")
_ALWAYS = {"in_hand", "corrects", "use_marc", "note"}
# An answer to one of these changes the pattern wherever it is given, so it stays in view until it is taken away.
_NEVER_HIDDEN_IF_ANSWERED = (
    "weekdays", "weeks", "days", "holidays", "omitted", "joined", "omitted_dates", "joined_dates", "all_numbers",
    "double_numbers", "new_volume", "split_years", "winter_first", "southern", "parallel",
    *(f"caption{place}" for place in PLACES),
)  # fmt: skip


def _about_numbers(answers: Mapping[str, Any], predicts: bool) -> set[str]:
    names = {"caption1", "caption2"}
    named = [place for place in PLACES if answers.get(f"caption{place}")]
    for place in named:
        names.add(f"caption{place + 1}")
        if answers[f"caption{place}"] == "(year)":
            continue
        names.add(f"scheme{place}")
        if predicts:
            names.add(f"number{place}")
        if predicts and place != named[0]:
            names |= {f"count{place}", f"continuity{place}"}
    if named:
        names.add("parallel")
    if predicts and answers.get("parallel"):
        names.add("parallel_number")
    if "continuity2" in names and answers.get("continuity2") == "c" and not answers.get("new_volume"):
        names.add("place")
    return names


def _about_dates(answers: Mapping[str, Any]) -> set[str]:
    frequency = answers.get("frequency")
    covers = answers.get("covers") or ""
    names = {"day"}
    if covers:
        names.add("split_years")
    if "season" in covers:
        names |= {"winter_first", "southern"}
    if frequency in _YEARLY:
        return names
    names |= {"omitted", "omitted_dates", "joined_dates"}
    if answers.get("caption1") and answers.get("caption2"):
        names.add("new_volume")
    if frequency in _BY_WEEK:
        names.add("weekdays")
    elif "day" in covers:
        names |= {"weekdays", "weeks", "days"}
    if frequency in ("d", "i", "c"):
        names.add("holidays")
    if frequency == EVERY_FEW_WEEKS:
        names.add("weeks_apart")
    if frequency == "m" or "season" in covers:
        names.add("joined")
    if frequency in MONTHS_APART and covers == "year month":
        names.add("whole_periods")
    if answers.get("caption1") or answers.get("caption2"):
        names.add("double_numbers")
        if answers.get("joined") or answers.get("joined_dates"):
            names.add("all_numbers")
    return names


def questions_that_apply(answers: Mapping[str, Any]) -> set[str]:
    """The names of fields; and `months` or `seasons`, for the boxes that are offered among periods."""
    if answers.get("use_marc"):
        numbers = {f"number{place}" for place in PLACES if place < 4 or answers.get(f"number{place}")}
        return _ALWAYS | numbers | {"marc", "day", "place", "parallel_number", "winter_first", "southern"}
    frequency = answers.get("frequency")
    names = _ALWAYS | {"frequency", "covers"} | _about_numbers(answers, predicts=bool(frequency))
    names.add("seasons" if "season" in (answers.get("covers") or "") else "months")
    if frequency not in ("", None, "x"):
        names |= _about_dates(answers)
    return names | {name for name in _NEVER_HIDDEN_IF_ANSWERED if answers.get(name)}
