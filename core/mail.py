"""Hands one mail to the server, and says what is known when that fails."""

import smtplib
import ssl
from collections.abc import Sequence
from contextlib import suppress

from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.utils.translation import gettext as _

from formats.words import one_line

_SEND_THE_TEXT = 354
_CLOSING_DOWN = 421


class NoMailServer(BaseEmailBackend):
    """Stands in until EMAIL_URL is set, so that mail fails in plain words and goes nowhere by default."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        raise ConnectionError(_("No mail server is set up. An administrator sets it with EMAIL_URL."))


class MailFailure(Exception):
    def __init__(self, cause: str, may_have_gone: bool = False, stops_all: bool = False) -> None:
        """`stops_all` says that the fault is the server's, so other mails would fail too."""
        super().__init__(cause)
        self.may_have_gone = may_have_gone
        self.stops_all = stops_all


def _watch_answers(server: smtplib.SMTP, codes: list[int]) -> None:
    """smtplib raises the same error whether the line broke before the text was sent or after, so we listen in."""
    read_answer = server.getreply

    def read_and_note() -> tuple[int, bytes]:
        code, text = read_answer()
        codes.append(code)
        return code, text

    server.getreply = read_and_note  # type: ignore[method-assign]


def send_mail(message: EmailMessage) -> None:
    """Raises MailFailure unless the server has taken the mail."""
    backend = get_connection()
    codes: list[int] = []
    try:
        backend.open()
        server = getattr(backend, "connection", None)
        if server:
            _watch_answers(server, codes)
        backend.send_messages([message])
    except OSError as error:
        raise _failure(error, text_was_sent=_SEND_THE_TEXT in codes) from error
    finally:
        with suppress(OSError):  # how the server says goodbye changes nothing
            backend.close()


def _refusal(code: int, answer: str | bytes, stops_all: bool) -> MailFailure:
    text = answer if isinstance(answer, str) else answer.decode(errors="replace")
    cause = _("The mail server refused it: {code} {answer}").format(code=code, answer=one_line(text))
    return MailFailure(cause, stops_all=stops_all or code == _CLOSING_DOWN)


def _failure(error: OSError, text_was_sent: bool) -> MailFailure:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, answer = next(iter(error.recipients.values()))
        return _refusal(code, answer, stops_all=False)
    if isinstance(error, smtplib.SMTPResponseException):
        return _refusal(error.smtp_code, error.smtp_error, stops_all=not isinstance(error, smtplib.SMTPDataError))
    if text_was_sent:
        cause = _("The mail server broke off, so the mail may or may not have gone.")
        return MailFailure(cause, may_have_gone=True, stops_all=True)
    if isinstance(error, smtplib.SMTPServerDisconnected | TimeoutError):
        return MailFailure(_("The mail server did not answer, so the mail was not sent."), stops_all=True)
    if isinstance(error, ssl.SSLCertVerificationError):
        cause = _("The mail server's certificate is not trusted: {cause}. To trust it, set SSL_CERT_FILE.")
        return MailFailure(cause.format(cause=error.verify_message), stops_all=True)
    if error.errno:
        cause = _("The mail server cannot be reached: {cause}.").format(cause=error.strerror)
        return MailFailure(cause, stops_all=True)
    return MailFailure(one_line(str(error)), stops_all=True)
