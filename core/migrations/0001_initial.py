import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Branch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                ("address", models.TextField(blank=True, max_length=400, verbose_name="address")),
            ],
            options={
                "verbose_name": "branch",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Library",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(default="Library", max_length=200, verbose_name="library name")),
                (
                    "address",
                    models.TextField(
                        blank=True, help_text="Heads every letter.", max_length=400, verbose_name="address"
                    ),
                ),
                (
                    "email",
                    models.EmailField(
                        blank=True,
                        help_text="Mail is sent from here; vendors reply to it.",
                        max_length=254,
                        verbose_name="e-mail",
                    ),
                ),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="telephone")),
                (
                    "signature",
                    models.CharField(
                        blank=True,
                        help_text="For example: Serials Department.",
                        max_length=200,
                        verbose_name="letters are signed",
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        default="EUR",
                        max_length=3,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{3}$", "Use three capital letters, such as EUR."
                            )
                        ],
                        verbose_name="usual currency",
                    ),
                ),
                (
                    "paper",
                    models.CharField(
                        choices=[("a4", "A4"), ("us-letter", "Letter")],
                        default="a4",
                        max_length=10,
                        verbose_name="paper",
                    ),
                ),
                (
                    "window",
                    models.CharField(
                        choices=[("left", "Left"), ("right", "Right")],
                        default="left",
                        max_length=5,
                        verbose_name="envelope window",
                    ),
                ),
                (
                    "claim_after_days",
                    models.PositiveIntegerField(
                        default=30,
                        help_text="Days after the expected date.",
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
                        default=30,
                        help_text="Days after the first claim.",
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
                        default=30,
                        help_text="Days after the second claim.",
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
                        default=30,
                        help_text="Days after the claim before.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="later claims after",
                    ),
                ),
                (
                    "most_claims",
                    models.PositiveIntegerField(
                        default=3,
                        help_text="After this many, an issue waits for staff to claim again, buy or give up.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(99),
                        ],
                        verbose_name="claims before a decision",
                    ),
                ),
                (
                    "review_after_days",
                    models.PositiveIntegerField(
                        default=365,
                        help_text="Days. Older issues stay out of claim runs.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="review issues older than",
                    ),
                ),
                (
                    "order_delivery_days",
                    models.PositiveIntegerField(
                        default=60,
                        help_text="Days from sending an order to its first claim.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="orders arrive within",
                    ),
                ),
                (
                    "label_size",
                    models.CharField(
                        choices=[
                            ("roll-89x36", "Roll, 89 × 36 mm"),
                            ("roll-62x29", "Roll, 62 × 29 mm"),
                            ("roll-57x32", "Roll, 57 × 32 mm"),
                            ("a4-21", "A4 sheet of 21, 63.5 × 38.1 mm"),
                            ("a4-24", "A4 sheet of 24, 70 × 37 mm"),
                            ("letter-30", "Letter sheet of 30, 2⅝ × 1 in"),
                        ],
                        default="roll-89x36",
                        help_text="A roll label prints on receipt. Labels for a sheet wait in a queue.",
                        max_length=20,
                        verbose_name="label size",
                    ),
                ),
                (
                    "barcode_prefix",
                    models.CharField(
                        default="SD",
                        max_length=8,
                        validators=[
                            django.core.validators.RegexValidator("^[A-Z0-9]+$", "Use capital letters and digits.")
                        ],
                        verbose_name="item barcodes begin with",
                    ),
                ),
                (
                    "nightly_claims",
                    models.BooleanField(default=False, verbose_name="send due claims to e-mail vendors each night"),
                ),
                (
                    "nightly_reminders",
                    models.BooleanField(default=False, verbose_name="remind readers of overdue issues each night"),
                ),
                ("nightly_ran", models.DateTimeField(editable=False, null=True)),
                ("nightly_report", models.TextField(blank=True, editable=False)),
                ("first_start_token", models.CharField(blank=True, editable=False, max_length=64)),
            ],
            options={
                "verbose_name": "library",
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_library")],
            },
        ),
        migrations.CreateModel(
            name="Staff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("roles", models.JSONField(default=list)),
                ("limited", models.BooleanField(default=False)),
                ("branches", models.ManyToManyField(blank=True, to="core.branch")),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="staff", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Title",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("legacy_key", models.CharField(editable=False, max_length=200, null=True)),
                ("legacy_values", models.JSONField(editable=False, null=True)),
                ("name", models.CharField(max_length=1000, verbose_name="title")),
                ("subtitle", models.CharField(blank=True, max_length=1000, verbose_name="subtitle")),
                (
                    "part",
                    models.CharField(
                        blank=True, help_text="For example: Part B, Applications.", max_length=500, verbose_name="part"
                    ),
                ),
                ("author", models.CharField(blank=True, max_length=500, verbose_name="author or issuing body")),
                ("publisher", models.CharField(blank=True, max_length=500, verbose_name="publisher")),
                ("issn", models.CharField(blank=True, db_index=True, max_length=9, verbose_name="ISSN")),
                (
                    "other_issns",
                    models.CharField(
                        blank=True,
                        help_text="Online or former, with spaces between.",
                        max_length=200,
                        verbose_name="other ISSNs",
                    ),
                ),
                ("isbn", models.CharField(blank=True, max_length=17, verbose_name="ISBN")),
                (
                    "catalogue_id",
                    models.CharField(blank=True, db_index=True, max_length=100, verbose_name="catalogue id"),
                ),
                (
                    "claim_window_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days after the cover date within which the publisher accepts a claim.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="claim window",
                    ),
                ),
                ("sort_name", models.CharField(editable=False, max_length=200)),
                ("search_text", models.TextField(editable=False)),
                (
                    "continues",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="continued_by",
                        to="core.title",
                        verbose_name="continues",
                    ),
                ),
            ],
            options={
                "verbose_name": "title",
                "abstract": False,
                "indexes": [models.Index(fields=["sort_name", "id"], name="title_order")],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("legacy_key__isnull", False)),
                        fields=("legacy_key",),
                        name="title_legacy_key",
                    )
                ],
            },
        ),
    ]
