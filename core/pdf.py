"""Makes PDF reports and sends files to the browser."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.utils import timezone
from django.utils.formats import localize
from django.utils.http import content_disposition_header

from formats.typesetting import first_page_as_png, typeset_parts

from .batches import batches
from .errors import Text
from .models import Library

ROWS_IN_A_PART = 700  # Typst's memory grows with the rows of a table


def pdf_template(name: str) -> Path:
    return Path(settings.ASSETS, "templates", "pdf", name)


def render_pdf(template: str, parts: list[Any]) -> bytes:
    return typeset_parts(pdf_template(template), parts)


def render_first_page(template: str, data: Any) -> bytes:
    """As a PNG picture."""
    return first_page_as_png(pdf_template(template), data)


def report_pdf(
    title: Text, columns: Sequence[tuple[Text, int]], rows: Sequence[Sequence[object]], subtitle: str = ""
) -> bytes:
    """A plain table on landscape pages. A column is its heading and its share of the width."""
    library = Library.current()
    head = {"title": title, "subtitle": subtitle, "library": library.name, "paper": library.paper, "columns": columns}
    head["date"] = str(localize(timezone.localdate()))
    cells = [["" if value is None else str(localize(value)) for value in row] for row in rows]
    parts = list(batches(cells, ROWS_IN_A_PART)) or [[]]
    numbered = [{**head, "rows": part, "part": n if len(parts) > 1 else 0} for n, part in enumerate(parts, 1)]
    return render_pdf("report.typ", numbered)


def file_response(name: str, content: bytes, content_type: str = "application/pdf") -> HttpResponse:
    disposition = content_disposition_header(content_type != "application/pdf", name)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})
