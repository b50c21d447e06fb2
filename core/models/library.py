from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.labels import LABEL_SIZES

from .base import LIBRARY_WIDE, currency_field, days_field


class Logo(models.Model):
    """A PNG picture for the letterhead. One that is replaced stays, because letters that have left show it."""

    branch_path = LIBRARY_WIDE

    png = models.BinaryField()
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()

    def __str__(self) -> str:
        return _("picture {number}").format(number=self.pk)


class Library(models.Model):
    """The library's own settings: one row."""

    branch_path = LIBRARY_WIDE

    name = models.CharField(_("library name"), max_length=200, default="Library")
    address = models.TextField(_("address"), max_length=400, blank=True, help_text=_("Heads every letter."))
    email = models.EmailField(_("e-mail"), blank=True, help_text=_("Mail is sent from here; vendors reply to it."))
    phone = models.CharField(_("telephone"), max_length=50, blank=True)
    signature = models.CharField(
        _("letters are signed"), max_length=200, blank=True, help_text=_("For example: Serials Department.")
    )
    logo = models.ForeignKey(Logo, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("logo"))
    currency = currency_field(_("usual currency"), default="EUR")
    paper = models.CharField(_("paper"), max_length=10, default="a4", choices=[("a4", "A4"), ("us-letter", "Letter")])
    window = models.CharField(
        _("envelope window"),
        max_length=5,
        default="left",
        choices=[("left", pgettext_lazy("side of an envelope", "Left")), ("right", _("Right"))],
    )
    claim_after_days = days_field(_("first claim after"), default=30, help_text=_("Days after the expected date."))
    second_claim_days = days_field(_("second claim after"), 1, default=30, help_text=_("Days after the first claim."))
    third_claim_days = days_field(_("third claim after"), 1, default=30, help_text=_("Days after the second claim."))
    later_claim_days = days_field(_("later claims after"), 1, default=30, help_text=_("Days after the claim before."))
    most_claims = models.PositiveIntegerField(
        _("claims before a decision"),
        default=3,
        validators=[MinValueValidator(1), MaxValueValidator(99)],
        help_text=_("After this many, an issue waits for staff to claim again, buy or give up."),
    )
    review_after_days = days_field(
        _("review issues older than"), 1, default=365, help_text=_("Days. Older issues stay out of claim runs.")
    )
    order_delivery_days = days_field(
        _("orders arrive within"), default=60, help_text=_("Days from sending an order to its first claim.")
    )
    label_size = models.CharField(
        _("label size"),
        max_length=20,
        default="roll-89x36",
        choices=[(code, size.name) for code, size in LABEL_SIZES.items()],
        help_text=_("A roll label prints on receipt. Labels for a sheet wait in a queue."),
    )
    barcode_prefix = models.CharField(
        _("item barcodes begin with"),
        max_length=8,
        default="SD",
        validators=[RegexValidator("^[A-Z0-9]+$", _("Use capital letters and digits."))],
    )
    holidays = models.TextField(_("holidays"), blank=True, default="", db_default="")
    """The days on which newspapers do not appear, one to a line. `serials.services.holidays` sets them."""
    catalogue_url = models.CharField(
        _("SRU address"),
        max_length=500,
        blank=True,
        default="",
        db_default="",
        validators=[RegexValidator(r"^https?://[^\s/?#@]+(/[^\s#]*)?$", _("Begin with http:// or https://."))],
        help_text=_("With one, a new subscription's ISSN is looked up in your catalogue."),
    )
    catalogue_index = models.CharField(
        _("ISSN index"),
        max_length=50,
        blank=True,
        default="",
        db_default="",
        validators=[RegexValidator(r"^[\w.]+$", _("Use letters and full stops."))],
        help_text=_("If empty, bath.issn. Alma has alma.issn."),
    )
    catalogue_schema = models.CharField(
        _("record schema"), max_length=100, blank=True, default="", db_default="", help_text=_("If empty, marcxml.")
    )
    nightly_claims = models.BooleanField(_("send due claims to e-mail vendors each night"), default=False)
    nightly_reminders = models.BooleanField(_("remind readers of overdue issues each night"), default=False)
    nightly_ran = models.DateTimeField(null=True, editable=False)
    nightly_report = models.TextField(blank=True, editable=False)
    first_start_token = models.CharField(max_length=64, blank=True, editable=False)

    class Meta:
        verbose_name = _("library")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_library")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Library":
        return cls.objects.get_or_create(pk=1)[0]


class Branch(models.Model):
    branch_path = "pk"

    name = models.CharField(_("name"), max_length=100, unique=True)
    address = models.TextField(_("address"), max_length=400, blank=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("branch")

    def __str__(self) -> str:
        return self.name


class Staff(models.Model):
    """What a user may do, and where. A user with no such row may only read."""

    branch_path = LIBRARY_WIDE

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="staff")
    roles = models.JSONField(default=list)
    branches = models.ManyToManyField(Branch, blank=True)
    limited = models.BooleanField(default=False)
    """Stored apart from the branches, so that removing a branch never widens anyone's rights."""
    language = models.CharField(max_length=2, blank=True, default="")
    """Empty until the person has chosen."""

    def __str__(self) -> str:
        return str(self.user)
