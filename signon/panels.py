"""Shows on a person's page under Staff whether they are linked."""

from typing import Any

from django.conf import settings
from django.contrib.auth.models import User

from core.panels import panel

from .services import links_of


@panel("staff", "signon/link.html")
def link(user: User) -> dict[str, Any] | None:
    if not settings.SIGN_ON or not user.pk:
        return None
    return {"identity": links_of(user).first(), "provider": settings.SIGN_ON.name, "issuer": settings.SIGN_ON.issuer}
