"""Logs what django-axes finds."""

from axes.models import AccessAttempt
from axes.signals import user_locked_out
from django.conf import settings
from django.contrib.auth.models import User
from django.dispatch import receiver
from django.utils.translation import gettext as _

from .services.accounts import report_use


@receiver(user_locked_out)
def _log_lock_out(username: str | None, ip_address: str | None, **rest: object) -> None:
    """Once for each lock-out. A name that is no account's may be a password typed in the wrong box."""
    attempts = AccessAttempt.objects.filter(username=username, ip_address=ip_address)
    if sum(attempts.values_list("failures_since_start", flat=True)) > settings.AXES_FAILURE_LIMIT:
        return
    name = username if User.objects.filter(username=username or "").exists() else _("An unknown user name")
    report_use(_("{name} was locked out at {address} after wrong passwords").format(name=name, address=ip_address))
