import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("acquisitions", "0001_initial"),
        ("core", "0001_initial"),
        ("serials", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Reader",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("code", models.CharField(blank=True, max_length=60, null=True, unique=True, verbose_name="reader id")),
                ("department", models.CharField(blank=True, max_length=200, verbose_name="department")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                (
                    "away_until",
                    models.DateField(
                        blank=True,
                        help_text="Issues pass them by until this day is over.",
                        null=True,
                        verbose_name="away until",
                    ),
                ),
                ("erased", models.BooleanField(default=False, editable=False)),
                ("search_text", models.CharField(db_index=True, editable=False, max_length=1000)),
                ("reminders", models.ManyToManyField(editable=False, related_name="+", to="acquisitions.letter")),
            ],
            options={
                "verbose_name": "reader",
                "ordering": ["search_text"],
            },
        ),
        migrations.CreateModel(
            name="RoutingList",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("legacy_key", models.CharField(editable=False, max_length=200, null=True)),
                ("legacy_values", models.JSONField(editable=False, null=True)),
                ("sequence", models.PositiveSmallIntegerField(editable=False)),
                ("position", models.PositiveSmallIntegerField(editable=False)),
                ("active", models.BooleanField(default=True, verbose_name="active")),
                ("loan", models.BooleanField(default=False, verbose_name="lend each issue to the leader")),
                (
                    "days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(99),
                        ],
                        verbose_name="days for each member",
                    ),
                ),
                (
                    "note",
                    models.TextField(
                        blank=True, help_text="Printed on the slip.", max_length=2000, verbose_name="note"
                    ),
                ),
                ("legacy_row", models.BinaryField(null=True)),
                (
                    "budget",
                    models.ForeignKey(
                        blank=True,
                        help_text="Shown only; never charged.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="acquisitions.budget",
                        verbose_name="budget",
                    ),
                ),
                (
                    "leader_branch",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.branch",
                        verbose_name="or a branch as leader",
                    ),
                ),
                (
                    "leader_reader",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="routing.reader",
                        verbose_name="leader",
                    ),
                ),
                (
                    "subscription",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="routing_lists",
                        to="serials.subscription",
                    ),
                ),
            ],
            options={
                "verbose_name": "routing list",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Round",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[("waiting", "Waiting its turn"), ("out", "On its way"), ("returned", "Returned")],
                        db_index=True,
                        default="waiting",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("loan", models.BooleanField(verbose_name="on loan to the leader")),
                ("days", models.PositiveSmallIntegerField(null=True, verbose_name="days for each member")),
                ("note", models.TextField(blank=True, verbose_name="note")),
                ("made", models.DateField(db_index=True)),
                ("started", models.DateField(null=True, verbose_name="sent out")),
                ("due", models.DateField(null=True, verbose_name="due back")),
                ("returned", models.DateField(null=True, verbose_name="returned")),
                ("holder_due", models.DateField(null=True, verbose_name="pass on by")),
                ("reminded", models.DateField(null=True, verbose_name="last reminded")),
                (
                    "holder",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="routing.reader",
                        verbose_name="now with",
                    ),
                ),
                (
                    "leader_branch",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.branch",
                        verbose_name="or a branch as leader",
                    ),
                ),
                (
                    "leader_reader",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="routing.reader",
                        verbose_name="leader",
                    ),
                ),
                (
                    "piece",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="rounds", to="serials.piece"
                    ),
                ),
                (
                    "routing_list",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="rounds",
                        to="routing.routinglist",
                    ),
                ),
            ],
            options={
                "verbose_name": "routing slip",
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                (
                    "reader",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="memberships", to="routing.reader"
                    ),
                ),
                (
                    "routing_list",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="members", to="routing.routinglist"
                    ),
                ),
            ],
            options={
                "ordering": ["position", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Stop",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("pass_on_by", models.DateField(null=True)),
                ("passed", models.DateField(null=True)),
                (
                    "reader",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="stops", to="routing.reader"
                    ),
                ),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="stops", to="routing.round"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.AddConstraint(
            model_name="routinglist",
            constraint=models.UniqueConstraint(
                condition=models.Q(("legacy_key__isnull", False)), fields=("legacy_key",), name="routinglist_legacy_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="routinglist",
            constraint=models.UniqueConstraint(fields=("subscription", "sequence"), name="lists_in_sequence"),
        ),
        migrations.AddConstraint(
            model_name="routinglist",
            constraint=models.CheckConstraint(
                condition=models.Q(("loan", False), ("days__isnull", False), _connector="OR"),
                name="a_loan_needs_days",
                violation_error_message="With a loan, give the days for each member.",
            ),
        ),
        migrations.AddConstraint(
            model_name="routinglist",
            constraint=models.CheckConstraint(
                condition=models.Q(("leader_reader", None), ("leader_branch", None), _connector="OR"),
                name="one_leader",
                violation_error_message="The leader is a reader or a branch, not both.",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(fields=("routing_list", "reader"), name="a_member_once"),
        ),
    ]
