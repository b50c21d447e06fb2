"""Routing lists and their members."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Budget
from core.models import Branch, Imported
from serials.models import Subscription

from .readers import Reader


class Led(models.Model):
    """The leader of a list or a round: a reader or a branch."""

    leader_reader = models.ForeignKey(
        Reader, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("leader")
    )
    leader_branch = models.ForeignKey(
        Branch, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("or a branch as leader")
    )

    class Meta:
        abstract = True

    @property
    def leader(self) -> Reader | Branch | None:
        return self.leader_reader or self.leader_branch


class RoutingList(Imported, Led):
    """The readers to whom a subscription's issues go, in order (Aleph's Z18)."""

    branch_path = "subscription__branch"

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="routing_lists", editable=False)
    sequence = models.PositiveSmallIntegerField(editable=False)
    position = models.PositiveSmallIntegerField(editable=False)
    name = models.CharField(_("name"), max_length=100, blank=True, default="", db_default="")
    active = models.BooleanField(_("active"), default=True)
    loan = models.BooleanField(_("lend each issue to the leader"), default=False)
    days = models.PositiveSmallIntegerField(
        _("days for each member"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(99)]
    )
    budget = models.ForeignKey(
        Budget,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("budget"),
        help_text=_("Shown only; never charged."),
    )
    note = models.TextField(_("note"), max_length=2000, blank=True, help_text=_("Printed on the slip."))
    legacy_row = models.BinaryField(null=True)

    class Meta(Imported.Meta):
        verbose_name = _("routing list")
        constraints = [
            *Imported.Meta.constraints,
            models.UniqueConstraint(fields=["subscription", "sequence"], name="lists_in_sequence"),
            models.CheckConstraint(
                condition=Q(loan=False) | Q(days__isnull=False),
                name="a_loan_needs_days",
                violation_error_message=_("With a loan, give the days for each member."),
            ),
            models.CheckConstraint(
                condition=Q(leader_reader=None) | Q(leader_branch=None),
                name="one_leader",
                violation_error_message=_("The leader is a reader or a branch, not both."),
            ),
        ]

    def __str__(self) -> str:
        return self.name or _("Routing list {number}").format(number=self.sequence)

    def get_absolute_url(self) -> str:
        return reverse("routing_list", args=[self.pk])

    @property
    def choice_name(self) -> str:
        return f"{self.subscription}: {self}"

    @property
    def standing(self) -> tuple[str, Any]:
        return ("good", _("Active")) if self.active else ("quiet", _("Inactive"))


class Member(models.Model):
    branch_path = "routing_list__subscription__branch"

    routing_list = models.ForeignKey(RoutingList, models.CASCADE, related_name="members")
    reader = models.ForeignKey(Reader, models.PROTECT, related_name="memberships")
    position = models.PositiveIntegerField()
    notice_only = models.BooleanField(_("for notice only"), default=False, db_default=False)
    """They get a mail when an issue arrives, and have no place in its round."""

    class Meta:
        ordering = ["position", "pk"]
        constraints = [models.UniqueConstraint(fields=["routing_list", "reader"], name="a_member_once")]

    def __str__(self) -> str:
        return str(self.reader)
