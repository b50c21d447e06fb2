"""An issue's way through a list, reader by reader."""

from datetime import date
from typing import Any, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from serials.models import Piece

from .lists import Led, RoutingList
from .readers import Reader

SLIP_PREFIX = "RS"


class RoundState(models.TextChoices):
    WAITING = "waiting", _("Waiting its turn")
    OUT = "out", _("On its way")
    RETURNED = "returned", _("Returned")
    LOST = "lost", _("Lost")
    CALLED_OFF = "called_off", _("Called off")


UNFINISHED = (RoundState.WAITING, RoundState.OUT)


class RoundQuerySet(models.QuerySet["Round"]):
    def overdue(self, day: date) -> Self:
        """Those whose reader should have passed the issue on, and loans that should have come back."""
        return self.filter(Q(holder_due__lt=day) | Q(loan=True, due__lt=day), state=RoundState.OUT)


class Round(Led):
    """One issue's way through one list. It copies the list when it starts, so later edits leave it alone."""

    State = RoundState
    branch_path = "piece__subscription__branch"

    piece = models.ForeignKey(Piece, models.CASCADE, related_name="rounds")
    routing_list = models.ForeignKey(RoutingList, models.SET_NULL, null=True, related_name="rounds")
    trip = models.PositiveSmallIntegerField(default=1, db_default=1)
    """Goes up each time that the issue is sent out again. `position` counts the lists within one trip."""
    of_an_earlier_copy = models.BooleanField(default=False, db_default=False)
    """The copy was damaged or lost, and another has been received since."""
    position = models.PositiveSmallIntegerField()
    name = models.CharField(_("list"), max_length=100, blank=True, default="", db_default="")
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
    leader_reminded = models.DateField(_("leader last reminded"), null=True)

    skipped_a_list = False
    """Not stored: it tells the page that has just returned the issue."""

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
    def place_in_the_trip(self) -> str:
        """List 2 of 2, where there are several."""
        count = sum(other.trip == self.trip for other in self.piece.rounds.all())
        return _("list {number} of {count}").format(number=self.position, count=count) if count > 1 else ""

    @property
    def on_the_slip(self) -> list["Stop"]:
        return [stop for stop in self.stops.all() if stop.skipped != Skipped.LEFT]

    def holder_is_late(self, day: date) -> bool:
        return self.state == RoundState.OUT and self.holder_due is not None and self.holder_due < day

    def loan_is_late(self, day: date) -> bool:
        return self.state == RoundState.OUT and self.loan and self.due is not None and self.due < day

    @property
    def standing(self) -> tuple[str, Any]:
        today = timezone.localdate()
        if self.holder_is_late(today):
            return "bad", _("Overdue")
        if self.loan_is_late(today):
            return "bad", _("Loan overdue")
        return {"out": "info", "returned": "good", "lost": "bad"}.get(self.state, "quiet"), self.get_state_display()


class Skipped(models.TextChoices):
    """Why a reader never had the issue."""

    AWAY = "away", _("Skipped: away")
    LEFT = "left", _("Left the list")
    NOT_REACHED = "not_reached", _("Not reached")


class Stop(models.Model):
    """One reader's turn in a round. The first that is neither passed nor skipped has the issue."""

    branch_path = "round__piece__subscription__branch"

    round = models.ForeignKey(Round, models.CASCADE, related_name="stops")
    reader = models.ForeignKey(Reader, models.PROTECT, related_name="stops")
    position = models.PositiveIntegerField()
    pass_on_by = models.DateField(null=True)
    passed = models.DateField(null=True)
    skipped = models.CharField(max_length=12, choices=Skipped, blank=True, default="", db_default="")

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return str(self.reader)

    @property
    def is_open(self) -> bool:
        return not self.passed and not self.skipped


class Step(models.Model):
    """A move of an issue, with how its rounds stood before, so that it can be undone."""

    branch_path = "round__piece__subscription__branch"

    round = models.ForeignKey(Round, models.CASCADE, related_name="steps")
    kind = models.CharField(max_length=10)
    at = models.DateTimeField(default=timezone.now)
    before = models.JSONField(encoder=DjangoJSONEncoder)

    def __str__(self) -> str:
        return self.kind
