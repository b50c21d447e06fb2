"""Readers, routing lists, and each issue's rounds through those lists."""

from datetime import date
from typing import Any, Self

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from acquisitions.models import Budget, Letter
from core.models import Branch, Imported
from serials.models import Piece, Subscription

SLIP_PREFIX = "RS"


class Reader(models.Model):
    name = models.CharField(_("name"), max_length=200)
    code = models.CharField(_("reader id"), max_length=60, null=True, blank=True, unique=True)
    department = models.CharField(_("department"), max_length=200, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    away_until = models.DateField(
        _("away until"), null=True, blank=True, help_text=_("Issues pass them by until this day is over.")
    )
    erased = models.BooleanField(default=False, editable=False)
    reminders = models.ManyToManyField(Letter, related_name="+", editable=False)
    search_text = models.CharField(max_length=1000, db_index=True, editable=False)

    class Meta:
        ordering = ["search_text"]
        verbose_name = _("reader")

    def __str__(self) -> str:
        return str(_("(erased reader)")) if self.erased else self.name

    def get_absolute_url(self) -> str:
        return reverse("reader", args=[self.pk])

    def away_on(self, day: date) -> bool:
        return self.away_until is not None and self.away_until >= day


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
        return _("Routing list {number}").format(number=self.sequence)

    def get_absolute_url(self) -> str:
        return reverse("routing_list", args=[self.pk])

    @property
    def standing(self) -> tuple[str, Any]:
        return ("good", _("Active")) if self.active else ("quiet", _("Inactive"))


class Member(models.Model):
    branch_path = "routing_list__subscription__branch"

    routing_list = models.ForeignKey(RoutingList, models.CASCADE, related_name="members")
    reader = models.ForeignKey(Reader, models.PROTECT, related_name="memberships")
    position = models.PositiveIntegerField()

    class Meta:
        ordering = ["position", "pk"]
        constraints = [models.UniqueConstraint(fields=["routing_list", "reader"], name="a_member_once")]

    def __str__(self) -> str:
        return str(self.reader)


class RoundState(models.TextChoices):
    WAITING = "waiting", _("Waiting its turn")
    OUT = "out", _("On its way")
    RETURNED = "returned", _("Returned")


class RoundQuerySet(models.QuerySet["Round"]):
    def overdue(self, day: date) -> Self:
        """Those whose reader should have passed the issue on."""
        return self.filter(state=RoundState.OUT, holder_due__lt=day)


class Round(Led):
    """One issue's way through one list. It copies the list when it starts, so later edits leave it alone."""

    State = RoundState
    branch_path = "piece__subscription__branch"

    piece = models.ForeignKey(Piece, models.CASCADE, related_name="rounds")
    routing_list = models.ForeignKey(RoutingList, models.SET_NULL, null=True, related_name="rounds")
    position = models.PositiveSmallIntegerField()
    state = models.CharField(_("state"), max_length=10, choices=RoundState, default=RoundState.WAITING, db_index=True)
    loan = models.BooleanField(_("on loan to the leader"))
    days = models.PositiveSmallIntegerField(_("days for each member"), null=True)
    note = models.TextField(_("note"), blank=True)
    made = models.DateField(db_index=True)
    started = models.DateField(_("sent out"), null=True)
    due = models.DateField(_("due back"), null=True)
    returned = models.DateField(_("returned"), null=True)
    holder = models.ForeignKey(Reader, models.PROTECT, null=True, related_name="+", verbose_name=_("now with"))
    holder_due = models.DateField(_("pass on by"), null=True)
    reminded = models.DateField(_("last reminded"), null=True)

    objects = RoundQuerySet.as_manager()

    class Meta:
        verbose_name = _("routing slip")

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("round", args=[self.pk])

    @property
    def code(self) -> str:
        return f"{SLIP_PREFIX}{self.pk:07}"

    @property
    def standing(self) -> tuple[str, Any]:
        if self.state == RoundState.OUT and self.holder_due and self.holder_due < timezone.localdate():
            return "bad", _("Overdue")
        return {"out": "info", "returned": "good"}.get(self.state, "quiet"), self.get_state_display()


class Stop(models.Model):
    """One reader's turn in a round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="stops")
    reader = models.ForeignKey(Reader, models.PROTECT, related_name="stops")
    position = models.PositiveIntegerField()
    pass_on_by = models.DateField(null=True)
    passed = models.DateField(null=True)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return str(self.reader)
