"""Pages for readers."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.access import ANYONE, Role, action, fetch, page, visible
from core.actor import current_actor
from core.errors import Refusal, Text
from core.forms import Form
from core.listings import Link, Listing
from core.pages import done, edit_page, form_page, submitted
from core.services.setup import save_setting
from routing.filters import ReaderFilter
from routing.forms import READERS, ChooseReaderForm, JoinListForm, MailWordingForm, ReaderForm
from routing.models import MailWording, Member, Reader, Round, RoutingList
from routing.services import readers as service
from routing.services.lists import LISTS, MEMBERS, add_member, turns_to_come
from routing.services.mentions import notes_naming
from routing.services.rounds import ROUNDS
from routing.tables import ReaderTable


class Readers(Listing):
    name = "readers"
    title = _("Readers")
    table = ReaderTable
    filterset = ReaderFilter
    order = ["search_text"]
    columns = ("name", "id=code", "department", "email", "away_until", "away_from", "room")
    links = [Link(_("Add reader"), "reader_add"), Link(_("Import"), "import_readers")]
    empty = _("No readers yet. Add one, or import a spreadsheet of them.")

    def rows(self) -> QuerySet:
        return READERS.all()


def _with_the_limit(text: Text) -> str:
    if current_actor().branch_ids is None:
        return str(text)
    return f"{text} " + str(_("Other branches' lists are left as they are."))


def _memberships(reader: Reader) -> QuerySet[Member]:
    return visible(MEMBERS.filter(reader=reader)).order_by("routing_list__subscription__title__sort_name", "pk")


def _lists_led(reader: Reader) -> QuerySet[RoutingList]:
    return visible(LISTS.filter(leader_reader=reader)).order_by("subscription__title__sort_name")


def _loans(reader: Reader) -> QuerySet[Round]:
    return visible(service.rounds_led_by(reader).filter(loan=True, state=Round.State.OUT))


@page(*ANYONE)
def show_reader(request: HttpRequest, pk: int) -> HttpResponse:
    reader = fetch(Reader, pk)
    context = {
        "record": reader,
        "memberships": _memberships(reader),
        "led": _lists_led(reader),
        "rounds": visible(ROUNDS.filter(holder=reader)),
        "loans": _loans(reader),
        "form": JoinListForm(),
    }
    return render(request, "routing/reader.html", context)


@action(Role.RECEIVING)
def join_list(request: HttpRequest, pk: int) -> HttpResponse:
    reader = fetch(READERS, pk)
    form = JoinListForm(request.POST)
    if not form.is_valid():
        raise Refusal(_("Choose a list from those that appear as you type."))
    add_member(form.cleaned_data["routing_list"].pk, reader, form.cleaned_data["notice_only"])
    return done(request, _("Added to the list."), reader)


@page(Role.RECEIVING)
def edit_reader(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    reader = fetch(READERS, pk) if pk else Reader()
    return edit_page(request, ReaderForm, reader, lambda form: service.save_readers([form.instance]))


@page(Role.RECEIVING)
def replace(request: HttpRequest, pk: int) -> HttpResponse:
    reader = fetch(READERS, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        service.replace_everywhere(reader, data["reader"])
        return done(request, _with_the_limit(_("Replaced on every list.")), data["reader"])

    title = _("Who takes the place of {reader}?").format(reader=reader)
    return form_page(request, ChooseReaderForm(submitted(request)), save, title, submit=_("Replace everywhere"))


def _what_goes(reader: Reader) -> list[str]:
    going = [_("Their place on {name}").format(name=member.routing_list.choice_name) for member in _memberships(reader)]
    going += [
        _("Their lead of {name}, which passes to the branch").format(name=led.choice_name) for led in _lists_led(reader)
    ]
    for stop in visible(turns_to_come(reader)).select_related(
        "round__piece__issue", "round__piece__subscription__title"
    ):
        going.append(_("Their turn with {issue}").format(issue=stop.round.piece.full_name))
    return going + [
        _("Their loan of {issue}, which passes to the branch").format(issue=loan.piece.full_name)
        for loan in _loans(reader)
    ]


@page(Role.RECEIVING)
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    reader = fetch(READERS, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        service.remove_everywhere(reader)
        return done(request, _with_the_limit(_("Taken off every list.")), reader)

    context: dict[str, Any] = {
        "intro": _with_the_limit(
            _("All this will go. An issue that they have in hand stays with them until it is passed on.")
        ),
        "going": _what_goes(reader),
        "submit": _("Remove everywhere"),
    }
    title = _("Remove {reader} everywhere?").format(reader=reader)
    return form_page(request, Form(submitted(request)), save, title, "routing/going.html", **context)


@page(Role.RECEIVING)
def erase(request: HttpRequest, pk: int) -> HttpResponse:
    reader = fetch(READERS, pk)
    service.require_every_branch()

    def save(data: dict[str, Any]) -> HttpResponse:
        service.erase_reader(pk)
        return done(request, _("The reader is erased."), "readers")

    context: dict[str, Any] = {
        "intro": _(
            "Their name, id and address go from every list, slip, mail and log entry. Stored uploads that may hold "
            "readers go too, with their rejected rows. This cannot be undone."
        ),
        "reader": reader,
        "notes": notes_naming(reader),
        "submit": _("Erase"),
    }
    title = _("Erase {reader}").format(reader=reader)
    return form_page(request, Form(submitted(request)), save, title, "routing/erase.html", **context)


@page(Role.ADMINISTRATOR)
def edit_wording(request: HttpRequest) -> HttpResponse:
    return edit_page(
        request,
        MailWordingForm,
        MailWording.current(),
        lambda form: save_setting(form.instance),
        lambda wording: reverse("reader_mails"),
        title=_("Mails to readers"),
        intro=_("Write {name} where the reader's name belongs."),
    )
