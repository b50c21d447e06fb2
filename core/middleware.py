"""Finds who is behind each request and what they may open."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User
from django.core.exceptions import BadRequest, PermissionDenied
from django.db import DataError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from core.pages import HtmxRequest
from formats.errors import FormatError

from .access import has_role
from .actor import Actor, acting_as
from .errors import Refusal
from .pages import came_from
from .rights import actor_of

_OUT_OF_RANGE = "22003"  # PostgreSQL's code
NOT_SIGNED_IN = "not signed in"
"""A role that opens nothing. With no role at all, a visitor would count as a script."""


class StaffBackend(ModelBackend):
    """Loads a user's roles in the same query as the user."""

    def get_user(self, user_id: Any) -> User | None:
        return User.objects.select_related("staff").filter(pk=user_id, is_active=True).first()


def actor_for(request: HttpRequest) -> Actor:
    user = request.user
    if not isinstance(user, User):
        return Actor("nobody", roles=frozenset({NOT_SIGNED_IN}), branch_ids=frozenset())
    return actor_of(user, request.session.get("workstation") or request.META.get("REMOTE_ADDR", ""))


def _is_too_large_a_number(error: Exception) -> bool:
    if isinstance(error, OverflowError):
        return "SQLite INTEGER" in str(error)
    return isinstance(error, DataError) and getattr(error.__cause__, "sqlstate", "") == _OUT_OF_RANGE


class StaffMiddleware:
    """Names the actor, checks the role, and turns a refusal into a message."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest  # PostgreSQL cannot compare such text
        with acting_as(actor_for(request)):
            response = self.get_response(request)
        response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    def process_view(self, request: HttpRequest, view: Any, *arguments: Any) -> None:
        if getattr(view, "login_required", True) and not (hasattr(view, "roles") and has_role(view.roles)):
            raise PermissionDenied

    def process_exception(self, request: HtmxRequest, error: Exception) -> HttpResponse | None:
        if _is_too_large_a_number(error):
            error = Refusal(_("A number in that request is too large to be any record's."))
        if not isinstance(error, Refusal | FormatError):
            return None
        if request.method != "POST":
            return render(request, "core/refused.html", {"cause": error, "back": came_from(request)}, status=409)
        messages.error(request, str(error))
        if request.htmx:
            return HttpResponseClientRefresh()
        return redirect(came_from(request))
