"""Hands a long run from a page to the worker, and shows how it goes."""

import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh
from django_tasks import task

from formats.errors import FormatError

from .access import ANYONE, fetch, page
from .actor import Actor, acting_as, current_actor
from .errors import Refusal
from .models import LongRun
from .pages import HtmxRequest
from .progress import progress_in

_LOOKS = 15
_PAUSE = 0.2  # seconds


class Ending(NamedTuple):
    report: str
    leads_to: str = ""


def _actor_from(stored: dict[str, Any]) -> Actor:
    branch_ids = None if stored["branch_ids"] is None else frozenset(stored["branch_ids"])
    return Actor(stored["name"], stored["workstation"], branch_ids=branch_ids)


@task()
def run_in_the_worker(run_id: int, function: str, arguments: list[Any], actor: dict[str, Any]) -> None:
    """The page has checked the person's role. Their name is for the log, and their branches still hold."""
    with translation.override(actor.get("language", settings.LANGUAGE_CODE)):
        _run(run_id, function, arguments, actor)


def _run(run_id: int, function: str, arguments: list[Any], actor: dict[str, Any]) -> None:
    rows = LongRun.objects.filter(pk=run_id)
    try:
        with acting_as(_actor_from(actor)), progress_in(rows) as progress:
            ending = import_string(function)(progress, *arguments)
    except (Refusal, FormatError) as refusal:
        rows.update(ended=True, failed=True, report=str(refusal))
    except Exception:
        rows.update(ended=True, failed=True, report=_("It stopped on a fault of ours. The server's log has the cause."))
        raise
    else:
        rows.update(ended=True, report=ending.report, leads_to=ending.leads_to or rows.get().leads_to)


def _after(request: HttpRequest, run: LongRun) -> HttpResponse:
    messages.add_message(request, messages.ERROR if run.failed else messages.SUCCESS, run.report)
    return redirect(run.leads_to)


def start_long_run(
    request: HttpRequest, name: str, back: str, function: Callable[..., Ending], *arguments: Any
) -> HttpResponse:
    """`function` gets a `Progress` and the arguments, which must fit JSON. A run that ends at once shows no bar."""
    actor = current_actor()
    run = LongRun.objects.create(name=name, user_id=actor.user_id or 0, leads_to=back)
    who = asdict(actor) | {"roles": None, "branch_ids": None if actor.branch_ids is None else list(actor.branch_ids)}
    who["language"] = translation.get_language()
    run_in_the_worker.enqueue(run.pk, f"{function.__module__}.{function.__name__}", list(arguments), who)
    for _look in range(_LOOKS):
        run.refresh_from_db()
        if run.ended:
            return _after(request, run)
        time.sleep(_PAUSE)
    return redirect(run)


@page(*ANYONE)
def show_long_run(request: HtmxRequest, pk: int) -> HttpResponse:
    run = fetch(LongRun.objects.filter(user=current_actor().user_id), pk)
    if not run.ended:
        return render(request, "core/long_run.html", {"run": run, "title": run.name})
    return HttpResponseClientRefresh() if request.htmx else _after(request, run)
