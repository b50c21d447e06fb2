"""Vendors, and how each takes its claims."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.models import ClaimIntervals, Imported, days_field
from core.models.base import LIBRARY_WIDE

LANGUAGES = [("en", _("English")), ("fr", _("French")), ("de", _("German")), ("es", _("Spanish"))]
_QUALIFIERS = [
    ("91", _("91, given by the vendor")),
    ("92", _("92, given by the library")),
    ("14", "14, GLN"),
    ("31B", "31B, SAN"),
    ("ZZ", _("ZZ, agreed")),
]


class Channel(models.TextChoices):
    PRINT = "print", pgettext_lazy("way of sending a letter", "Print")
    EMAIL = "email", _("E-mail")
    SHEET = "spreadsheet", _("Spreadsheet")
    EDI = "edi", _("EDIFACT file")


class Vendor(Imported, ClaimIntervals):
    branch_path = LIBRARY_WIDE

    name = models.CharField(_("name"), max_length=200)
    code = models.CharField(_("code"), max_length=40, blank=True)
    active = models.BooleanField(_("in use"), default=True)
    account_number = models.CharField(_("our account number"), max_length=100, blank=True)
    language = models.CharField(_("language of letters"), max_length=2, choices=LANGUAGES, default="en")
    channel = models.CharField(_("send claims by"), max_length=12, choices=Channel, default=Channel.PRINT)
    claim_address = models.TextField(
        _("claim address"), max_length=500, blank=True, help_text=_("Without the name. If empty, the order address.")
    )
    email = models.EmailField(_("claim e-mail"), blank=True)
    order_address = models.TextField(_("order address"), max_length=500, blank=True)
    order_email = models.EmailField(_("order e-mail"), blank=True)
    delivery_days = days_field(
        _("issues arrive within"), help_text=_("Days after the cover date; for new subscriptions.")
    )
    order_delivery_days = days_field(_("orders arrive within"), help_text=_("Days from sending to the first claim."))
    claim_window_days = days_field(
        _("claim window"), 1, help_text=_("Days after the cover date within which a claim is accepted.")
    )
    note = models.TextField(_("note"), blank=True)
    edi_id = models.CharField(_("vendor's EDI id"), max_length=35, blank=True)
    edi_qualifier = models.CharField(_("kind of the vendor's id"), max_length=3, choices=_QUALIFIERS, default="92")
    edi_our_id = models.CharField(_("our EDI id"), max_length=35, blank=True)
    edi_our_qualifier = models.CharField(_("kind of our id"), max_length=3, choices=_QUALIFIERS, default="91")
    edi_subset = models.CharField(
        _("subset version"), max_length=6, choices=[("EAN002", "EAN002"), ("EAN008", "EAN008")], default="EAN002"
    )
    edi_order_qualifier = models.CharField(
        _("our reference goes in"), max_length=3, choices=[("LI", "RFF+LI"), ("SNL", "RFF+SNL")], default="LI"
    )
    edi_quantity_qualifier = models.CharField(
        _("the quantity goes in"), max_length=2, choices=[("73", "QTY+73"), ("21", "QTY+21")], default="73"
    )
    edi_sici = models.BooleanField(_("name issues by SICI too"), default=True)
    edi_account_reference = models.BooleanField(_("repeat the account number in RFF+API"), default=False)
    edi_message_each = models.BooleanField(_("one message for each claim"), default=False)
    edi_line_breaks = models.BooleanField(_("one segment to a line"), default=False)
    edi_test = models.BooleanField(_("mark files as tests"), default=False)
    other_names = models.TextField(
        _("other names and codes"), blank=True, default="", help_text=_("One to a line. Imports know it by these too.")
    )
    sort_name = models.CharField(max_length=400, unique=True, editable=False)

    class Meta(Imported.Meta):
        ordering = ["sort_name"]
        verbose_name = _("vendor")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("vendor", args=[self.pk])


EDI_FIELDS = [field.name for field in Vendor._meta.fields if field.name.startswith("edi_")]
