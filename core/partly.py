"""Bulk actions do what they can, and name each row that they left."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from django.contrib import messages
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from .access import visible
from .errors import Refusal

MOST_NAMED = 200


class Left(NamedTuple):
    """A row that an action left alone, and why."""

    name: str
    why: str


def _refusals(ids: Sequence[int], work: Callable[[Sequence[int]], object]) -> dict[int, Refusal]:
    """Services take all their rows or none, so a batch that is refused is halved until the culprits stand alone."""
    try:
        with transaction.atomic():
            work(ids)
    except Refusal as refusal:
        if len(ids) == 1:
            return {ids[0]: refusal}
        middle = len(ids) // 2
        return _refusals(ids[:middle], work) | _refusals(ids[middle:], work)
    return {}


def do_what_can_be_done(
    request: HttpRequest, rows: QuerySet, ids: Sequence[int], work: Callable[[Sequence[int]], object]
) -> int:
    """Returns how many rows were done. If the only row is refused, or all are for one cause, that is raised."""
    refused = _refusals(ids, work)
    causes = {str(refusal) for refusal in refused.values()}
    if len(refused) == len(ids) and len(causes) == 1:
        raise refused[ids[0]]
    records = visible(rows).in_bulk(list(refused)[:MOST_NAMED])
    name_rows_left(request, [Left(row_name(records.get(pk)), str(refusal)) for pk, refusal in refused.items()])
    return len(ids) - len(refused)


def row_name(record: Model | None) -> str:
    """A record whose own name does not tell it from others in a list has a `full_name`."""
    return str(getattr(record, "full_name", record or _("A row")))


def name_rows_left(request: HttpRequest, left: Sequence[Left]) -> None:
    for row in left[:MOST_NAMED]:
        messages.warning(request, _("Left out: {name}. {why}").format(name=row.name, why=row.why))
    if len(left) > MOST_NAMED:
        count = len(left) - MOST_NAMED
        message = ngettext("{count} more row was left out.", "{count} more rows were left out.", count)
        messages.warning(request, message.format(count=count))
