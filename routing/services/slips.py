"""Routing slips as a PDF."""

from collections.abc import Iterable

from barcode import Code128
from django.utils.formats import localize
from django.utils.translation import gettext as _

from core.batches import batches
from core.models import Library
from core.pdf import render_pdf
from routing.models import Round

MOST_ON_A_SHORT_SLIP = 12
"""With more readers, each gets one line, so that thirty fit a page."""
_SLIPS_IN_A_PART = 100


def _slip(routing_round: Round, library: Library) -> dict[str, object]:
    piece = routing_round.piece
    on_it = routing_round.on_the_slip
    is_long = len(on_it) > MOST_ON_A_SHORT_SLIP
    stops = [
        [stop.reader, stop.reader.room if is_long else stop.reader.whereabouts, localize(stop.pass_on_by or "")]
        for stop in on_it
    ]
    about = (piece.in_words, piece.subscription.copy_name, routing_round.name, routing_round.place_in_the_trip)
    foot = _("Then return it to {library}").format(library=library)
    if routing_round.due:
        foot += f", {localize(routing_round.due)}"
    return {
        "title": piece.subscription.title,
        "issue": " · ".join(filter(None, about)),
        "long": is_long,
        "stops": stops,
        "foot": foot,
        "leader": _("Leader: {leader}").format(leader=routing_round.leader) if routing_round.leader else "",
        "note": routing_round.note,
        "code": routing_round.code,
        "bars": Code128(routing_round.code).build()[0],
    }


def slips_pdf(rounds: Iterable[Round]) -> bytes:
    library = Library.current()
    slips = [_slip(routing_round, library) for routing_round in rounds]
    head = {
        "paper": library.paper,
        "headings": [_("Reader"), _("Pass on by"), _("Initials")],
        "name": _("Routing slip"),
    }
    return render_pdf("slips.typ", [{**head, "slips": part} for part in batches(slips, _SLIPS_IN_A_PART)])
