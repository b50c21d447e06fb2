"""The pages that show how well vendors deliver."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import VendorFilter
from acquisitions.models import Vendor
from core.access import ANYONE, fetch, page
from core.listings import Listing
from serials.services.scorecard import Score, scores_of
from serials.tables import ScoreTable

_BAR_HEIGHT = 100
_BAR_SPACING = 40
_BASELINE = 120


class Scorecards(Listing):
    name = "scorecards"
    title = _("Vendor scorecard")
    table = ScoreTable
    filterset = VendorFilter
    order = ["sort_name"]
    page_size = 10
    columns = (
        "vendor=name",
        "issues_due=score.owed",
        "on_time=score.on_time",
        "claims=score.claims",
        "days_to_fill=score.days_to_fill",
    )
    intro = _("The last twelve months. On time means within a week of the expected date.")
    empty = _("No vendors yet.")

    def rows(self) -> QuerySet:
        return Vendor.objects.filter(active=True)

    def decorate(self, records: list[Any]) -> None:
        scores = scores_of([vendor.pk for vendor in records], timezone.localdate())
        for vendor in records:
            vendor.score = scores[vendor.pk]


def _claim_bars(score: Score, today: date) -> list[dict[str, date | int]]:
    """A bar of the chart for this month and for each of the twelve before it."""
    now = today.year * 12 + today.month - 1
    months = [date(index // 12, index % 12 + 1, 1) for index in range(now - 12, now + 1)]
    tallest = max([1, *score.months.values()])
    bars: list[dict[str, date | int]] = []
    for place, month in enumerate(months):
        count = score.months[month]
        height = _BAR_HEIGHT * count // tallest
        bars.append(
            {"month": month, "count": count, "x": _BAR_SPACING * place, "height": height, "y": _BASELINE - height}
        )
    return bars


@page(*ANYONE)
def show_scorecard(request: HttpRequest, pk: int) -> HttpResponse:
    vendor = fetch(Vendor, pk)
    today = timezone.localdate()
    score = scores_of([pk], today)[pk]
    bars = _claim_bars(score, today)
    stages = zip((_("First claim"), _("Second claim"), _("Third and later")), score.stages, strict=True)
    return render(request, "serials/scorecard.html", {"record": vendor, "score": score, "bars": bars, "stages": stages})
