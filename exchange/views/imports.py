"""Upload, preview, confirm."""

import io
import re
import zipfile
from datetime import timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import WRITERS, Role, action, fetch, has_role, page
from core.actor import current_actor
from core.errors import Refusal
from core.listings import EXPORTS
from core.pages import form_page, submitted
from core.pdf import file_response
from exchange.exporters.aleph import export_aleph
from exchange.exporters.marc import marc_chunks
from exchange.forms import OptionsForm, UploadForm
from exchange.importers import SOURCES
from exchange.models import ImportJob
from exchange.report import Report
from exchange.tasks import work_on
from formats.sheets import XLSX_TYPE, xlsx_bytes
from formats.words import one_line

ROLES = {kind: source.roles for kind, source in SOURCES.items()}
_SILENCE = timedelta(minutes=2)
_OPTION = re.compile(r"--[a-z-]+( (dmy|mdy|[.,]|'[^']*'))?( or (--[a-z-]+ )?(mdy|,))?")


def _jobs() -> Any:
    jobs = ImportJob.objects.defer("content", "rejects")
    return jobs if has_role([]) else jobs.filter(user=current_actor().user_id)


def _require_all_branches() -> None:
    if current_actor().branch_ids is not None:
        raise Refusal(_("An import can touch any branch, so it is for staff who work for all of them."))


def _start(job: ImportJob) -> HttpResponse:
    transaction.on_commit(partial(work_on.enqueue, job.pk))
    return redirect(job)


@page(*WRITERS)
def overview(request: HttpRequest) -> HttpResponse:
    sources = [(f"import_{kind}", source) for kind, source in SOURCES.items() if has_role(ROLES[kind])]
    context = {"sources": sources, "jobs": _jobs().order_by("-pk")[:10], "lists": ", ".join(sorted(EXPORTS))}
    return render(request, "exchange/overview.html", context)


def upload_page(kind: str) -> Any:
    def upload(request: HttpRequest) -> HttpResponse:
        _require_all_branches()
        form, source = UploadForm(submitted(request), request.FILES or None, kind), SOURCES[kind]

        def save(data: dict[str, Any]) -> HttpResponse:
            file, user_id = data["file"], current_actor().user_id or 0
            return _start(
                ImportJob.objects.create(
                    kind=kind,
                    file_name=one_line(file.name),
                    content=file.read(),
                    options=form.options(),
                    user_id=user_id,
                )
            )

        title, intro = (
            _("Import: {name}").format(name=source.name),
            _("{about} Nothing is changed until you confirm the preview."),
        )
        context = {
            "intro": intro.format(about=source.about),
            "submit": _("Preview"),
            "template_for": source.sheet and kind,
        }
        return form_page(request, form, save, title, "exchange/upload.html", **context)

    return page(*ROLES[kind])(upload)


@page(*WRITERS)
def template(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in SOURCES or not (sheet := SOURCES[kind].sheet):
        raise Http404
    rows = [[column.name for column in sheet.columns], [column.example for column in sheet.columns]]
    return file_response(f"{kind}-template.xlsx", xlsx_bytes(rows), XLSX_TYPE)


@page(*WRITERS)
def show_job(request: HttpRequest, pk: int) -> HttpResponse:
    job = fetch(_jobs(), pk)
    if request.headers.get("HX-Request") and not job.busy:
        return HttpResponse(headers={"HX-Refresh": "true"})
    # Sorted, because the form knows a column by its place and PostgreSQL does not keep the order of JSON keys.
    headers = sorted({*job.options.get("columns", {}), *job.result.get("unknown", [])})
    form = OptionsForm(submitted(request), job.kind, headers, job.options)
    if form.is_valid() and _jobs().filter(pk=pk, state=job.State.PREVIEWED).update(
        state=job.State.PREVIEWING, options=form.options(), heard=timezone.now()
    ):
        return _start(job)
    for line in (*job.result.get("problems", []), *job.result.get("warnings", [])):
        line["message"] = _OPTION.sub(_("the options below"), line["message"])
    counts = [
        (word, job.result.get(key))
        for word, key in ((_("New"), "created"), (_("Changed"), "updated"), (_("Skipped"), "skipped"))
    ]
    context = {
        "job": job,
        "form": form,
        "counts": [
            (word, [(kind.replace("_", " "), n) for kind, n in found.items()]) for word, found in counts if found
        ],
        "changes": job.result.get("created") or job.result.get("updated"),
        "stalled": job.busy and timezone.now() - job.heard > _SILENCE,
    }
    return render(request, "exchange/job.html", context)


@action(*WRITERS)
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    """Also starts a job again that has stopped or fallen silent."""
    _require_all_branches()
    job = fetch(_jobs(), pk)
    if (
        not has_role(ROLES[job.kind])
        or job.state == job.State.DONE
        or (job.busy and timezone.now() - job.heard < _SILENCE)
    ):
        return redirect(job)
    state = job.State.RUNNING if job.state in (job.State.PREVIEWED, job.State.RUNNING) else job.State.PREVIEWING
    started = (
        _jobs().filter(pk=pk, state=job.state, heard=job.heard).update(state=state, progress=0, heard=timezone.now())
    )
    return _start(job) if started else redirect(job)


@page(*WRITERS)
def rejects(request: HttpRequest, pk: int) -> HttpResponse:
    return file_response("rejected-rows.csv", fetch(_jobs(), pk).rejects.encode("utf-8-sig"), "text/csv; charset=utf-8")


@page(Role.ADMINISTRATOR)
def download_aleph(request: HttpRequest) -> HttpResponse:
    report, output = Report("aleph"), io.BytesIO()
    with TemporaryDirectory() as folder, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        export_aleph(Path(folder), report)
        for path in sorted(Path(folder).iterdir()):
            archive.write(path, path.name)
        archive.writestr(
            "report.txt",
            "\n".join([report.counts(), *("{file}, line {line}: {message}".format(**one) for one in report.warnings)]),
        )
    return file_response(f"aleph-{timezone.localdate()}.zip", output.getvalue(), "application/zip")


@page(Role.ADMINISTRATOR)
def download_marc(request: HttpRequest) -> HttpResponseBase:
    headers = {"Content-Disposition": f'attachment; filename="holdings-{timezone.localdate()}.xml"'}
    return StreamingHttpResponse(marc_chunks(Report("marc"), xml=True), "application/marcxml+xml", headers=headers)
