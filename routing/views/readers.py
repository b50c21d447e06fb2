"""Pages for readers."""

from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from core.access import ANYONE, Role, action, fetch, page, visible
from core.forms import Form
from core.listings import Link, Listing
from core.pages import done, edit_page, form_page, submitted
from routing.filters import ReaderFilter
from routing.forms import READERS, ChooseReaderForm, ReaderForm
from routing.models import Reader
from routing.services import readers as service
from routing.services.lists import LISTS
from routing.services.rounds import ROUNDS
from routing.tables import ReaderTable


class Readers(Listing):
    name = "readers"
    title = _("Readers")
    table = ReaderTable
    filterset = ReaderFilter
    order = ["search_text"]
    columns = ("name", "id=code", "department", "email", "away_until")
    links = [Link(_("Add reader"), "reader_add"), Link(_("Import"), "import_readers")]
    empty = _("No readers yet. Add one, or import a spreadsheet of them.")

    def rows(self) -> QuerySet:
        return READERS.all()


@page(*ANYONE)
def show_reader(request: HttpRequest, pk: int) -> HttpResponse:
    reader = fetch(Reader, pk)
    lists = visible(LISTS.filter(Q(pk__in=reader.memberships.values("routing_list")) | Q(leader_reader=reader)))
    context = {
        "record": reader,
        "lists": lists.order_by("subscription__title__sort_name"),
        "rounds": visible(ROUNDS.filter(holder=reader)),
    }
    return render(request, "routing/reader.html", context)


@page(Role.RECEIVING)
def edit_reader(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    reader = fetch(READERS, pk) if pk else Reader()
    return edit_page(request, ReaderForm, reader, lambda form: service.save_readers([form.instance]))


@page(Role.RECEIVING)
def replace(request: HttpRequest, pk: int) -> HttpResponse:
    reader = fetch(READERS, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        service.replace_everywhere(reader, data["reader"])
        return done(request, _("Replaced on every list."), data["reader"])

    title = _("Who takes the place of {reader}?").format(reader=reader)
    return form_page(request, ChooseReaderForm(submitted(request)), save, title, submit=_("Replace everywhere"))


@action(Role.RECEIVING)
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    service.remove_everywhere(fetch(READERS, pk))
    return done(request, _("Taken off every list."))


@page(Role.RECEIVING)
def erase(request: HttpRequest, pk: int) -> HttpResponse:
    title = _("Erase {reader}").format(reader=fetch(READERS, pk))

    def save(data: dict[str, Any]) -> HttpResponse:
        service.erase_reader(pk)
        return done(request, _("The reader is erased."), "readers")

    intro = _("Their name, id and address go from every list, slip, reminder and log entry. This cannot be undone.")
    return form_page(request, Form(submitted(request)), save, title, intro=intro, submit=_("Erase"))
