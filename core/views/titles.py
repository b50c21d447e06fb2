"""Pages that list, show and edit titles."""

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from core import tables
from core.access import ANYONE, SUBSCRIBERS, fetch, page, visible
from core.forms.fields import CHOICES, choice_label
from core.forms.titles import TitleForm
from core.listings import Link, Listing
from core.models import Title
from core.pages import edit_page
from core.services.titles import save_titles


class TitleTable(tables.Table):
    title = tables.TextColumn(_("Title"), accessor="full_name", order_by="sort_name", linkify=True)
    issn = tables.TextColumn(_("ISSN"), attrs={"td": {"class": "nowrap"}})
    author = tables.TextColumn(_("Author"), orderable=False)
    publisher = tables.TextColumn(_("Publisher"), orderable=False)
    catalogue_id = tables.TextColumn(_("Catalogue id"))


class TitleFilter(tables.FilterSet):
    title_path = "pk"
    q = tables.title_filter()


class Titles(Listing):
    name = "titles"
    title = _("Titles")
    table = TitleTable
    filterset = TitleFilter
    order = ["sort_name"]
    columns = (
        "id",
        "title=full_name",
        "subtitle",
        "part",
        "author",
        "publisher",
        "issn",
        "other_issns",
        "isbn",
        "catalogue_id",
        "claim_window_days",
    )
    links = [Link(_("Add title"), "title_add"), Link(_("Import"), "imports")]
    empty = _("No titles yet. Add one, or import MARC records from your catalogue.")

    def rows(self) -> QuerySet:
        return Title.objects.all()


@page(*ANYONE)
def show_title(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "core/title.html", {"record": fetch(Title, pk)})


@page(*SUBSCRIBERS)
def edit_title(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    return edit_page(request, TitleForm, fetch(Title, pk) if pk else Title(), lambda form: save_titles([form.instance]))


@page(*ANYONE)
def choices(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in CHOICES:
        raise Http404
    found = visible(CHOICES[kind](request.GET.get("q", "").strip()))[:12]
    return JsonResponse({"choices": [{"id": record.pk, "label": choice_label(record)} for record in found]})
