"""The states of an import that was started from a page: checked, waiting, running, done or stopped.

Each step changes the state only if it is still the one that was read, so a second click starts nothing.
"""

from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.access import Role, has_role
from core.actor import current_actor
from core.errors import Refusal
from core.rights import require_role
from formats.words import one_line

from .importers import SOURCES
from .models import ImportJob
from .tasks import work_on

State = ImportJob.State


def own_jobs() -> QuerySet[ImportJob]:
    """The user's own jobs, or everyone's for an administrator."""
    jobs = ImportJob.objects.defer("content", "rejects")
    if has_role([Role.ADMINISTRATOR]):
        return jobs
    return jobs.filter(user=current_actor().user_id)


def require_all_branches() -> None:
    if current_actor().branch_ids is not None:
        raise Refusal(_("An import can touch any branch, so it is for staff who work for all of them."))


def _hand_to_worker(job: ImportJob) -> None:
    transaction.on_commit(partial(work_on.enqueue, job.pk, get_language() or ""))


def start_preview(kind: str, file_name: str, content: bytes, options: dict[str, Any]) -> ImportJob:
    require_role(*SOURCES[kind].roles)
    require_all_branches()
    job = ImportJob.objects.create(
        kind=kind,
        file_name=one_line(file_name),
        content=content,
        options=options,
        user_id=current_actor().user_id or 0,
    )
    _hand_to_worker(job)
    return job


def preview_again(job: ImportJob, options: dict[str, Any]) -> bool:
    """Returns False if the job is not waiting to be confirmed."""
    waiting = own_jobs().filter(pk=job.pk, state=State.PREVIEWED)
    if not waiting.update(state=State.PREVIEWING, options=options, heard=timezone.now()):
        return False
    _hand_to_worker(job)
    return True


def go_on(job: ImportJob) -> None:
    """Imports what was previewed, or starts a job again that has stopped or fallen silent."""
    require_all_branches()
    at_work = job.busy and not job.stalled
    if at_work or job.state == State.DONE or not has_role(SOURCES[job.kind].roles):
        return
    if job.state in (State.PREVIEWED, State.RUNNING):
        state = State.RUNNING
    else:
        state = State.PREVIEWING
    unchanged = own_jobs().filter(pk=job.pk, state=job.state, heard=job.heard)
    if unchanged.update(state=state, progress=0, heard=timezone.now()):
        _hand_to_worker(job)
