"""Reads the settings for single sign-on. It runs before Django has started."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

ISSUER = "SERIALDESK_OIDC_ISSUER"
CLIENT_ID = "SERIALDESK_OIDC_CLIENT_ID"
CLIENT_SECRET = "SERIALDESK_OIDC_CLIENT_SECRET"
NAME = "SERIALDESK_OIDC_NAME"
PASSWORDS = "SERIALDESK_PASSWORD_SIGN_IN"
VARIABLES = (ISSUER, CLIENT_ID, CLIENT_SECRET, NAME, PASSWORDS)
DISCOVERY = "/.well-known/openid-configuration"
_LONGEST_ISSUER = 200  # allauth's column


@dataclass(frozen=True)
class SignOn:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    name: str
    passwords_off: bool


def is_safe_address(url: str) -> bool:
    """The provider's word is trusted because it comes over TLS, or never leaves this computer."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    if parts.scheme == "http":
        return parts.hostname in ("localhost", "127.0.0.1", "::1")
    return parts.scheme == "https" and bool(parts.hostname)


def read_sign_on(environment: Mapping[str, str]) -> SignOn | None:
    """None if single sign-on is not set up."""
    values = {name: environment.get(name, "").strip() for name in VARIABLES}
    passwords = values.pop(PASSWORDS).lower() or "on"
    if passwords not in ("on", "off"):
        raise ImproperlyConfigured(f"{PASSWORDS} should be on or off.")
    if passwords == "on" and not any(values.values()):
        return None
    missing = ", ".join(name for name in (ISSUER, CLIENT_ID, CLIENT_SECRET) if not values[name])
    if not any(values.values()):
        raise ImproperlyConfigured(f"With {PASSWORDS}=off, nobody could sign in. Remove it, or set {missing}.")
    if missing:
        raise ImproperlyConfigured(f"Single sign-on is only partly set up. Also set {missing}.")
    issuer = values[ISSUER].removesuffix(DISCOVERY).rstrip("/")
    if not is_safe_address(issuer) or len(issuer) > _LONGEST_ISSUER:
        raise ImproperlyConfigured(f"{ISSUER} should be an address such as https://login.example.edu/realms/staff.")
    name = values[NAME] or str(urlsplit(issuer).hostname)
    return SignOn(issuer, values[CLIENT_ID], values[CLIENT_SECRET], name, passwords == "off")


def configured() -> SignOn:
    """For code that runs only where single sign-on is set up."""
    from django.conf import settings

    assert settings.SIGN_ON
    return settings.SIGN_ON
