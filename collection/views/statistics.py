"""Receipts, claims and active titles by month, for the annual report."""

from dataclasses import dataclass
from datetime import date, datetime
from math import ceil

from django.db.models import QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from collection.filters import MonthFilter
from collection.models import Counting, MonthCount
from collection.services.statistics import count_months, is_counted_for_each_page
from collection.tables import MonthTable
from core.access import WRITERS, action
from core.actor import current_actor
from core.errors import Text
from core.listings import Listing
from core.long_runs import Ending, start_long_run
from core.progress import Progress

_WIDTH = 300
_HEIGHT = 70
_BASELINE = 84
_MOST_WITH_FIGURES = 15


@dataclass
class Bar:
    month: date
    count: int
    x: int
    width: int
    height: int
    is_labelled: bool

    @property
    def top(self) -> int:
        return _BASELINE - self.height

    @property
    def middle(self) -> int:
        return self.x + self.width // 2


@dataclass
class Chart:
    heading: Text
    figure: int
    bars: list[Bar]


def _bars(counts: list[tuple[date, int]]) -> list[Bar]:
    tallest = max((count for _month, count in counts), default=0) or 1
    step = _WIDTH // max(len(counts), 12)
    is_roomy = len(counts) <= _MOST_WITH_FIGURES
    return [
        Bar(month, count, place * step, max(step * 3 // 4, 1), ceil(_HEIGHT * count / tallest), is_roomy)
        for place, (month, count) in enumerate(counts)
    ]


class Statistics(Listing):
    name = "statistics"
    title = _("Statistics")
    table = MonthTable
    filterset = MonthFilter
    order = ["-month", "branch__name", "acquired"]
    columns = ("month=month_in_digits", "branch", "acquired", "receipts", "claims", "active_titles=titles")
    intro = _("The last twelve months, unless you choose others. A title counts once in each branch that takes it.")
    empty = _("There is nothing to count yet.")
    template = "collection/statistics.html"

    def prepare(self) -> None:
        if is_counted_for_each_page() or not current_actor().is_a_person or not self.counted_at():
            count_months()

    def rows(self) -> QuerySet:
        return MonthCount.objects.select_related("branch")

    def counted_at(self) -> datetime | None:
        return Counting.objects.values_list("at", flat=True).first()

    def may_be_behind(self) -> bool:
        return not is_counted_for_each_page()

    def charts(self) -> list[Chart]:
        months = self.filtered().values_list("month").order_by("month")
        rows = list(months.annotate(Sum("receipts"), Sum("claims"), Sum("titles")))
        if not rows:
            return []
        receipts, claims, titles = ([(row[0], row[column]) for row in rows] for column in (1, 2, 3))
        return [
            Chart(_("Receipts"), sum(count for _month, count in receipts), _bars(receipts)),
            Chart(_("Claims"), sum(count for _month, count in claims), _bars(claims)),
            Chart(_("Active titles in the last month"), titles[-1][1], _bars(titles)),
        ]


def count_in_the_worker(progress: Progress) -> Ending:
    count_months()
    return Ending(str(_("The figures are up to date.")))


@action(*WRITERS)
def count_again(request: HttpRequest) -> HttpResponse:
    return start_long_run(request, str(_("Statistics")), reverse("statistics"), count_in_the_worker)
