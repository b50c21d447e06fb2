"""Downloads of the public holdings, for a catalogue or a knowledge base."""

from django import forms
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import WRITERS, page
from core.errors import Refusal
from exchange.exporters.kbart import kbart_lines
from exchange.exporters.marc_summary import summary_chunks
from exchange.report import Report
from formats.limits import PLAUSIBLE_YEARS


def _as_a_file(stem: str, suffix: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{stem}-{timezone.localdate()}.{suffix}"'}


@page(*WRITERS)
def download_summary(request: HttpRequest) -> HttpResponseBase:
    """These two hold only what the public may see, so they are not kept to the user's branches."""
    try:
        since = forms.DateField(required=False).clean(request.GET.get("changed_since"))
    except forms.ValidationError:
        raise Refusal(_("That is not a date.")) from None
    if since and since.year not in PLAUSIBLE_YEARS:
        raise Refusal(_("Check the year."))
    xml = "mrc" not in request.GET
    chunks = summary_chunks(Report("marc"), xml, since)
    media_type = "application/marcxml+xml" if xml else "application/marc"
    return StreamingHttpResponse(chunks, media_type, headers=_as_a_file("summary-holdings", "xml" if xml else "mrc"))


@page(*WRITERS)
def download_kbart(request: HttpRequest) -> HttpResponseBase:
    media_type = "text/tab-separated-values; charset=utf-8"
    return StreamingHttpResponse(kbart_lines(Report("KBART")), media_type, headers=_as_a_file("kbart", "txt"))
