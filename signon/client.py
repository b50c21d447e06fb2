"""allauth's OpenID Connect client, made from our settings.

It is slow to import, so views load it on first use. allauth would import a file named provider.py at start-up.
"""

from functools import cached_property
from typing import Any

from allauth.socialaccount import app_settings
from allauth.socialaccount.models import SocialApp
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from requests import RequestException

from .configuration import DISCOVERY, configured, is_safe_address

FAULTS = (OAuth2Error, RequestException)
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")


class Client(OpenIDConnectOAuth2Adapter):
    def get_provider(self) -> "Provider":
        return Provider(self.request)

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return request.build_absolute_uri(reverse("sign_on_return"))

    @cached_property
    def openid_config(self) -> dict[str, Any]:
        """allauth believes whatever the provider says of itself."""
        try:
            found = super().openid_config
            issuer, addresses = found["issuer"].rstrip("/"), [str(found[name]) for name in _ENDPOINTS]
        except (KeyError, TypeError, AttributeError) as error:
            raise OAuth2Error(f"The provider's description is incomplete: {error}") from error
        if issuer != configured().issuer:
            raise OAuth2Error(f"The provider calls itself {issuer}, which is not SERIALDESK_OIDC_ISSUER.")
        if not all(map(is_safe_address, addresses)):
            raise OAuth2Error("The provider names an address that is not https.")
        return found


class Provider(OpenIDConnectProvider):
    oauth2_adapter_class = Client

    def __init__(self, request: HttpRequest) -> None:
        sign_on = configured()
        app = SocialApp(
            provider=self.id,
            provider_id=sign_on.issuer,  # so that another provider's subjects never match these links
            name=sign_on.name,
            client_id=sign_on.client_id,
            secret=sign_on.client_secret,
            settings={"server_url": sign_on.issuer + DISCOVERY, "oauth_pkce_enabled": True},
        )
        super().__init__(request, app)

    def extract_uid(self, data: dict[str, Any]) -> str:
        """Only the ID token is checked for issuer and audience, so the user info must be of the same person."""
        subject = data.get("id_token", {}).get("sub")
        if not subject or not isinstance(data["userinfo"], dict) or subject != data["userinfo"].get("sub"):
            raise OAuth2Error("The ID token is missing, or names another subject than the user info.")
        if len(subject) > app_settings.UID_MAX_LENGTH:
            raise OAuth2Error("The subject is too long to be stored.")
        return subject

    def extract_extra_data(self, data: dict[str, Any]) -> dict[str, Any]:
        """allauth would store all that the provider knows of the person."""
        return {}


def address_to_sign_in(request: HttpRequest, next_url: str, desk: str) -> str:
    """Keeps the state and the PKCE verifier in the session."""
    return Provider(request).redirect(request, "login", next_url, {"desk": desk})["Location"]


def finish(request: HttpRequest) -> HttpResponse:
    """Checks the provider's answer, and ends in one of `adapter.Adapter`'s two methods."""
    return OAuth2CallbackView.adapter_view(Client(request, configured().issuer))(request)
