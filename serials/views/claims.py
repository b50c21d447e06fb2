"""The pages for late issues, the claim run, and the claims that were made."""

from typing import Any

from django.db.models import Count, Min, Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Letter, Vendor
from acquisitions.models.letters import WAITING
from acquisitions.services.letters import Claimed, Line
from acquisitions.tasks import post_letters
from acquisitions.views.claiming import PreviewLine, finish_run, lines_kept, preview_page, reply_page, send_previewed
from core.access import ANYONE, CORRESPONDENTS, WRITERS, Role, action, fetch, page, visible
from core.counts import capped_count
from core.listings import Link, Listing
from core.long_runs import Ending, start_long_run
from core.models import Library
from core.names import names_in
from core.pages import done, edit_page, form_page, number_in, submitted
from core.partly import do_what_can_be_done
from core.pdf import file_response, report_pdf
from core.progress import Progress
from serials.filters import ClaimFilter, LateFilter
from serials.forms.issues import AlterClaimForm, ClaimForm, NoteForm
from serials.models import Claim, Piece, State
from serials.services import claim_replies
from serials.services import claims as service
from serials.services.claim_letters import draft_letters
from serials.services.claim_run import run_claims
from serials.services.corrections import buy_again, give_up
from serials.services.expecting import top_up
from serials.services.lateness import Queue, count_waiting, gather_evidence, queued
from serials.services.records import CLAIMS, MANY_PIECES, PIECES
from serials.services.supply import with_vendor
from serials.services.vendor_changes import move_to_present_vendor
from serials.tables import ClaimTable, LateTable

from .pieces import Pieces

VENDORS_SHOWN = 100
MOST_CLAIMED_IN_A_PAGE = 1000
SHELF_ORDER = (
    "subscription__branch__name",
    "subscription__unbound_location",
    "subscription__call_number",
    "subscription__title__sort_name",
    "subscription",
    "issue__sort_key",
)


class LateIssues(Listing):
    name = "late"
    title = _("Late issues")
    table = LateTable
    filterset = LateFilter
    order = ["expected_date"]
    columns = (*names_in(Pieces.columns), "claim_deadline")
    actions = [
        Link(_("Claim now"), "pieces_claim"),
        Link(_("Give up"), "pieces_give_up"),
        Link(_("Move to the present vendor"), "pieces_move"),
    ]
    empty = _("Nothing is late.")
    template = "serials/late.html"

    def rows(self) -> QuerySet:
        return MANY_PIECES.all()

    def prepare(self) -> None:
        top_up()

    def decorate(self, records: list[Any]) -> None:
        gather_evidence(records)

    def decorate_export(self, records: list[Any]) -> None:
        """The export has no evidence column."""


class Claims(Listing):
    name = "claims"
    title = _("Claims made")
    table = ClaimTable
    filterset = ClaimFilter
    order = ["-pk"]
    columns = (
        "title=piece.subscription.title",
        "issn=piece.subscription.title.issn",
        "branch=piece.subscription.branch",
        "copy=piece.subscription.copy",
        "vendor=addressee",
        "issue=piece.issue",
        "issue_date=piece.issue.cover_date",
        "sequence",
        "date",
        "reason",
        "text",
        "reply",
        "reply_date",
        "letter",
        "letter_state=letter.state",
        "earlier_replies=earlier_replies_in_words",
    )
    empty = _("Nothing has been claimed yet. Start with the claim run.")

    def rows(self) -> QuerySet:
        return Claim.objects.prefetch_related(
            Prefetch("piece", PIECES.all()), Prefetch("letter", Letter.objects.defer("content"))
        )


@page(*ANYONE)
def claim_run(request: HttpRequest) -> HttpResponse:
    top_up()
    today = timezone.localdate()
    library = Library.current()
    due = with_vendor(queued(Queue.DUE, today, library)).values_list("vendor_key")
    counts = {pk: (count, oldest) for pk, count, oldest in due.annotate(Count("pk"), Min("expected_date"))}
    vendors = [(vendor, *counts[vendor.pk]) for vendor in Vendor.objects.filter(pk__in=counts)[:VENDORS_SHOWN]]
    total = sum(count for count, _oldest in counts.values())
    waiting, to_decide = count_waiting(today, library)
    context = {
        "vendors": vendors,
        "vendor_count": len(counts),
        "total": total,
        "review": waiting - to_decide - total,
        "decide": to_decide,
        "held": capped_count(visible(Letter.objects.filter(kind=Letter.Kind.SERIAL, left=None, state__in=WAITING))),
        "library": library,
    }
    return render(request, "serials/claim_run.html", context)


