"""The pages for single copies of issues, their labels, and bound volumes."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.access import ANYONE, Role, action, fetch, page, visible
from core.labels import LABEL_SIZES
from core.listings import Link, Listing
from core.models import Library
from core.pages import done, edit_page, form_page, number_in, submitted
from core.partly import do_what_can_be_done
from core.selection import keys_in
from serials.filters import OfSubscriptionFilter, PieceFilter
from serials.forms.issues import BindForm, PieceForm, ProcessStatusForm
from serials.models import BoundVolume, Piece, State
from serials.services import undo
from serials.services.binding import bind_volume, unbind_volume
from serials.services.corrections import correct_piece
from serials.services.items import clear_labels, set_process_status
from serials.services.lateness import gather_evidence
from serials.services.records import CLAIMS, MANY_PIECES, PIECES, SUBSCRIPTIONS
from serials.tables import PieceTable

from .cautions import caution_page

MOST_LABELS = 1000


class Pieces(Listing):
    name = "pieces"
    title = _("All issues")
    table = PieceTable
    filterset = PieceFilter
    order = ["expected_date"]
    export_order = ["pk"]
    columns = (
        "id",
        "title=subscription.title",
        "issn=subscription.title.issn",
        "branch=subscription.branch",
        "copy=subscription.copy",
        "vendor",
        "kind=issue.kind",
        "issue",
        "issue_date=issue.cover_date",
        "expected_date",
        "state",
        "received_date",
        "received_by",
        "workstation",
        "claims=claim_count",
        "last_claim_date",
        "next_claim_date",
        "promised_date",
        "barcode",
        "process_status",
        "duplicates",
        "note",
        "public_note",
    )
    actions = [Link(_("Set process status"), "process_status"), Link(_("Print labels"), "labels_print")]
    empty = _("No issues yet. They appear once a subscription's title has a pattern.")

    def filtered(self) -> QuerySet:
        rows = super().filtered()
        # True of every issue. It makes SQLite walk the issues in order, where it would sort all the pieces.
        return rows.filter(issue__sort_key__gte="") if self.query.get("sort") in ("issue", "-issue") else rows

    def rows(self) -> QuerySet:
        return MANY_PIECES.all()


class Labels(Listing):
    title = _("Labels waiting for a sheet")
    table = PieceTable
    filterset = OfSubscriptionFilter
    links = [Link(_("Print all"), "labels_print")]
    actions = [Link(_("Take off the queue"), "labels_clear")]
    empty = _("No label is waiting. Labels queue here when the library's label size is a sheet.")

    def rows(self) -> QuerySet:
        return MANY_PIECES.filter(label_queued=True)


@page(*ANYONE)
def show_piece(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    if piece.claimable:
        gather_evidence([piece])
    return render(
        request, "serials/piece.html", {"record": piece, "claims": CLAIMS.filter(piece=piece).order_by("sequence")}
    )


@page(Role.RECEIVING)
def edit_piece(request: HttpRequest, pk: int) -> HttpResponse:
    actions = []

    def save(form: PieceForm) -> None:
        actions.append(correct_piece(form.instance, form.cleaned_data["log_note"]))

    return edit_page(
        request, PieceForm, fetch(PIECES, pk), save, lambda piece: f"{reverse('desk')}?done={actions[0].pk}"
    )


@action(Role.RECEIVING)
def unreceive(request: HttpRequest, pk: int) -> HttpResponse:
    piece = fetch(PIECES, pk)
    if caution := caution_page(request, [pk]):
        return caution
    undo.unreceive(piece)
    return done(request, _("The receipt of {issue} is undone.").format(issue=piece), piece.subscription)


@action(Role.RECEIVING)
def process_status(request: HttpRequest) -> HttpResponse:
    ids = Pieces.selected(request)

    def save(data: dict[str, Any]) -> HttpResponse:
        do_what_can_be_done(request, PIECES, ids, lambda some: set_process_status(some, **data))
        return done(request, _("Process status set."))

    return form_page(request, ProcessStatusForm(submitted(request)), save, _("Set process status"), ids=ids)


@page(Role.RECEIVING)
def print_labels(request: HttpRequest) -> HttpResponse:
    ids = Pieces.selected(request) if request.method == "POST" else keys_in(request.GET)
    wanted = visible(MANY_PIECES.filter(pk__in=ids) if ids else Labels().rows())
    pieces = list(wanted.order_by("pk")[:MOST_LABELS])
    left_out = wanted.count() - len(pieces)
    size = request.GET["size"] if request.GET.get("size") in LABEL_SIZES else Library.current().label_size
    per_sheet = LABEL_SIZES[size].per_sheet
    used_cells = (number_in(request.GET, "skip") or 0) % per_sheet
    cells = [None] * used_cells + pieces
    context = {
        "sheets": [cells[start : start + per_sheet] for start in range(0, len(cells), per_sheet)],
        "size": size,
        "left_out": left_out,
        "sizes": LABEL_SIZES,
        "ids": ",".join(str(piece.pk) for piece in pieces),
        "queued": any(piece.label_queued for piece in pieces),
    }
    # The desk prints a roll label from a hidden frame.
    response = render(request, "serials/labels.html", context)
    response["X-Frame-Options"] = "SAMEORIGIN"
    return response


@action(Role.RECEIVING)
def take_labels_off(request: HttpRequest) -> HttpResponse:
    clear_labels(Labels.selected(request))
    return done(request, _("Taken off the queue."), "labels")


@page(Role.RECEIVING)
def bind(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(SUBSCRIPTIONS, pk)
    loose = Piece.objects.filter(subscription=subscription, volume=None).exclude(state=State.COMBINED)
    form = BindForm(submitted(request), loose.select_related("issue").order_by("issue__kind", "issue__sort_key"))

    def save(data: dict[str, Any]) -> HttpResponse:
        return done(request, _("Bound. Print the slip to go with it."), bind_volume(**data))

    return form_page(request, form, save, _("Bind a volume"), intro=subscription, submit=_("Bind"))


@page(*ANYONE)
def show_volume(request: HttpRequest, pk: int) -> HttpResponse:
    volume = fetch(BoundVolume, pk)
    pieces = volume.pieces.select_related("issue").order_by("issue__sort_key")
    return render(request, "serials/volume.html", {"record": volume, "pieces": pieces})


@action(Role.RECEIVING)
def unbind(request: HttpRequest, pk: int) -> HttpResponse:
    subscription = fetch(BoundVolume, pk).subscription
    unbind_volume(pk)
    return done(request, _("The volume is taken apart."), subscription)
