"""Takes over from allauth once the provider has answered, so that none of allauth's pages or sign-ups is reached."""

from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from django.conf import settings
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponseRedirect
from django.urls import reverse

from core.views.accounts import remember_desk

from . import pages
from .services import Person, admit


def _person(answer: SocialLogin) -> Person:
    if not answer.email_addresses:
        return Person(answer.account.provider, answer.account.uid)
    address = answer.email_addresses[0]
    return Person(answer.account.provider, answer.account.uid, address.email, address.verified)


class Adapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> NoReturn:
        person, next_url = _person(sociallogin), sociallogin.state.get("next", "")
        user = admit(person)
        if not user:
            raise ImmediateHttpResponse(pages.not_admitted(request, person, next_url))
        login(request, user, "core.middleware.StaffBackend")
        response = HttpResponseRedirect(next_url or reverse(settings.LOGIN_REDIRECT_URL))
        remember_desk(request, response, sociallogin.state["data"]["desk"])
        raise ImmediateHttpResponse(response)

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: str | None = None,
        exception: Exception | None = None,
        extra_context: dict[str, Any] | None = None,
    ) -> NoReturn:
        state = (extra_context or {}).get("state", {})
        next_url = state.get("next", "")
        if request.GET.get("error") == "access_denied":  # some providers send this without the state
            raise ImmediateHttpResponse(pages.cancelled(request, next_url))
        if not state:
            raise ImmediateHttpResponse(pages.expired(request))
        raise ImmediateHttpResponse(pages.provider_failed(request, exception or request.GET.get("error"), next_url))
