"""Issues that were stored twice are merged where that is certain, and otherwise marked for staff to compare."""

from datetime import date, timedelta
from itertools import groupby

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.utils import timezone

from serials.merging import Settled, settle_twins
from serials.prediction import Conventions

NOTES = {
    "merged": "{other} was on the card twice, and is now one issue: {kept}.",
    "joined": "{other} came as part of {kept}, and is no longer expected on its own.",
    "listed": "{other} may be the same issue as {kept}. Neither is claimed until they have been compared.",
}


def mark_what_staff_typed(apps: StateApps, database: str) -> None:
    pieces = apps.get_model("serials", "Piece").objects.using(database)
    typed = pieces.filter(legacy_key=None, issue__predicted=False, issue__special=False).exclude(state="cancelled")
    # A prediction that a new pattern withdrew is not predicted either, but it kept the expected date of one.
    typed = typed.exclude(state__in=["unavailable", "reordered", "not_published"], expected_date__isnull=False)
    apps.get_model("serials", "Issue").objects.using(database).filter(pk__in=typed.values("issue")).update(stated=True)


def end_the_patterns_of_former_titles(apps: StateApps, database: str) -> None:
    subscriptions = apps.get_model("serials", "Subscription").objects.using(database)
    heirs = subscriptions.filter(title__continues__isnull=False, start_date__isnull=False)
    for former, start in heirs.values_list("title__continues", "start_date"):
        if subscriptions.filter(title=former, status="ceased", end_date=start - timedelta(1)).exists():
            apps.get_model("serials", "Pattern").objects.using(database).filter(title=former).update(ends=start)


def log(apps: StateApps, database: str, settled: Settled) -> None:
    entry = apps.get_model("actionlog", "LogEntry")
    note = NOTES[settled.outcome].format(other=settled.other_label, kept=settled.kept.label)
    subscriptions = apps.get_model("serials", "Subscription").objects.using(database)
    for subscription in subscriptions.filter(title=settled.kept.title_id).select_related("title"):
        entry.objects.using(database).create(
            type="35",
            description="Issue modified",
            at=timezone.now(),
            user_name="upgrade",
            system_note=note,
            label=subscription.title.name[:300],
            subscription=subscription,
            order_id=subscription.order_id,
            vendor_id=subscription.vendor_id,
            branch_id=subscription.branch_id,
        )


def keep_undos_possible(apps: StateApps, database: str, title_id: int) -> None:
    """An action that made an issue which is now merged can still take its receipt back."""
    issues = apps.get_model("serials", "Issue").objects.using(database).filter(title=title_id)
    standing = set(issues.filter(predicted=False).values_list("pk", flat=True))
    actions = apps.get_model("serials", "DeskAction").objects.using(database)
    for action in actions.filter(subscription__title=title_id, undone=False):
        made = [(pk, after) for model, pk, before, after in action.changes if model == "issue" and not before]
        if action.received and any(pk not in standing and not after["predicted"] for pk, after in made):
            action.changes = []
            action.save(update_fields=["changes"])


def merge_twins(apps: StateApps, database: str) -> None:
    issues = apps.get_model("serials", "Issue").objects.using(database).filter(special=False)
    title_ids = list(issues.order_by("title").values_list("title", flat=True).distinct())
    for start in range(0, len(title_ids), 200):
        rows = issues.filter(title__in=title_ids[start : start + 200]).prefetch_related("pattern")
        ordered = list(rows.order_by("title", "kind", "sort_key", "pk"))
        for (title_id, _kind), group in groupby(ordered, lambda issue: (issue.title_id, issue.kind)):
            own = list(group)
            newest = own[-1].pattern
            done = settle_twins(own, Conventions(newest.winter_first, newest.southern))
            for settled in done:
                log(apps, database, settled)
            if any(settled.outcome != "listed" for settled in done):
                keep_undos_possible(apps, database, title_id)
                # The next top-up gives the other copies their piece of an issue that is now predicted.
                copies = apps.get_model("serials", "Subscription").objects.using(database).filter(title=title_id)
                copies.update(predicted_until=date.min)


def upgrade(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    database = schema_editor.connection.alias
    mark_what_staff_typed(apps, database)
    end_the_patterns_of_former_titles(apps, database)
    merge_twins(apps, database)


class Migration(migrations.Migration):
    dependencies = [
        ("serials", "0003_issue_identity"),
        ("routing", "0001_initial"),
        ("actionlog", "0001_initial"),
    ]

    operations = [migrations.RunPython(upgrade, migrations.RunPython.noop)]
