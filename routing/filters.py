"""Filters for the pages that list readers, routing lists and rounds."""

import django_filters as filters
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from acquisitions.filters import branch_filter
from core.tables import FilterSet, record_filter, title_filter
from formats.words import fold

from .forms import READERS

_MOST_SEARCH_WORDS = 10


def reader_matches(text: str) -> Q:
    words = fold(text).split()[:_MOST_SEARCH_WORDS]
    return Q(*(("search_text__contains", word) for word in words))


class ReaderFilter(FilterSet):
    q = filters.CharFilter(
        label=_("Name, id or department"), method=lambda rows, name, text: rows.filter(reader_matches(text))
    )


class RoutingListFilter(FilterSet):
    title_path = "subscription__title"
    q = title_filter()
    reader = record_filter(_("Member"), READERS, searched=True, field_name="members__reader")
    branch = branch_filter("subscription__branch")


class RoundFilter(FilterSet):
    title_path = "piece__subscription__title"
    q = title_filter()
    holder = record_filter(_("Now with"), READERS, searched=True)
    branch = branch_filter("piece__subscription__branch")


class MemberFilter(FilterSet):
    title_path = "routing_list__subscription__title"
    q = title_filter()
    reader = record_filter(_("Reader"), READERS, searched=True)
