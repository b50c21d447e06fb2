"""Issues that were stored twice are merged where that is certain, and otherwise marked for staff to compare."""

from datetime import date, timedelta
from itertools import groupby
from typing import Any

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.utils import timezone

from serials.earlier_holdings import holdings_lines
from serials.merging import Settled, settle_twins
from serials.prediction import Conventions, PatternError, Predicted, Predictor, label_of, parse_captions, parse_pattern
from serials.prediction.identity import describe
from serials.prediction.labels import sort_key_of
from serials.prediction.statements import read_statement
from serials.services.already_held import is_stated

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


def log(apps: StateApps, database: str, subscription: Any, note: str) -> None:
    apps.get_model("actionlog", "LogEntry").objects.using(database).create(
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


def fill_the_hole(kept: Any) -> None:
    """An issue that was corrected to the next one's number has left no issue with its own."""
    pattern, day = kept.pattern, kept.cover_date
    earlier = pattern.issues.filter(predicted=True, fate="", cover_date__lt=day).order_by("sort_key")
    before = earlier.last() if pattern.predicts and day else None
    if not before or pattern.issues.filter(cover_date__gt=before.cover_date, cover_date__lt=day).exists():
        return
    start = Predicted(pattern.start_levels, pattern.start_date)
    habits = Conventions(pattern.winter_first, pattern.southern, pattern.volume_offset, pattern.day, pattern.year_style)
    try:
        coming = Predictor(parse_pattern(pattern.text), start, habits).after(
            Predicted(before.levels, before.cover_date)
        )
        hole, following = next(coming), next(coming)
    except PatternError:
        return
    if following.levels == kept.levels:
        captions = parse_captions(pattern.text)
        prefix = {"supplement": "Suppl. ", "index": "Index "}.get(kept.kind, "")
        names = {"label": prefix + label_of(captions, hole.levels), "levels": hole.levels, "cover_date": hole.date}
        key = sort_key_of(captions, hole.levels, hole.date)
        pattern.issues.create(title_id=kept.title_id, kind=kept.kind, predicted=True, sort_key=key, **names)


def stop_expecting_earlier_holdings(apps: StateApps, database: str) -> None:
    subscriptions = apps.get_model("serials", "Subscription").objects.using(database)
    for subscription in subscriptions.exclude(earlier_holdings="").select_related("title"):
        lines = holdings_lines(subscription.earlier_holdings)
        for piece in subscription.pieces.filter(state="expected", issue__special=False).select_related(
            "issue__pattern"
        ):
            issue, captions = piece.issue, parse_captions(piece.issue.pattern.text)
            stretches = read_statement("\n".join(one.text for one in lines if one.kind == issue.kind), captions.counted)
            if is_stated(subscription, stretches, describe(captions, issue.levels, issue.cover_date)):
                piece.state, piece.next_claim_date, piece.claim_deadline = "cancelled", None, None
                piece.save()
                log(
                    apps,
                    database,
                    subscription,
                    f"{issue.label} is in the earlier holdings, and is no longer expected.",
                )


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
            if done:
                follow_up(apps, database, title_id, done)


def follow_up(apps: StateApps, database: str, title_id: int, done: list[Settled]) -> None:
    copies = apps.get_model("serials", "Subscription").objects.using(database).filter(title=title_id)
    for settled in done:
        note = NOTES[settled.outcome].format(other=settled.other_label, kept=settled.kept.label)
        for subscription in copies.select_related("title"):
            log(apps, database, subscription, note)
        if settled.outcome == "merged" and settled.kept.pk:
            fill_the_hole(settled.kept)
    if any(settled.outcome != "listed" for settled in done):
        keep_undos_possible(apps, database, title_id)
        # The next top-up gives each copy its piece of an issue that is now predicted.
        copies.update(predicted_until=date.min)


def upgrade(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    database = schema_editor.connection.alias
    mark_what_staff_typed(apps, database)
    end_the_patterns_of_former_titles(apps, database)
    merge_twins(apps, database)
    stop_expecting_earlier_holdings(apps, database)


class Migration(migrations.Migration):
    dependencies = [
        ("serials", "0003_issue_identity"),
        ("routing", "0001_initial"),
        ("actionlog", "0001_initial"),
    ]

    operations = [migrations.RunPython(upgrade, migrations.RunPython.noop)]
