"""Pages for the log, its notes and its messages."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet, prefetch_related_objects
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import ANYONE, WRITERS, action, fetch, page, visible
from core.counts import capped_count
from core.errors import Refusal
from core.listings import Link, Listing
from core.pages import HtmxRequest, came_from, done, form_page, key_in, number_in, submitted
from core.pdf import file_response
from core.selection import ticked

from .filters import LogFilter, MessageFilter
from .forms import AssignForm, NoteForm, PostponeForm
from .services.messages import ENTRIES, NOTED, add_note, assign, due_messages, mark_done, postpone, reopen
from .services.report import MOST_IN_A_PDF, log_pdf
from .tables import LogTable

MESSAGES_SHOWN = 25
_MOST_PAGES = 1_000_000


class Log(Listing):
    name = "log"
    export_order = ["at"]
    title = _("Action log")
    table = LogTable
    filterset = LogFilter
    order = ["-at"]
    columns = (
        "id",
        "type",
        "description",
        "time=at",
        "open_date",
        "user=user_name",
        "workstation",
        "title=title_name",
        "record=label",
        "order",
        "invoice",
        "vendor",
        "branch",
        "system_note=sentence",
        "user_note",
        "reader",
        "action_date",
        "pending",
        "show_from",
        "done_by",
        "done_at",
        "assigned_to",
    )
    links = [Link(_("Add a note"), "note_add")]
    empty = _("Nothing has happened yet.")
    template = "actionlog/log.html"

    def rows(self) -> QuerySet:
        return ENTRIES.all()

    def decorate_export(self, records: list[Any]) -> None:
        prefetch_related_objects(records, "subscription__title", "order__title", "invoice", "vendor", "branch", "title")

    def download(self, rows: QuerySet, kind: str) -> HttpResponseBase:
        if kind == "pdf":
            return file_response("action-log.pdf", log_pdf(rows[: MOST_IN_A_PDF + 1], self.filters.in_words()))
        return super().download(rows, kind)


def pane_context(query: QueryDict, coming: bool = False) -> dict[str, Any]:
    """One page of the messages that are due, or of those to come."""
    today = timezone.localdate()
    if coming:
        rows = visible(ENTRIES.filter(show_from__gt=today)).order_by("show_from", "at", "pk")
    else:
        rows = due_messages(today)
    filters = MessageFilter(query, rows)
    number = number_in(query, "page") or 1
    pages_before = (number - 1) % _MOST_PAGES
    start = pages_before * MESSAGES_SHOWN
    entries = list(filters.qs[start : start + MESSAGES_SHOWN + 1])
    return {
        "pane": entries[:MESSAGES_SHOWN],
        "pane_filters": filters.form,
        "pane_query": query.urlencode(),
        "pane_next": pages_before + 2 if len(entries) > MESSAGES_SHOWN else 0,
        "coming": coming,
        "assigning": AssignForm(),
        "next_week": today + timedelta(7),
    }


@page(*ANYONE)
def show_messages(request: HttpRequest, coming: bool = False) -> HttpResponse:
    return render(request, "actionlog/messages.html", pane_context(request.GET, coming))


def _handle(request: HttpRequest, verb: str, ids: list[int]) -> str:
    if not ids:
        raise Refusal(_("Tick at least one message first."))
    if verb == "done":
        return _("Done: {count}.").format(count=mark_done(ids))
    if verb == "reopen":
        return _("Waiting again: {count}.").format(count=reopen(ids))
    if verb == "assign":
        colleague = AssignForm(request.POST)
        if not colleague.is_valid():
            raise Refusal(_("Choose a colleague."))
        return _("Assigned: {count}.").format(count=assign(ids, colleague.cleaned_data["colleague"]))
    day = PostponeForm(request.POST)
    if not day.is_valid():
        raise Refusal(_("Give the day to postpone to."))
    return _("Postponed: {count}.").format(count=postpone(ids, day.cleaned_data["until"]))


@action(*WRITERS)
def handle_messages(request: HtmxRequest) -> HttpResponse:
    """For the rows that the button names, or for those ticked."""
    verb, _colon, rows = request.POST.get("do", "").partition(":")
    ids = [key for key in map(key_in, rows.split(",")) if key is not None] or ticked(request)
    just_done = []
    try:
        said = _handle(request, verb, ids)
        just_done = ids if verb == "done" else []
    except Refusal as refusal:
        said = str(refusal)
    if not request.htmx:
        messages.info(request, said)
        return redirect(came_from(request))
    context = pane_context(QueryDict(request.POST.get("filters", "")), "coming" in request.POST)
    count = capped_count(due_messages(timezone.localdate()))
    return render(
        request, "actionlog/pane.html", {**context, "said": said, "message_count": count, "just_done": just_done}
    )


@page(*WRITERS)
def write_note(request: HttpRequest, kind: str = "", pk: int = 0) -> HttpResponse:
    if kind and kind not in NOTED:
        raise Http404
    record = fetch(NOTED[kind], pk) if kind else None

    def save(data: dict[str, Any]) -> HttpResponse:
        day = data["action_date"]
        add_note(record, data["text"], day, data["type"].code, data["colleague"])
        if day and day > timezone.localdate():
            return done(request, _("Noted. It will stand among the messages from that day."), record)
        return done(request, _("Noted."), record)

    form = NoteForm(submitted(request))
    form.fields["text"].widget.attrs["autofocus"] = True
    return form_page(request, form, save, _("Add a note"), intro=record)
