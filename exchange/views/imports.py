"""Upload, preview, confirm."""

import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_htmx.http import HttpResponseClientRefresh

from core.access import WRITERS, Role, action, fetch, has_role, page
from core.english import english
from core.listings import EXPORTS
from core.pages import HtmxRequest, form_page, submitted
from core.pdf import file_response
from exchange import jobs
from exchange.count_names import count_name
from exchange.exporters.aleph import export_aleph
from exchange.exporters.marc import marc_chunks
from exchange.forms import OptionsForm, UploadForm
from exchange.importers import SOURCES
from exchange.report import Report
from formats.sheets import XLSX_TYPE, xlsx_bytes

ROLES = {kind: source.roles for kind, source in SOURCES.items()}
# Where to look after an import: each list's name and route.
_SUBSCRIPTIONS = [(gettext_lazy("Subscriptions"), "subscriptions"), (gettext_lazy("Check in"), "desk")]
_LISTS_FILLED = {
    "vendors": [(gettext_lazy("Vendors"), "vendors")],
    "orders": [(gettext_lazy("Orders"), "orders")],
    "readers": [(gettext_lazy("Readers"), "readers")],
    "memberships": [(gettext_lazy("Routing lists"), "routing_lists")],
    "edi": [(gettext_lazy("Invoices"), "invoices"), (gettext_lazy("EDI replies"), "edi_replies")],
}
_OPTION = re.compile(r"--[a-z-]+( (dmy|mdy|[.,]|'[^']*'))?( (?:or|oder|ou|o) (--[a-z-]+ )?(mdy|,))?")


@page(*WRITERS)
def overview(request: HttpRequest) -> HttpResponse:
    sources = [(f"import_{kind}", source) for kind, source in SOURCES.items() if has_role(ROLES[kind])]
    context = {"sources": sources, "jobs": jobs.own_jobs().order_by("-pk")[:10], "lists": ", ".join(sorted(EXPORTS))}
    return render(request, "exchange/overview.html", context)


def upload_page(kind: str) -> Callable[[HttpRequest], HttpResponse]:
    """The view that takes one kind of file."""
    source = SOURCES[kind]

    @page(*source.roles)
    def upload(request: HttpRequest) -> HttpResponse:
        jobs.require_all_branches()
        form = UploadForm(submitted(request), request.FILES or None, kind)

        def save(data: dict[str, Any]) -> HttpResponse:
            file = data["file"]
            return redirect(jobs.start_preview(kind, file.name, file.read(), form.options()))

        title = _("Import: {name}").format(name=source.name)
        context = {
            "intro": _("{about} Nothing is changed until you confirm the preview.").format(about=source.about),
            "submit": _("Preview"),
            "template_for": source.sheet and kind,
        }
        return form_page(request, form, save, title, "exchange/upload.html", **context)

    return upload


@page(*WRITERS)
def template(request: HttpRequest, kind: str) -> HttpResponse:
    """Sends a spreadsheet with an import's headers and one example row."""
    sheet = SOURCES[kind].sheet if kind in SOURCES else None
    if not sheet:
        raise Http404
    rows = [[column.name for column in sheet.columns], [column.example for column in sheet.columns]]
    return file_response(f"{kind}-template.xlsx", xlsx_bytes(rows), XLSX_TYPE)


def _counts(result: dict[str, Any]) -> list[tuple[str, list[tuple[str, int]]]]:
    counts = []
    for word, key in ((_("New"), "created"), (_("Changed"), "updated"), (_("Skipped"), "skipped")):
        found = result.get(key)
        if found:
            counts.append((word, [(count_name(kind), number) for kind, number in found.items()]))
    return counts


@page(*WRITERS)
def show_job(request: HtmxRequest, pk: int) -> HttpResponse:
    job = fetch(jobs.own_jobs(), pk)
    if request.htmx and not job.busy:
        return HttpResponseClientRefresh()
    # Sorted, because the form knows a column by its place and PostgreSQL does not keep the order of JSON keys.
    headers = sorted({*job.options.get("columns", {}), *job.result.get("unknown", [])})
    form = OptionsForm(submitted(request), job.kind, headers, job.options)
    if form.is_valid() and jobs.preview_again(job, form.options()):
        return redirect(job)
    for line in (*job.result.get("problems", []), *job.result.get("warnings", [])):
        line["message"] = _OPTION.sub(_("the options below"), line["message"])
    context = {
        "job": job,
        "form": form,
        "counts": _counts(job.result),
        "changes": job.result.get("created") or job.result.get("updated"),
        "stalled": job.stalled,
        "lists": _LISTS_FILLED.get(job.kind, _SUBSCRIPTIONS),
    }
    return render(request, "exchange/job.html", context)


@action(*WRITERS)
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    job = fetch(jobs.own_jobs(), pk)
    jobs.go_on(job)
    return redirect(job)


@page(*WRITERS)
def rejects(request: HttpRequest, pk: int) -> HttpResponse:
    return file_response(
        "rejected-rows.csv", fetch(jobs.own_jobs(), pk).rejects.encode("utf-8-sig"), "text/csv; charset=utf-8"
    )


@page(Role.ADMINISTRATOR)
def download_aleph(request: HttpRequest) -> HttpResponse:
    report = Report("aleph")
    output = io.BytesIO()
    with english(), TemporaryDirectory() as folder, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        export_aleph(Path(folder), report)
        for path in sorted(Path(folder).iterdir()):
            archive.write(path, path.name)
        warnings = ["{file}, line {line}: {message}".format(**warning) for warning in report.warnings]
        archive.writestr("report.txt", "\n".join([report.counts(), *warnings]))
    return file_response(f"aleph-{timezone.localdate()}.zip", output.getvalue(), "application/zip")


@page(Role.ADMINISTRATOR)
def download_marc(request: HttpRequest) -> HttpResponseBase:
    headers = {"Content-Disposition": f'attachment; filename="holdings-{timezone.localdate()}.xml"'}
    return StreamingHttpResponse(marc_chunks(Report("marc"), xml=True), "application/marcxml+xml", headers=headers)
