import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.db import transaction
from django.utils.translation import gettext as _

from core.services.accounts import report_use


class Command(changepassword.Command):
    """Django's own command, with an entry in the log."""

    def handle(self, *arguments: Any, **options: Any) -> str | None:
        said = super().handle(*arguments, **options)
        with transaction.atomic():
            name = options["username"] or getpass.getuser()
            report_use(_("The password of {name} was changed by a command").format(name=name))
        return said
