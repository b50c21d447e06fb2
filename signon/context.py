"""Tells templates whether passwords are in use."""

from django.conf import settings
from django.http import HttpRequest


def passwords(request: HttpRequest) -> dict[str, bool]:
    return {"passwords_off": bool(settings.SIGN_ON and settings.SIGN_ON.passwords_off)}
