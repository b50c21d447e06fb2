"""Imports started from a page run in the worker."""

from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.db.models import QuerySet
from django.utils import translation
from django_tasks import task

from core.actor import Actor, acting_as
from core.progress import progress_in
from core.trials import trial

from .importers import run_import
from .models import ImportJob
from .report import Report

LINES_KEPT = 200


def _run(job: ImportJob, rows: QuerySet[ImportJob]) -> Report:
    is_a_preview = job.state == ImportJob.State.PREVIEWING
    actor = Actor(job.user.get_username(), user_id=job.user_id)
    with TemporaryDirectory() as folder, acting_as(actor), progress_in(rows) as progress:
        report = Report(job.file_name, progress)
        suffix = "".join(char for char in Path(job.file_name).suffix[:10] if char.isalnum() or char == ".")
        path = Path(folder, f"upload{suffix}")
        path.write_bytes(job.content)
        job.content = b""
        with trial() if is_a_preview else nullcontext():
            run_import(job.kind, path, report, job.options)
    return report


@task()
def work_on(job_id: int, language: str = "") -> None:
    """The preview is the import itself, rolled back, so the two cannot differ."""
    with translation.override(language or settings.LANGUAGE_CODE):
        _work_on(job_id)


def _work_on(job_id: int) -> None:
    rows = ImportJob.objects.filter(pk=job_id)
    job = rows.first()
    if not job or not job.busy:
        return
    try:
        report = _run(job, rows)
    except Exception:
        rows.update(state=ImportJob.State.FAILED)
        raise
    result = report.as_json()
    result |= {f"{name}_count": len(result[name]) for name in ("problems", "warnings")}
    result |= {
        "problems": report.problems[:LINES_KEPT],
        "warnings": report.warnings[:LINES_KEPT],
        "rejected_count": len(report.rejected),
        "unknown": list(report.unknown_headers),
    }
    rejects = "".join(report.rejects_csv()) if report.rejected else ""
    if job.state == ImportJob.State.PREVIEWING:
        rows.update(result=result, rejects=rejects, progress=100, state=ImportJob.State.PREVIEWED)
    else:
        rows.update(result=result, rejects=rejects, progress=100, state=ImportJob.State.DONE, content=b"")
