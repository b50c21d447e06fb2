"""Which language a person gets: their own choice, or else the browser's, or else the library's."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.translation.trans_real import parse_accept_lang_header

LANGUAGES = {"en": "English", "de": "Deutsch", "fr": "Français", "es": "Español"}
"""Each under its own name, so that it can be found from any other."""
COOKIE = "language"


def english() -> AbstractContextManager[None]:
    """For what programs read, and for what is stored."""
    return translation.override(settings.LANGUAGE_CODE)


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


class LanguageMiddleware:
    """A file that is streamed is written after this has ended, and so in English."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        language = settings.LANGUAGE_CODE if request.path_info.startswith("/api/") else language_for(request)
        with translation.override(language):
            response = self.get_response(request)
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        return response
