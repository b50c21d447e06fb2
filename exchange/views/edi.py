"""Pages for vendors' EDI replies."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Invoice
from core import tables
from core.access import CORRESPONDENTS, action, fetch, page, visible
from core.listings import Link, Listing
from core.pages import done, form_page, submitted
from exchange.forms import MatchForm
from exchange.models import EdiResponse
from exchange.references import fill_references
from exchange.responses import open_claims, settle_response

CLAIMS_OFFERED = 200


class ResponseTable(tables.Table):
    date = tables.DayColumn(_("Date"))
    vendor = tables.TextColumn(_("Vendor"))
    about = tables.TextColumn(_("About"), orderable=False, linkify=("edi_reply", {"pk": tables.A("pk")}))
    text = tables.TextColumn(_("Reply"), orderable=False)
    promised = tables.DayColumn(_("Promised by"))


class WaitingResponses(Listing):
    title = _("EDI replies that match no claim")
    table = ResponseTable
    roles = CORRESPONDENTS
    links = [Link(_("Import EDI"), "import_edi")]
    empty = _("None is waiting. Replies that match a claim go straight to it, and raise a message.")

    def rows(self) -> QuerySet:
        return EdiResponse.objects.filter(waiting=True).select_related("vendor")


@page(*CORRESPONDENTS)
def match(request: HttpRequest, pk: int) -> HttpResponse:
    response = fetch(EdiResponse, pk)
    serial, orders = (visible(rows).order_by("-pk")[:CLAIMS_OFFERED] for rows in open_claims(response.vendor))
    claims = {f"C{claim.pk}": (claim, f"{claim.piece.subscription}: {claim.piece}") for claim in serial}
    claims |= {f"O{claim.pk}": (claim, f"{claim.order.title}: {claim}") for claim in orders}

    def save(data: dict[str, Any]) -> HttpResponse:
        settle_response(pk, claims[data["claim"]][0] if data["claim"] else None)
        return done(request, _("The reply is dealt with."), "edi_replies")

    labels = {key: label for key, (_claim, label) in claims.items()}
    by_label = dict(sorted(labels.items(), key=lambda pair: pair[1]))
    form = MatchForm(submitted(request), by_label)
    return form_page(request, form, save, _("Match a reply"), intro=f"{response.about}: {response.text}")


@action(*CORRESPONDENTS)
def take_references(request: HttpRequest, pk: int) -> HttpResponse:
    count = fill_references(fetch(Invoice, pk))
    return done(request, _("Subscription numbers filled in: {count}.").format(count=count))
