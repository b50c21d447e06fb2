"""Which language a person gets: their own choice, or else the browser's, or else the library's."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.translation.trans_real import parse_accept_lang_header

from .models import Staff

LANGUAGES = {"en": "English", "de": "Deutsch", "fr": "Français", "es": "Español"}
"""Each under its own name, so that it can be found from any other."""
COOKIE = "language"


def _without_region(code: str) -> str:
    return code.partition("-")[0]


def chosen_language(request: HttpRequest) -> str:
    """Empty until the person has chosen. The cookie holds a choice that was made without signing in."""
    stored = getattr(getattr(request.user, "staff", None), "language", "")
    return next((code for code in (stored, request.COOKIES.get(COOKIE, "")) if code in LANGUAGES), "")


def language_for(request: HttpRequest) -> str:
    accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
    wishes = [chosen_language(request), *(_without_region(code) for code, weight in accepted if weight)]
    wish = next((code for code in wishes if code in LANGUAGES), "")
    if wish in ("", _without_region(settings.LIBRARY_LANGUAGE)):
        return settings.LIBRARY_LANGUAGE  # whose region says how dates are written
    return settings.LANGUAGE_CODE if wish == "en" else wish


def active_language() -> str:
    """Without its region. For a page that is in none of ours, English, since that is what its words are."""
    code = _without_region(translation.get_language() or "en")
    return code if code in LANGUAGES else "en"


def store_language(user: User, language: str) -> None:
    Staff.objects.update_or_create(user=user, defaults={"language": language})


def _hand_over_cookie(request: HttpRequest, response: HttpResponse) -> None:
    """A choice on the sign-in page goes to the account, and not to the next person at the same desk."""
    if COOKIE in request.COOKIES and isinstance(request.user, User):
        if language := chosen_language(request):
            store_language(request.user, language)
        response.delete_cookie(COOKIE, samesite="Lax")


class LanguageMiddleware:
    """A file that is streamed is written after this has ended, and so in English."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        language = settings.LANGUAGE_CODE if request.path_info.startswith("/api/") else language_for(request)
        with translation.override(language):
            response = self.get_response(request)
        _hand_over_cookie(request, response)
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        return response
