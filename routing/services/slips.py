from collections.abc import Iterable

from barcode import Code128
from django.utils.formats import localize
from django.utils.translation import gettext as _

from core.batches import batches
from core.models import Library
from core.pdf import render_pdf
from routing.models import Round


def slips_pdf(rounds: Iterable[Round]) -> bytes:
    library = Library.current()
    slips = [
        {
            "title": way.piece.subscription.title,
            "issue": f"{way.piece} · {way.piece.subscription.copy_name}",
            "stops": [
                [stop.reader, stop.reader.department, localize(stop.pass_on_by or "")] for stop in way.stops.all()
            ],
            "foot": _("Then return it to {library}").format(library=library)
            + (f", {localize(way.due)}" if way.due else ""),
            "leader": _("Leader: {leader}").format(leader=way.leader) if way.leader else "",
            "note": way.note,
            "code": way.code,
            "bars": Code128(way.code).build()[0],
        }
        for way in rounds
    ]
    head = {
        "paper": library.paper,
        "headings": [_("Reader"), _("Pass on by"), _("Initials")],
        "name": _("Routing slip"),
    }
    return render_pdf("slips.typ", [{**head, "slips": part} for part in batches(slips, 100)])
