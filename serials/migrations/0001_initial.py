import datetime

import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("acquisitions", "0001_initial"),
        ("core", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="BoundVolume",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("label", models.CharField(max_length=500, verbose_name="spine lettering")),
                ("barcode", models.CharField(max_length=50, null=True, unique=True, verbose_name="barcode")),
                ("date", models.DateField(default=django.utils.timezone.localdate, verbose_name="bound on")),
                ("missing", models.JSONField(default=list)),
            ],
        ),
        migrations.CreateModel(
            name="CoverCode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=13, unique=True)),
                (
                    "title",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="cover_codes", to="core.title"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Pattern",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("main", "Main"), ("supplement", "Supplement"), ("index", "Index")],
                        default="main",
                        max_length=10,
                    ),
                ),
                ("text", models.TextField()),
                ("current", models.BooleanField(default=True)),
                ("predicts", models.BooleanField(default=False)),
                ("review", models.TextField(blank=True)),
                ("start_levels", models.JSONField(default=dict)),
                ("start_date", models.DateField(null=True)),
                ("last_levels", models.JSONField(default=dict)),
                ("last_date", models.DateField(null=True)),
                ("winter_first", models.BooleanField(null=True)),
                ("southern", models.BooleanField(default=False)),
                ("volume_offset", models.PositiveIntegerField(default=0)),
                ("day", models.PositiveSmallIntegerField(default=0)),
                ("year_style", models.CharField(blank=True, max_length=5)),
                ("addon_rules", models.CharField(blank=True, max_length=50)),
                (
                    "title",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="patterns", to="core.title"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Issue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("main", "Main"), ("supplement", "Supplement"), ("index", "Index")],
                        default="main",
                        max_length=10,
                    ),
                ),
                ("levels", models.JSONField(default=dict)),
                ("label", models.CharField(max_length=500, verbose_name="issue")),
                ("cover_date", models.DateField(null=True, verbose_name="cover date")),
                ("sort_key", models.CharField(max_length=60)),
                ("predicted", models.BooleanField(default=False)),
                ("special", models.BooleanField(default=False)),
                ("fate", models.CharField(blank=True, max_length=15)),
                (
                    "title",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="issues",
                        to="core.title",
                    ),
                ),
                (
                    "pattern",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="issues", to="serials.pattern"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Piece",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("legacy_key", models.CharField(editable=False, max_length=200, null=True)),
                ("legacy_values", models.JSONField(editable=False, null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("expected", "Expected"),
                            ("received", "Received"),
                            ("damaged", "Damaged"),
                            ("reordered", "Bought again"),
                            ("unavailable", "Given up"),
                            ("not_published", "Not published"),
                            ("combined", "In a double issue"),
                            ("cancelled", "No longer expected"),
                        ],
                        default="expected",
                        editable=False,
                        max_length=15,
                        verbose_name="state",
                    ),
                ),
                ("expected_date", models.DateField(blank=True, null=True, verbose_name="expected")),
                ("received_date", models.DateField(blank=True, null=True, verbose_name="received")),
                (
                    "received_by",
                    models.CharField(blank=True, editable=False, max_length=150, verbose_name="received by"),
                ),
                ("workstation", models.CharField(blank=True, editable=False, max_length=100, verbose_name="desk")),
                ("before_receipt", models.JSONField(editable=False, null=True)),
                ("duplicates", models.PositiveSmallIntegerField(default=0, editable=False)),
                ("barcode", models.CharField(blank=True, max_length=50, null=True, verbose_name="barcode")),
                (
                    "process_status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("in_process", "In processing"),
                            ("on_shelf", "On the shelf"),
                            ("at_bindery", "At the bindery"),
                            ("bound", "Bound"),
                            ("missing", "Missing"),
                        ],
                        max_length=15,
                        verbose_name="process status",
                    ),
                ),
                ("label_queued", models.BooleanField(default=False, editable=False)),
                ("note", models.TextField(blank=True, verbose_name="staff note")),
                ("public_note", models.TextField(blank=True, verbose_name="public note")),
                ("public", models.BooleanField(default=True, verbose_name="may be shown to the public")),
                ("claim_count", models.PositiveIntegerField(default=0, editable=False, verbose_name="claims")),
                ("last_claim_date", models.DateField(editable=False, null=True)),
                ("claim_undelivered", models.BooleanField(default=False, editable=False)),
                ("damaged_date", models.DateField(editable=False, null=True, verbose_name="found damaged")),
                ("promised_date", models.DateField(editable=False, null=True, verbose_name="promised by")),
                ("next_claim_date", models.DateField(editable=False, null=True, verbose_name="next claim")),
                ("claim_deadline", models.DateField(editable=False, null=True, verbose_name="claim window closes")),
                (
                    "issue",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pieces",
                        to="serials.issue",
                    ),
                ),
                (
                    "volume",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pieces",
                        to="serials.boundvolume",
                        verbose_name="bound in",
                    ),
                ),
            ],
            options={
                "verbose_name": "issue",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Claim",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("legacy_key", models.CharField(editable=False, max_length=200, null=True)),
                ("legacy_values", models.JSONField(editable=False, null=True)),
                ("sequence", models.PositiveIntegerField(verbose_name="claim no.")),
                ("date", models.DateField(null=True, verbose_name="claim date")),
                ("text", models.TextField(blank=True, max_length=2000, verbose_name="claim text")),
                ("reply", models.TextField(blank=True, max_length=2000, verbose_name="vendor's reply")),
                ("reply_date", models.DateField(blank=True, null=True, verbose_name="reply date")),
                ("legacy_row", models.BinaryField(null=True)),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("", "Not received"),
                            ("damaged", "Arrived damaged"),
                            ("wrong", "Wrong issue supplied"),
                        ],
                        editable=False,
                        max_length=40,
                        verbose_name="reason",
                    ),
                ),
                (
                    "letter",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="acquisitions.letter",
                    ),
                ),
                (
                    "piece",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claims",
                        to="serials.piece",
                    ),
                ),
            ],
            options={
                "verbose_name": "claim",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Subscription",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("legacy_key", models.CharField(editable=False, max_length=200, null=True)),
                ("legacy_values", models.JSONField(editable=False, null=True)),
                (
                    "claim_after_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days after the expected date.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="first claim after",
                    ),
                ),
                (
                    "second_claim_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days after the first claim.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="second claim after",
                    ),
                ),
                (
                    "third_claim_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days after the second claim.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="third claim after",
                    ),
                ),
                (
                    "later_claim_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days after the claim before.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="later claims after",
                    ),
                ),
                ("copy", models.CharField(default="1", max_length=40, verbose_name="copy number")),
                ("vendor_reference", models.CharField(blank=True, max_length=100, verbose_name="vendor's reference")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("active", "Active"),
                            ("on_order", "On order"),
                            ("suspended", "Suspended"),
                            ("cancelled", "Cancelled"),
                            ("ceased", "Ceased"),
                            ("held", "Holdings only"),
                        ],
                        default="active",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("status_date", models.DateField(editable=False, null=True, verbose_name="status since")),
                (
                    "start_date",
                    models.DateField(
                        blank=True, help_text="Issues dated earlier are not expected.", null=True, verbose_name="starts"
                    ),
                ),
                (
                    "end_date",
                    models.DateField(
                        blank=True,
                        db_index=True,
                        help_text="Issues dated later are not expected.",
                        null=True,
                        verbose_name="ends",
                    ),
                ),
                (
                    "delay_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days from the cover date to the expected date.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="delivery delay",
                    ),
                ),
                (
                    "claim_policy",
                    models.CharField(
                        choices=[
                            ("claim", "Claim late issues"),
                            ("review", "List for review only"),
                            ("never", "Never claim"),
                        ],
                        default="claim",
                        max_length=6,
                        verbose_name="claiming",
                    ),
                ),
                (
                    "receipt_location",
                    models.CharField(blank=True, db_index=True, max_length=200, verbose_name="received at"),
                ),
                (
                    "unbound_location",
                    models.CharField(blank=True, max_length=200, verbose_name="loose issues shelved at"),
                ),
                (
                    "bound_location",
                    models.CharField(blank=True, max_length=200, verbose_name="bound volumes shelved at"),
                ),
                ("call_number", models.CharField(blank=True, max_length=200, verbose_name="call number")),
                (
                    "urgent_note",
                    models.TextField(
                        blank=True,
                        help_text="Must be acknowledged before an issue is received.",
                        verbose_name="urgent note",
                    ),
                ),
                (
                    "treatment_note",
                    models.TextField(
                        blank=True,
                        help_text="Shown on receipt: what to do with the issue.",
                        verbose_name="treatment note",
                    ),
                ),
                (
                    "general_note",
                    models.TextField(blank=True, help_text="Always in view.", verbose_name="general note"),
                ),
                (
                    "claim_note",
                    models.TextField(blank=True, help_text="Shown to staff beside claims.", verbose_name="claim note"),
                ),
                (
                    "earlier_holdings",
                    models.TextField(
                        blank=True,
                        help_text="What was held before check-in began here; heads the statement.",
                        verbose_name="earlier holdings",
                    ),
                ),
                ("create_item", models.BooleanField(default=False, verbose_name="give each issue a barcode")),
                ("print_label", models.BooleanField(default=False, verbose_name="print a label for each issue")),
                ("public_display", models.BooleanField(default=False, verbose_name="show holdings to the public")),
                (
                    "created",
                    models.DateField(default=django.utils.timezone.localdate, editable=False, verbose_name="created"),
                ),
                (
                    "operator",
                    models.CharField(blank=True, editable=False, max_length=150, verbose_name="last changed by"),
                ),
                (
                    "workstation",
                    models.CharField(blank=True, editable=False, max_length=100, verbose_name="last changed at"),
                ),
                ("predicted_until", models.DateField(db_index=True, default=datetime.date(1, 1, 1), editable=False)),
                (
                    "branch",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="core.branch",
                        verbose_name="branch",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="subscriptions",
                        to="acquisitions.order",
                        verbose_name="order",
                    ),
                ),
                (
                    "title",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="subscriptions",
                        to="core.title",
                        verbose_name="title",
                    ),
                ),
                (
                    "vendor",
                    models.ForeignKey(
                        blank=True,
                        help_text="Claims go here. With an order, the order's vendor is taken.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="subscriptions",
                        to="acquisitions.vendor",
                        verbose_name="vendor",
                    ),
                ),
            ],
            options={
                "verbose_name": "subscription",
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="piece",
            name="subscription",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="pieces",
                to="serials.subscription",
            ),
        ),
        migrations.CreateModel(
            name="DeskAction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("user_name", models.CharField(max_length=150)),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("summary", models.TextField()),
                ("received", models.JSONField(default=list)),
                ("changes", models.JSONField(default=list, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ("undone", models.BooleanField(default=False)),
                (
                    "letter",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="acquisitions.letter",
                    ),
                ),
                (
                    "subscription",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="serials.subscription"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="boundvolume",
            name="subscription",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="volumes", to="serials.subscription"
            ),
        ),
        migrations.CreateModel(
            name="ActionDate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("main", "Main"), ("supplement", "Supplement"), ("index", "Index")],
                        default="main",
                        editable=False,
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                (
                    "interval",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days. Each receipt sets the action date this far ahead.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="action interval",
                    ),
                ),
                ("date", models.DateField(blank=True, db_index=True, null=True, verbose_name="action date")),
                (
                    "subscription",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="action_dates",
                        to="serials.subscription",
                    ),
                ),
            ],
            options={
                "verbose_name": "action date",
            },
        ),
        migrations.AddIndex(
            model_name="pattern",
            index=models.Index(
                condition=models.Q(("review", ""), _negated=True), fields=["title"], name="patterns_to_review"
            ),
        ),
        migrations.AddConstraint(
            model_name="pattern",
            constraint=models.UniqueConstraint(
                condition=models.Q(("current", True)), fields=("title", "kind"), name="one_current_pattern"
            ),
        ),
        migrations.AddIndex(
            model_name="issue",
            index=models.Index(fields=["title", "kind", "sort_key"], name="issue_order"),
        ),
        migrations.AddIndex(
            model_name="issue",
            index=models.Index(fields=["kind"], name="issues_by_kind"),
        ),
        migrations.AddIndex(
            model_name="claim",
            index=models.Index(fields=["date", "id"], name="claims_by_date"),
        ),
        migrations.AddConstraint(
            model_name="claim",
            constraint=models.UniqueConstraint(
                condition=models.Q(("legacy_key__isnull", False)), fields=("legacy_key",), name="claim_legacy_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="claim",
            constraint=models.UniqueConstraint(fields=("piece", "sequence"), name="claims_in_sequence"),
        ),
        migrations.AddConstraint(
            model_name="subscription",
            constraint=models.UniqueConstraint(
                condition=models.Q(("legacy_key__isnull", False)),
                fields=("legacy_key",),
                name="subscription_legacy_key",
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(fields=["state", "expected_date", "id"], name="pieces_by_state"),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(fields=["expected_date", "id"], name="pieces_by_expected"),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                condition=models.Q(
                    ("state__in", ("expected", "damaged")), ("next_claim_date__isnull", False), _connector="OR"
                ),
                fields=["expected_date", "id"],
                name="pieces_claimable",
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(fields=["received_date", "id"], name="pieces_by_receipt"),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                fields=["subscription", "expected_date", "state", "received_date"], name="pieces_delivery"
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                condition=models.Q(("next_claim_date__isnull", False)),
                fields=["next_claim_date"],
                name="pieces_to_claim",
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                condition=models.Q(("claim_deadline__isnull", False)),
                fields=["claim_deadline"],
                name="pieces_by_deadline",
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(
                condition=models.Q(("label_queued", True)), fields=["subscription"], name="labels_queued"
            ),
        ),
        migrations.AddIndex(
            model_name="piece",
            index=models.Index(condition=models.Q(("volume__isnull", False)), fields=["volume"], name="pieces_bound"),
        ),
        migrations.AddConstraint(
            model_name="piece",
            constraint=models.UniqueConstraint(
                condition=models.Q(("legacy_key__isnull", False)), fields=("legacy_key",), name="piece_legacy_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="piece",
            constraint=models.UniqueConstraint(fields=("subscription", "issue"), name="one_copy_of_an_issue"),
        ),
        migrations.AddConstraint(
            model_name="piece",
            constraint=models.UniqueConstraint(
                condition=models.Q(("barcode__isnull", False)), fields=("barcode",), name="barcode_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="piece",
            constraint=models.CheckConstraint(
                condition=models.Q(("state", "received"), ("received_date", None), _connector="OR"),
                name="dated_only_if_received",
            ),
        ),
        migrations.AddConstraint(
            model_name="actiondate",
            constraint=models.UniqueConstraint(fields=("subscription", "kind"), name="one_action_date_for_a_kind"),
        ),
    ]