def _described(claimed: list[tuple[Any, Line]]) -> list[PreviewLine]:
    pieces = [piece for piece, _line in claimed]
    gather_evidence(pieces)
    answered = Claim.objects.filter(piece__in=pieces).exclude(reply="")
    replies = dict(answered.order_by("sequence").values_list("piece", "reply"))
    lines = []
    for piece, line in claimed:
        remarks = [*piece.evidence, piece.subscription.claim_note, piece.note]
        if piece.state == State.DAMAGED:
            remarks.insert(0, _("Arrived damaged"))
        if piece.pk in replies:
            remarks.append(_("Last reply: {text}").format(text=replies[piece.pk]))
        copy = piece.subscription.copy_name
        lines.append(PreviewLine(piece.pk, line.title, copy, piece, line.sequence, list(filter(None, remarks))))
    return lines


@page(Role.CLAIMS)
def preview(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    vendor_id = number_in(request.GET, "vendor")
    ids = set(service.due_pieces(today, fetch(Vendor, vendor_id) if vendor_id else None))
    if request.method == "POST":
        ids.intersection_update(lines_kept(request))
    return preview_page(request, draft_letters(MANY_PIECES.filter(pk__in=ids), today), _described, "claims_send")


def claim_in_the_worker(progress: Progress, ids: list[int]) -> Ending:
    result = run_claims(only=ids, progress=progress)
    post_letters(result.letters)
    report = _("Claims made: {claims}. Letters: {letters}.").format(
        claims=len(result.claims), letters=len(result.letters)
    )
    return Ending(report, result.letters[0].run.get_absolute_url() if result.letters else "")


@action(Role.CLAIMS)
def send(request: HttpRequest) -> HttpResponse:
    def claim(ids: list[int]) -> Claimed | HttpResponse:
        if len(ids) <= MOST_CLAIMED_IN_A_PAGE:
            return run_claims(only=ids)
        return start_long_run(request, str(_("Claim run")), reverse("claim_run"), claim_in_the_worker, ids)

    return send_previewed(request, PIECES, service.put_off_claims, claim, "claim_run")


def _chosen(request: HttpRequest, pk: int | None) -> list[int]:
    return [fetch(Piece, pk).pk] if pk else LateIssues.selected(request)


def _about(ids: list[int]) -> str:
    piece = fetch(PIECES, ids[0])
    if len(ids) > 1:
        return ""
    early = _("It is not due yet.") if piece.claimable and not piece.overdue else ""
    return f"{piece.subscription}: {piece}. {early} {piece.subscription.claim_note}"


@page(Role.CLAIMS, Role.RECEIVING)
def claim_by_hand(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = _chosen(request, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        number = data["format"].number if data["format"] else ""
        return finish_run(request, service.claim_pieces(ids, data["reason"], data["text"], number))

    form = ClaimForm(submitted(request))
    return form_page(request, form, save, _("Claim now"), ids=ids, intro=_about(ids), submit=_("Make the letter"))


@page(Role.CLAIMS)
def abandon(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    ids = _chosen(request, pk)

    def save(data: dict[str, Any]) -> HttpResponse:
        count = do_what_can_be_done(request, PIECES, ids, lambda some: give_up(some, data["note"]))
        return done(request, _("Given up: {count}. An issue can still be received if it turns up.").format(count=count))

    return form_page(
        request, NoteForm(submitted(request)), save, _("Give up"), ids=ids, intro=_about(ids), submit=_("Give up")
    )


@action(*WRITERS)
def move(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    count = do_what_can_be_done(request, PIECES, _chosen(request, pk), move_to_present_vendor)
    return done(request, _("Issues that the present vendor now owes: {count}.").format(count=count))


@action(*CORRESPONDENTS)
def buy(request: HttpRequest, pk: int) -> HttpResponse:
    return done(request, _("An order for this issue is open. Check it and send it."), buy_again(pk))


@page(Role.CLAIMS)
def reply(request: HttpRequest, pk: int) -> HttpResponse:
    return reply_page(request, fetch(CLAIMS, pk), [pk], claim_replies.answer_claims)


@page(Role.CLAIMS)
def alter(request: HttpRequest, pk: int) -> HttpResponse:
    def save(form: AlterClaimForm) -> None:
        claim_replies.alter_claim(form.instance, form.cleaned_data["log_note"])

    return edit_page(request, AlterClaimForm, fetch(Claim, pk), save)


@page(*ANYONE)
def shelf_check(request: HttpRequest) -> HttpResponse:
    """The late list in shelf order, to look on the shelves before claiming."""
    pieces = LateIssues(request.GET).filtered().order_by(*SHELF_ORDER)
    rows = []
    for piece in pieces:
        copy = piece.subscription
        rows.append(
            [
                copy.copy_name,
                copy.unbound_location,
                copy.call_number,
                copy.title,
                piece.in_words,
                piece.expected_date,
                "☐",
            ]
        )
    headings = (_("Copy"), _("Location"), _("Call number"), _("Title"), _("Issue"), _("Expected"), _("Found"))
    pdf = report_pdf(_("Shelf check"), list(zip(headings, (3, 3, 3, 7, 5, 3, 2), strict=True)), rows)
    return file_response("shelf-check.pdf", pdf)
