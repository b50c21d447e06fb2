"""After an issue has turned out to have another number or date: predicts those that follow it again."""

from datetime import date

from core.errors import Refusal
from serials.merging import mark_as_twins
from serials.models import Issue, Pattern
from serials.prediction import Predicted
from serials.prediction.identity import Numbers

from .layout import Layout
from .sequences import is_a_skipped_date, sequence_from, sequence_past
from .stored_issues import TitleIssues, dates_named, predictor_of
from .title_line import change_of


def can_count_on(issue: Issue) -> bool:
    pattern = issue.pattern
    if not issue.predicted or not predictor_of(pattern):
        return False
    try:
        sequence_from(pattern, Predicted(issue.levels, issue.cover_date), skip_first=True)
    except Refusal:
        return False
    return True


def began_a_numbering(issue: Issue) -> bool:
    """Whether staff gave it its number, and the next issue counts on from that."""
    if not issue.stated:
        return False
    stored = TitleIssues(issue.title_id, issue.kind)
    own = stored.description(issue).numbers
    following = [stored.description(other).numbers for other in stored.after(issue)[:1]]
    return any(own.precedes(numbers) and numbers.first[-1] == own.last[-1] + 1 for numbers in following)


def count_on(issue: Issue, by_numbers: bool, following: Predicted | None = None) -> None:
    """It stops at the next issue whose name is certain, since what comes after that counts on from there.

    `following` is the next issue, where the pattern would not give it.
    """
    pattern = issue.pattern
    stored = TitleIssues(issue.title_id, issue.kind)
    start = following or Predicted(issue.levels, issue.cover_date)
    sequence = sequence_from(pattern, start, skip_first=not following)
    later = stored.after(issue)
    if by_numbers:  # its date may have passed theirs
        own = stored.description(issue).numbers
        later = [other for other in stored.before(issue) if _was_overtaken(other, issue, stored, own)] + later
    if not issue.cover_date:
        _replace_undated(pattern, issue, later, stored)
        return
    _replace(pattern, issue, sequence, later, stored, by_numbers)


def _was_overtaken(other: Issue, issue: Issue, stored: TitleIssues, numbers: Numbers) -> bool:
    description = stored.description(other)
    if not numbers.precedes(description.numbers) or other.pattern_id != issue.pattern_id:
        return False
    in_one_run = not stored.register.in_another_run(description, stored.description(issue))
    return in_one_run and other.predicted and not _is_certain(other, issue.pattern, stored)


def _is_certain(issue: Issue, pattern: Pattern, stored: TitleIssues) -> bool:
    if not issue.predicted or is_a_skipped_date(issue):
        return False
    return issue.pk in stored.seen or issue.stated or issue.pattern_id != pattern.pk


def _replace_undated(pattern: Pattern, issue: Issue, later: list[Issue], stored: TitleIssues) -> None:
    if any(_is_certain(other, pattern, stored) for other in later):
        return
    layout = Layout(pattern, [], later, stored)
    layout.withdraw(layout.unpaired())
    pattern.last_levels = issue.levels
    pattern.save(update_fields=["last_levels"])
    layout.finish()


def _replace(
    pattern: Pattern, issue: Issue, whole: list[Predicted], later: list[Issue], stored: TitleIssues, by_numbers: bool
) -> None:
    certain = next((other for other in later if _is_certain(other, pattern, stored)), None)
    replaced = later[: later.index(certain)] if certain else later
    skipped = [other for other in replaced if is_a_skipped_date(other)]
    sequence = sequence_past(pattern, whole, skipped)
    if certain:
        sequence = [
            predicted for predicted in sequence if (predicted.date or date.max) < (certain.cover_date or date.max)
        ]
    elif not pattern.current:
        sequence = [predicted for predicted in sequence if replaced and predicted.date <= replaced[-1].cover_date]  # type: ignore[operator]
    layout = Layout(pattern, sequence, replaced, stored)
    layout.pair(by_numbers)
    layout.write()
    unpaired = layout.unpaired()
    layout.withdraw(_needless(unpaired, issue, layout, certain, by_numbers) if certain else unpaired)
    if not certain and not sequence and pattern.current:
        pattern.last_levels = issue.levels
        pattern.last_date = issue.cover_date
        pattern.save(update_fields=["last_levels", "last_date"])
    layout.finish(moves_the_end=not certain and pattern.current)
    if pattern.ends and not certain:
        _go_on_under_the_new_title(pattern, issue, sequence_past(_unending(pattern), whole, skipped), by_numbers)


def _needless(unpaired: list[Issue], issue: Issue, layout: Layout, certain: Issue, by_numbers: bool) -> list[Issue]:
    """Between two certain issues, a prediction goes only if its date is taken and its number is not missed."""
    stored = layout.stored
    first, last = dates_named(issue.pattern, issue.levels) or (issue.cover_date, issue.cover_date)
    taken = {predicted.date for place, predicted in enumerate(layout.sequence) if place not in layout.standing}
    next_numbers = stored.description(certain).numbers
    needless = []
    for other in unpaired:
        day = other.cover_date
        numbers = stored.description(other).numbers
        if day not in taken and not (day and first and last and day <= last):
            continue
        same_volume = numbers.first[:-1] == next_numbers.first[:-1]
        if by_numbers and same_volume and numbers.precedes(next_numbers) and not other.fate:
            mark_as_twins(other, issue)  # the numbers say that it exists, and the dates that it does not
        else:
            needless.append(other)
    return needless


def _unending(pattern: Pattern) -> Pattern:
    copy = Pattern.objects.get(pk=pattern.pk)
    copy.ends = None
    return copy


def _go_on_under_the_new_title(pattern: Pattern, issue: Issue, sequence: list[Predicted], by_numbers: bool) -> None:
    change = change_of(pattern.title_id)
    heir = Pattern.objects.filter(title=change[0], kind=pattern.kind).order_by("pk").first() if change else None
    # Where staff have since given the new title a start of its own, that stands.
    if not heir or (heir.text, heir.start_levels) != (pattern.text, pattern.start_levels):
        return
    rest = [predicted for predicted in sequence if predicted.date and pattern.ends and predicted.date >= pattern.ends]
    if rest:
        stored = TitleIssues(heir.title_id, heir.kind)
        _replace(heir, issue, sequence_from(heir, rest[0]), stored.live, stored, by_numbers)
