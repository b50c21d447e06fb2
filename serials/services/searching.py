"""From a few typed letters to subscriptions: by title, initials, former title or call number."""

from collections.abc import Sequence

from django.db.models import Exists, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Replace

from core.access import visible
from core.models import Title
from core.models.titles import initials_key, sort_name_of, title_matches
from serials.models import Subscription

MOST_TITLES = 8
_MOST_READ = 4 * MOST_TITLES
_LONGEST_INITIALS = 8
_SHORTEST_CALL_NUMBER = 2


def at_desk(location: str) -> QuerySet[Subscription]:
    rows = visible(Subscription.objects.all())
    return rows.filter(receipt_location=location) if location else rows


def subscriptions_to(title_ids: Sequence[int], location: str) -> list[Subscription]:
    """The running ones first, and otherwise in the order of their titles."""
    rows = at_desk(location).filter(title__in=title_ids).select_related("title", "branch")
    return sorted(rows, key=lambda row: (row.status not in row.RUNNING, title_ids.index(row.title_id), row.pk))


def _beginning_with(text: str, titles: QuerySet[Title]) -> list[int]:
    start = sort_name_of(text)
    if not start:
        return []
    near = titles.filter(sort_name__gte=start).order_by("sort_name").values_list("pk", "sort_name")[:MOST_TITLES]
    return [pk for pk, name in near if name.startswith(start)]


def _holding_its_words(text: str, titles: QuerySet[Title]) -> list[int]:
    """Those whose initials were typed come first."""
    initials = initials_key(text)
    may_be_initials = 1 < len(initials.strip("[]")) <= _LONGEST_INITIALS
    by_initials = Q(search_text__contains=initials)
    matching = title_matches(text) | by_initials if may_be_initials else title_matches(text)
    rows = list(titles.filter(matching).values_list("search_text", "sort_name", "pk")[:_MOST_READ])
    if may_be_initials and len(rows) == _MOST_READ:  # common letters may have crowded them out
        rows += titles.filter(by_initials).values_list("search_text", "sort_name", "pk")[:MOST_TITLES]
    ranked = sorted((initials not in search_text, name, pk) for search_text, name, pk in rows)
    return [pk for _rank, _name, pk in ranked]


def _continuing(text: str) -> list[int]:
    """The titles that were once called so, however many changes ago."""
    found: list[int] = []
    later = Title.objects.values_list("pk", flat=True)
    continued = Title.objects.filter(
        title_matches(text), pk__in=Title.objects.filter(continues__gt=0).values("continues")
    )
    heirs = list(later.filter(continues__in=continued)[:MOST_TITLES])
    while heirs:
        found += heirs
        heirs = list(later.filter(continues__in=heirs).exclude(pk__in=found))
    return found


def _shelved_at(text: str, location: str) -> list[Subscription]:
    """Those whose call number begins so, whatever its blanks."""
    start = text.replace(" ", "")
    if len(start) < _SHORTEST_CALL_NUMBER:
        return []
    rows = at_desk(location).exclude(call_number="").alias(packed=Replace("call_number", Value(" "), Value("")))
    found = rows.filter(packed__istartswith=start).select_related("title", "branch").order_by("call_number", "pk")
    return list(found[:MOST_TITLES])


def search_subscriptions(text: str, location: str = "") -> list[Subscription]:
    """Titles that begin with the text come first, then those that hold its words, and then call numbers."""
    titles = Title.objects.filter(Exists(at_desk(location).filter(title=OuterRef("pk"))))
    title_ids = _beginning_with(text, titles)
    if len(title_ids) < MOST_TITLES:
        title_ids = list(dict.fromkeys(title_ids + _holding_its_words(text, titles)))
    if len(title_ids) >= MOST_TITLES:
        return subscriptions_to(title_ids[:MOST_TITLES], location)
    title_ids = list(dict.fromkeys(title_ids + _continuing(text)))
    found = subscriptions_to(title_ids, location) if title_ids else []
    shelved = _shelved_at(text, location)
    exact = [row for row in shelved if row.call_number.replace(" ", "").lower() == text.replace(" ", "").lower()]
    return list(dict.fromkeys(exact + found + shelved))
