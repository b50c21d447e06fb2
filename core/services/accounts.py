"""Lock-outs and sign-ins of staff accounts, and their entries in the log."""

from datetime import timedelta

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import signals
from core.events import Described, announce
from core.rights import needs


def report_use(what: str) -> None:
    announce(signals.accounts_used, [Described(None, what=what)])


def locked_names() -> set[str]:
    """The user names that are locked at some address."""
    since = timezone.now() - timedelta(hours=settings.AXES_COOLOFF_TIME)
    locked = AccessAttempt.objects.filter(
        failures_since_start__gte=settings.AXES_FAILURE_LIMIT, attempt_time__gte=since
    )
    return {name for name in locked.values_list("username", flat=True) if name}


@needs()
@transaction.atomic
def lift_lock_out(user: User) -> None:
    reset(username=user.get_username())
    report_use(_("The lock-out of {name} was lifted").format(name=user))


def end_sign_ins(user: User) -> None:
    """Otherwise a browser that was signed in would be so again as soon as the account is enabled."""
    sessions = Session.objects.filter(expire_date__gte=timezone.now())
    theirs = [session.pk for session in sessions if session.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=theirs).delete()
