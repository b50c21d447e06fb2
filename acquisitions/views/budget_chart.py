"""The bars of a budget's chart: what was spent and encumbered at the end of each month."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Sum
from django.db.models.functions import TruncMonth
from django.utils import timezone

from acquisitions.models import Budget
from acquisitions.models.ledger import FIGURE_OF

_MONTHS = 13
_HEIGHT = 120
_BASELINE = 130
_SPACING = 40


def _figures_by_month(budget: Budget) -> dict[date, dict[str, Decimal]]:
    """From its first entry on, for a year or up to its last entry. Months to come have no figures."""
    rows = budget.entries.filter(currency=budget.currency).values_list(TruncMonth("date"), "kind")
    changes: dict[int, list[tuple[str, Decimal]]] = defaultdict(list)
    for month, kind, total in rows.annotate(Sum("amount")):
        changes[month.year * 12 + month.month - 1].append((FIGURE_OF[kind], total))
    if not changes:
        return {}
    today = timezone.localdate()
    now = max(today.year * 12 + today.month - 1, *changes)
    figures = dict.fromkeys(FIGURE_OF.values(), Decimal(0))
    months = {}
    for index in range(min(changes), max(*changes, min(changes) + _MONTHS - 1) + 1):
        for figure, total in changes.get(index, ()):
            figures[figure] += total
        months[date(index // 12, index % 12 + 1, 1)] = dict(figures) if index <= now else {}
    return dict(list(months.items())[-_MONTHS:])


def chart_of(budget: Budget) -> list[dict[str, Any]]:
    months = _figures_by_month(budget)
    known = [figures for figures in months.values() if figures]
    used = [one["spent"] + one["encumbered"] for one in known]
    tallest = max([Decimal(1), *used, *(one["allocated"] for one in known)])

    def height(amount: Decimal) -> int:
        return round(_HEIGHT * max(amount, Decimal(0)) / tallest)

    bars = []
    for place, (month, figures) in enumerate(months.items()):
        bar: dict[str, Any] = {"month": month, "x": _SPACING * place, "figures": figures}
        if figures:
            bar["spent"] = height(figures["spent"])
            bar["spent_y"] = _BASELINE - bar["spent"]
            bar["encumbered"] = height(figures["encumbered"])
            bar["encumbered_y"] = bar["spent_y"] - bar["encumbered"]
            bar["allocated_y"] = _BASELINE - height(figures["allocated"])
        bars.append(bar)
    return bars
