"""Action dates: the day by which something should have come for a subscription."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import WRITERS, lock, visible
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import Changed, announce
from core.phrases import joined
from core.rights import needs
from serials import signals
from serials.models import ActionDate

from .records import SUBSCRIPTIONS


@needs(*WRITERS)
@transaction.atomic
def save_action_date(row: ActionDate) -> None:
    subscription = lock(SUBSCRIPTIONS, [row.subscription_id])[0]
    today = timezone.localdate()
    old = ActionDate.objects.filter(subscription=subscription, kind=row.kind).first() or ActionDate()
    if row.date and row.date != old.date and row.date <= today:
        raise Refusal(_("An action date can be moved to a future date only."), "date")
    if row.interval and not row.date:
        row.date = today + timedelta(row.interval)
    row.pk = old.pk
    row.save()
    if fields := changed_fields(old, row):
        changes = joined(": ", [row.get_kind_display(), describe_changes(old, row, fields)])
        announce(signals.subscriptions_changed, [Changed(subscription, changes=changes)])


def passed_action_dates(day: date) -> QuerySet[ActionDate]:
    rows = ActionDate.objects.passed(day)
    return visible(rows.select_related("subscription__title", "subscription__branch", "subscription__vendor"))
