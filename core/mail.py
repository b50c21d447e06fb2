"""The mail backend of a library that has no mail server."""

from collections.abc import Sequence

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.utils.translation import gettext as _


class NoMailServer(BaseEmailBackend):
    """Stands in until EMAIL_URL is set, so that mail fails in plain words and goes nowhere by default."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        raise ConnectionError(_("No mail server is set up. An administrator sets it with EMAIL_URL."))
