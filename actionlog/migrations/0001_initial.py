import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("acquisitions", "0001_initial"),
        ("core", "0001_initial"),
        ("routing", "0001_initial"),
        ("serials", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="LogType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        max_length=2,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator("^[0-9A-Z]{2}$", "Use two digits or capitals.")
                        ],
                        verbose_name="code",
                    ),
                ),
                ("description", models.CharField(max_length=200, verbose_name="description")),
                ("logged", models.BooleanField(default=True, verbose_name="logged")),
                ("manual", models.BooleanField(default=False, verbose_name="may be added by hand")),
                ("built_in", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "verbose_name": "log type",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="LogEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("legacy_key", models.CharField(editable=False, max_length=200, null=True)),
                ("legacy_values", models.JSONField(editable=False, null=True)),
                ("type", models.CharField(max_length=2, verbose_name="type")),
                ("description", models.CharField(max_length=200)),
                ("at", models.DateTimeField(verbose_name="time")),
                ("user_name", models.CharField(max_length=150, verbose_name="user")),
                ("workstation", models.CharField(blank=True, max_length=100)),
                ("system_note", models.TextField(blank=True)),
                ("user_note", models.TextField(blank=True)),
                ("action_date", models.DateField(null=True, verbose_name="action date")),
                ("label", models.CharField(blank=True, max_length=300)),
                ("show_from", models.DateField(null=True)),
                ("done_by", models.CharField(blank=True, max_length=150)),
                ("done_at", models.DateTimeField(null=True)),
                ("legacy_row", models.BinaryField(null=True)),
                (
                    "branch",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.branch",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="acquisitions.invoice",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="acquisitions.order",
                    ),
                ),
                (
                    "reader",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="routing.reader",
                    ),
                ),
                (
                    "subscription",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="serials.subscription",
                    ),
                ),
                (
                    "title",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="core.title",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "vendor",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="acquisitions.vendor",
                    ),
                ),
            ],
            options={
                "verbose_name": "log entry",
                "abstract": False,
                "indexes": [
                    models.Index(fields=["at", "id"], name="log_by_time"),
                    models.Index(fields=["type", "at", "id"], name="log_by_type"),
                    models.Index(fields=["user_name", "at", "id"], name="log_by_user"),
                    models.Index(
                        condition=models.Q(("subscription__isnull", False)),
                        fields=["subscription", "at", "id"],
                        name="log_by_subscription",
                    ),
                    models.Index(
                        condition=models.Q(("order__isnull", False)), fields=["order", "at", "id"], name="log_by_order"
                    ),
                    models.Index(
                        condition=models.Q(("invoice__isnull", False)),
                        fields=["invoice", "at", "id"],
                        name="log_by_invoice",
                    ),
                    models.Index(
                        condition=models.Q(("vendor__isnull", False)),
                        fields=["vendor", "at", "id"],
                        name="log_by_vendor",
                    ),
                    models.Index(
                        condition=models.Q(("title__isnull", False)), fields=["title", "at", "id"], name="log_by_title"
                    ),
                    models.Index(
                        condition=models.Q(("action_date__isnull", False)),
                        fields=["action_date", "at", "id"],
                        name="log_by_action_date",
                    ),
                    models.Index(
                        condition=models.Q(("show_from__isnull", False)),
                        fields=["show_from", "at", "id"],
                        name="log_by_show_from",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("legacy_key__isnull", False)),
                        fields=("legacy_key",),
                        name="logentry_legacy_key",
                    )
                ],
            },
        ),
    ]
