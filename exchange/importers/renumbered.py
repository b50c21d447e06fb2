"""A file may hold an issue under one number while the card awaits it under another."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from exchange.report import Report
from serials.merging import mark_as_twins
from serials.models import Issue, Piece, State
from serials.prediction.identity import Description, Match, Precision, compare
from serials.services.stored_issues import ISSUES, TitleIssues


def _on_its_date(issue: Issue, held: Description, predicted: Sequence[Issue]) -> list[Issue]:
    day, period = issue.cover_date, held.period
    if not day or not period or held.kept_together or any(held.numbers.marks):
        return []  # no.3a is an extra issue, not no.3 under another name
    if period.precision is Precision.YEAR and day == period.first:  # the cover names only its year
        in_its_year = [issue for issue in predicted if issue.cover_date and issue.cover_date.year == day.year]
        return in_its_year if len(in_its_year) == 1 else []
    dated = [(issue, issue.cover_date) for issue in predicted if issue.cover_date]
    if period.precision >= Precision.MONTH and any("/" in value for value in issue.levels.values()):
        return [issue for issue, due in dated if period.first <= due <= period.last]
    in_its_month = [issue for issue, due in dated if (due.year, due.month) == (day.year, day.month)]
    if len(in_its_month) == 1 and period.precision is not Precision.DAY:
        return in_its_month
    return [issue for issue, due in dated if due == day]


def mark_renumbered(issue_ids: Collection[int], file: str, report: Report) -> None:
    """Of these held issues, each that stands on an awaited one's date is listed with it for staff to compare."""
    unforeseen = ISSUES.filter(pk__in=issue_ids, predicted=False, twin=None)
    awaited = Piece.objects.filter(
        issue__title__in=unforeseen.values("title"), issue__predicted=True, state=State.EXPECTED
    )
    awaited_ids = defaultdict(set)
    for title_id, kind, issue_id in awaited.values_list("issue__title", "issue__kind", "issue"):
        awaited_ids[title_id, kind].add(issue_id)
    for (title_id, kind), ids in awaited_ids.items():
        stored = TitleIssues(title_id, kind)
        predicted = [issue for issue in stored.live if issue.predicted]
        for issue in unforeseen.filter(title=title_id, kind=kind).order_by("sort_key"):
            held = stored.description(issue)
            for other in _on_its_date(issue, held, predicted):
                has_other_numbers = compare(held, stored.description(other)) is Match.DIFFERENT
                if other.pk in ids and has_other_numbers and not other.twin_id:
                    mark_as_twins(issue, other)
                    pair = _("{title}: {one} and {other}").format(title=issue.title, one=issue, other=other)
                    report.warn(
                        0,
                        _("{pair} may be one issue. Neither is claimed until you have compared them.").format(
                            pair=pair
                        ),
                        file,
                    )
