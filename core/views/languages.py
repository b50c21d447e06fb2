"""Choosing a language."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from core.languages import COOKIE, LANGUAGES, store_language
from core.pages import came_from

_A_YEAR = 365 * 86400


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    language = request.POST.get("language", "")
    if language not in LANGUAGES:
        raise BadRequest
    response = redirect(came_from(request) or "/")
    if isinstance(request.user, User):
        store_language(request.user, language)
    else:
        response.set_cookie(COOKIE, language, _A_YEAR, secure=settings.BEHIND_PROXY, httponly=True, samesite="Lax")
    return response
