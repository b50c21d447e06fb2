from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Budget",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, unique=True, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name")),
                (
                    "amount",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=14,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="allocated",
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=3,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{3}$", "Use three capital letters, such as EUR."
                            )
                        ],
                        verbose_name="currency",
                    ),
                ),
            ],
            options={
                "verbose_name": "budget",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="ClaimRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("made", models.DateTimeField(default=django.utils.timezone.now)),
                ("made_by", models.CharField(max_length=150)),
            ],
        ),
        migrations.CreateModel(
            name="Invoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("legacy_key", models.CharField(editable=False, max_length=200, null=True)),
                ("legacy_values", models.JSONField(editable=False, null=True)),
                ("number", models.CharField(max_length=60, verbose_name="invoice number")),
                ("date", models.DateField(blank=True, db_index=True, null=True, verbose_name="date")),
                (
                    "total",
                    models.DecimalField(
                        decimal_places=2,
                        help_text="As the vendor gives it; negative for a credit note.",
                        max_digits=14,
                        null=True,
                        verbose_name="total",
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=3,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{3}$", "Use three capital letters, such as EUR."
                            )
                        ],
                        verbose_name="currency",
                    ),
                ),
                (
                    "payment_status",
                    models.CharField(
                        choices=[
                            ("N", "Not ready to pay"),
                            ("R", "Ready to pay"),
                            ("Y", "Payment authorised"),
                            ("P", "Paid"),
                        ],
                        default="N",
                        max_length=10,
                        verbose_name="payment",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
            ],
            options={
                "verbose_name": "invoice",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="LetterFormat",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "number",
                    models.CharField(
                        max_length=2,
                        unique=True,
                        validators=[django.core.validators.RegexValidator("^[0-9]{2}$", "Use 00 to 99.")],
                        verbose_name="number",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("serial", "Claim for issues"), ("order", "Claim for orders")],
                        default="serial",
                        max_length=10,
                        verbose_name="for",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("fr", "French"), ("de", "German"), ("es", "Spanish")],
                        default="en",
                        max_length=2,
                        verbose_name="language",
                    ),
                ),
                (
                    "stage",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "First"), (2, "Second"), (3, "Final")], default=1, verbose_name="stage"
                    ),
                ),
                ("subject", models.CharField(max_length=200, verbose_name="subject")),
                ("opening", models.TextField(max_length=3000, verbose_name="before the table")),
                ("closing", models.TextField(max_length=3000, verbose_name="after the table")),
            ],
            options={
                "verbose_name": "letter format",
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="StockReply",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.CharField(max_length=200, unique=True, verbose_name="reply")),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("open", "Keep waiting"),
                            ("not_published", "End the claim: not published"),
                            ("unavailable", "End the claim: unavailable"),
                        ],
                        default="open",
                        max_length=15,
                        verbose_name="effect",
                    ),
                ),
            ],
            options={
                "verbose_name": "stock reply",
                "ordering": ["text"],
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("legacy_key", models.CharField(editable=False, max_length=200, null=True)),
                ("legacy_values", models.JSONField(editable=False, null=True)),
                (
                    "number",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is made for you.",
                        max_length=60,
                        unique=True,
                        verbose_name="order number",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("monograph", "Monograph"), ("standing", "Standing order"), ("serial", "Serial")],
                        default="monograph",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("vendor_reference", models.CharField(blank=True, max_length=100, verbose_name="vendor's reference")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("NEW", "New"),
                            ("WP", "Waiting for processing"),
                            ("PS", "Processing started"),
                            ("WB", "Waiting for the budget"),
                            ("QSV", "Query before sending"),
                            ("DNB", "Delayed: no budget"),
                            ("RSV", "Ready to send"),
                            ("SV", "Sent to vendor"),
                            ("CNB", "Cancelled: no budget"),
                            ("VC", "Cancelled by the vendor"),
                            ("LC", "Cancelled by the library"),
                            ("CLS", "Closed"),
                        ],
                        default="NEW",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                (
                    "status_date",
                    models.DateField(
                        default=django.utils.timezone.localdate, editable=False, verbose_name="status since"
                    ),
                ),
                ("order_date", models.DateField(blank=True, db_index=True, null=True, verbose_name="sent on")),
                (
                    "quantity",
                    models.PositiveIntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9999),
                        ],
                        verbose_name="copies",
                    ),
                ),
                ("arrived", models.PositiveIntegerField(default=0, editable=False, verbose_name="copies arrived")),
                (
                    "price",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="For all the copies.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="estimated price",
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=3,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{3}$", "Use three capital letters, such as EUR."
                            )
                        ],
                        verbose_name="currency",
                    ),
                ),
                (
                    "encumbered",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        editable=False,
                        max_digits=14,
                        verbose_name="encumbered",
                    ),
                ),
                ("claiming", models.BooleanField(default=True, verbose_name="include in claim runs")),
                (
                    "next_claim_date",
                    models.DateField(
                        blank=True,
                        db_index=True,
                        help_text="Set when the order is sent, unless you give one.",
                        null=True,
                        verbose_name="next claim",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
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
                    "budget",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="acquisitions.budget",
                        verbose_name="budget",
                    ),
                ),
                (
                    "title",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="core.title",
                        verbose_name="title",
                    ),
                ),
            ],
            options={
                "verbose_name": "order",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="InvoiceLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("description", models.CharField(blank=True, max_length=1000, verbose_name="description")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=14, verbose_name="amount")),
                ("issn", models.CharField(blank=True, editable=False, max_length=9)),
                ("our_reference", models.CharField(blank=True, editable=False, max_length=100)),
                ("vendor_reference", models.CharField(blank=True, editable=False, max_length=100)),
                ("period", models.CharField(blank=True, editable=False, max_length=200)),
                (
                    "budget",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoice_lines",
                        to="acquisitions.budget",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="acquisitions.invoice"
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoice_lines",
                        to="acquisitions.order",
                        verbose_name="order",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Vendor",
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
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("code", models.CharField(blank=True, max_length=40, verbose_name="code")),
                ("active", models.BooleanField(default=True, verbose_name="in use")),
                ("account_number", models.CharField(blank=True, max_length=100, verbose_name="our account number")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("fr", "French"), ("de", "German"), ("es", "Spanish")],
                        default="en",
                        max_length=2,
                        verbose_name="language of letters",
                    ),
                ),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("print", "Print"),
                            ("email", "E-mail"),
                            ("spreadsheet", "Spreadsheet"),
                            ("edi", "EDIFACT file"),
                        ],
                        default="print",
                        max_length=12,
                        verbose_name="send claims by",
                    ),
                ),
                (
                    "claim_address",
                    models.TextField(
                        blank=True,
                        help_text="Without the name. If empty, the order address.",
                        max_length=500,
                        verbose_name="claim address",
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="claim e-mail")),
                ("order_address", models.TextField(blank=True, max_length=500, verbose_name="order address")),
                ("order_email", models.EmailField(blank=True, max_length=254, verbose_name="order e-mail")),
                (
                    "delivery_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days after the cover date; for new subscriptions.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="issues arrive within",
                    ),
                ),
                (
                    "order_delivery_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days from sending to the first claim.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="orders arrive within",
                    ),
                ),
                (
                    "claim_window_days",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Days after the cover date within which a claim is accepted.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="claim window",
                    ),
                ),
                ("note", models.TextField(blank=True, verbose_name="note")),
                ("edi_id", models.CharField(blank=True, max_length=35, verbose_name="vendor's EDI id")),
                (
                    "edi_qualifier",
                    models.CharField(
                        choices=[
                            ("91", "91, given by the vendor"),
                            ("92", "92, given by the library"),
                            ("14", "14, GLN"),
                            ("31B", "31B, SAN"),
                            ("ZZ", "ZZ, agreed"),
                        ],
                        default="92",
                        max_length=3,
                        verbose_name="kind of the vendor's id",
                    ),
                ),
                ("edi_our_id", models.CharField(blank=True, max_length=35, verbose_name="our EDI id")),
                (
                    "edi_our_qualifier",
                    models.CharField(
                        choices=[
                            ("91", "91, given by the vendor"),
                            ("92", "92, given by the library"),
                            ("14", "14, GLN"),
                            ("31B", "31B, SAN"),
                            ("ZZ", "ZZ, agreed"),
                        ],
                        default="91",
                        max_length=3,
                        verbose_name="kind of our id",
                    ),
                ),
                (
                    "edi_subset",
                    models.CharField(
                        choices=[("EAN002", "EAN002"), ("EAN008", "EAN008")],
                        default="EAN002",
                        max_length=6,
                        verbose_name="subset version",
                    ),
                ),
                (
                    "edi_order_qualifier",
                    models.CharField(
                        choices=[("LI", "RFF+LI"), ("SNL", "RFF+SNL")],
                        default="LI",
                        max_length=3,
                        verbose_name="our reference goes in",
                    ),
                ),
                (
                    "edi_quantity_qualifier",
                    models.CharField(
                        choices=[("73", "QTY+73"), ("21", "QTY+21")],
                        default="73",
                        max_length=2,
                        verbose_name="the quantity goes in",
                    ),
                ),
                ("edi_sici", models.BooleanField(default=True, verbose_name="name issues by SICI too")),
                (
                    "edi_account_reference",
                    models.BooleanField(default=False, verbose_name="repeat the account number in RFF+API"),
                ),
                ("edi_message_each", models.BooleanField(default=False, verbose_name="one message for each claim")),
                ("edi_line_breaks", models.BooleanField(default=False, verbose_name="one segment to a line")),
                ("edi_test", models.BooleanField(default=False, verbose_name="mark files as tests")),
                ("sort_name", models.CharField(editable=False, max_length=400, unique=True)),
            ],
            options={
                "verbose_name": "vendor",
                "ordering": ["sort_name"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("legacy_key__isnull", False)),
                        fields=("legacy_key",),
                        name="vendor_legacy_key",
                    )
                ],
            },
        ),
        migrations.AddField(
            model_name="order",
            name="vendor",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="orders",
                to="acquisitions.vendor",
                verbose_name="vendor",
            ),
        ),
        migrations.CreateModel(
            name="Letter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("serial", "Claim for issues"),
                            ("order", "Claim for orders"),
                            ("reminder", "Reminder to a reader"),
                        ],
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("recipient", models.CharField(max_length=200, verbose_name="to")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("format", models.CharField(blank=True, max_length=2, verbose_name="letter format")),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("print", "Print"),
                            ("email", "E-mail"),
                            ("spreadsheet", "Spreadsheet"),
                            ("edi", "EDIFACT file"),
                        ],
                        max_length=12,
                        verbose_name="sent by",
                    ),
                ),
                ("content", models.JSONField()),
                ("lines", models.PositiveIntegerField(verbose_name="lines")),
                ("date", models.DateField(verbose_name="date")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("ready", "To print or download"),
                            ("queued", "Waiting to be mailed"),
                            ("sending", "Being mailed"),
                            ("failed", "Not delivered"),
                            ("sent", "Sent"),
                            ("void", "Void"),
                        ],
                        db_index=True,
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("tried", models.DateTimeField(null=True, verbose_name="last sent or tried")),
                ("error", models.TextField(blank=True, verbose_name="fault")),
                ("branches", models.ManyToManyField(related_name="+", to="core.branch")),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="letters", to="acquisitions.claimrun"
                    ),
                ),
                (
                    "vendor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="letters",
                        to="acquisitions.vendor",
                        verbose_name="vendor",
                    ),
                ),
            ],
            options={
                "verbose_name": "letter",
            },
        ),
        migrations.AddField(
            model_name="invoice",
            name="vendor",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="invoices",
                to="acquisitions.vendor",
                verbose_name="vendor",
            ),
        ),
        migrations.CreateModel(
            name="OrderClaim",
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
                ("print_date", models.DateField(editable=False, null=True, verbose_name="last sent")),
                ("format", models.CharField(blank=True, editable=False, max_length=2, verbose_name="letter format")),
                ("was_due", models.DateField(editable=False, null=True)),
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
                    "order",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claims",
                        to="acquisitions.order",
                    ),
                ),
            ],
            options={
                "verbose_name": "claim",
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("legacy_key__isnull", False)),
                        fields=("legacy_key",),
                        name="orderclaim_legacy_key",
                    ),
                    models.UniqueConstraint(fields=("order", "sequence"), name="order_claims_in_sequence"),
                ],
            },
        ),
        migrations.CreateModel(
            name="ReplyCode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=17, verbose_name="code")),
                ("code_list", models.CharField(default="2S", max_length=17, verbose_name="code list")),
                ("label", models.CharField(max_length=200, verbose_name="meaning")),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("open", "Keep waiting"),
                            ("not_published", "End the claim: not published"),
                            ("unavailable", "End the claim: unavailable"),
                        ],
                        default="open",
                        max_length=15,
                        verbose_name="effect",
                    ),
                ),
                (
                    "vendor",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for all vendors.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="acquisitions.vendor",
                        verbose_name="vendor",
                    ),
                ),
            ],
            options={
                "verbose_name": "reply code",
                "ordering": ["code_list", "code"],
                "constraints": [
                    models.UniqueConstraint(fields=("vendor", "code_list", "code"), name="one_meaning_for_a_code")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="order",
            constraint=models.UniqueConstraint(
                condition=models.Q(("legacy_key__isnull", False)), fields=("legacy_key",), name="order_legacy_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("legacy_key__isnull", False)), fields=("legacy_key",), name="invoice_legacy_key"
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(
                fields=("vendor", "number"),
                name="each_invoice_once",
                violation_error_message="This vendor already has an invoice with that number.",
            ),
        ),
    ]
