"""Reads EMAIL_URL. No message repeats any of it, since it holds a password."""

import re
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote

from django.core.exceptions import ImproperlyConfigured

_PLAIN_PORT = 25
_STARTTLS_PORT = 587
_TLS_PORT = 465
# The last @ ends the password, which may therefore hold any character.
_URL = re.compile(
    r"(?P<scheme>smtp|smtps|smtp\+tls|smtp\+ssl)://(?:(?P<account>.*)@)?"
    r"(?:\[(?P<address>[0-9a-f:.]+)\]|(?P<host>[\w.-]+))(?::(?P<port>[0-9]{1,5}))?/?(?:\?(?P<options>[^@]*))?",
    re.IGNORECASE,
)


class MailServer(NamedTuple):
    host: str = ""
    port: int = _PLAIN_PORT
    user: str = ""
    password: str = ""
    starttls: bool = False
    tls: bool = False
    """From the first byte."""


def read_mail_url(text: str) -> MailServer:
    url = _URL.fullmatch(text.strip())
    if not url or int(url["port"] or 0) > 65535:
        raise ImproperlyConfigured("EMAIL_URL should look like smtp://host:25 or smtp+tls://user:password@host:587.")
    scheme = url["scheme"].lower()
    port = int(url["port"] or 0)
    options = {name.upper() for name, value in parse_qsl(url["options"] or "") if value.lower() in ("1", "true")}
    # No server speaks TLS at once on these two ports, and the first release took smtps:// for STARTTLS.
    starttls = scheme == "smtp+tls" or (scheme == "smtps" and port in (_PLAIN_PORT, _STARTTLS_PORT))
    starttls = starttls or "EMAIL_USE_TLS" in options
    tls = not starttls and (scheme != "smtp" or "EMAIL_USE_SSL" in options)
    usual_port = _TLS_PORT if tls else _STARTTLS_PORT if starttls else _PLAIN_PORT
    user, _colon, password = (url["account"] or "").partition(":")
    return MailServer(
        url["address"] or url["host"], port or usual_port, unquote(user), unquote(password), starttls, tls
    )
