"""Counts for badges and list headings, which stop at a thousand."""

from django.db.models import QuerySet

MOST_COUNTED = 1000


def capped_count(rows: QuerySet) -> int:
    """Counting millions of rows takes longer than showing a page of them."""
    return rows.order_by().values("pk")[: MOST_COUNTED + 1].count()
