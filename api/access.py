"""Who is behind a request to the API, and what they may do."""

from typing import Any

from django.contrib.auth.models import User
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied, Throttled
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

from core.errors import Refusal
from core.rights import require_role

from .keys import working_key
from .models import ApiKey


class WrongKeys(SimpleRateThrottle):
    """Counts by address. A right key always passes, or one faulty script could shut out all behind its router."""

    rate = "10/min"

    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"wrong-keys-{request.META.get('REMOTE_ADDR', '')}"


class BearerKey(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiKey] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if key := working_key(secret.strip()):
            return key.user, key
        throttle = WrongKeys()
        if not throttle.allow_request(request, request.parser_context["view"]):
            raise Throttled(throttle.wait(), "Too many wrong keys have come from this address.")
        raise AuthenticationFailed("That key is unknown, revoked or expired, or its user is disabled.")

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="Serialdesk"'


class BearerKeyInTheSchema(OpenApiAuthenticationExtension):
    target_class = BearerKey
    name = "key"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class HasTheRight(BasePermission):
    """Every key may read. A method that writes names its roles with `page`, as a view does."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(request.auth, ApiKey):
            return False
        handler = getattr(view, (request.method or "").lower(), None)
        if request.method in SAFE_METHODS or handler is None:  # the latter is answered with 405
            return True
        if not request.auth.writes:
            raise PermissionDenied("This key is read-only.")
        try:
            require_role(*handler.roles)
        except Refusal as refusal:
            raise PermissionDenied(str(refusal)) from refusal
        return True
