"""Each subscription's copies of issues, their claims, and the volumes they are bound in."""

from datetime import date
from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from acquisitions.models import ClaimBase, Order, Vendor
from core.models import Imported

from .issues import Issue
from .subscriptions import FormerSupply, Subscription


class State(models.TextChoices):
    EXPECTED = "expected", _("Expected")
    RECEIVED = "received", _("Received")
    DAMAGED = "damaged", _("Damaged")
    REORDERED = "reordered", _("Bought again")
    UNAVAILABLE = "unavailable", _("Given up")
    NOT_PUBLISHED = "not_published", _("Not published")
    COMBINED = "combined", _("In a double issue")
    CANCELLED = "cancelled", _("No longer expected")


CLAIMABLE = (State.EXPECTED, State.DAMAGED)
AWAITED = (*CLAIMABLE, State.REORDERED)
RECEIVABLE = (*AWAITED, State.UNAVAILABLE, State.CANCELLED)
ARRIVED = (State.RECEIVED, State.DAMAGED)


class ProcessStatus(models.TextChoices):
    IN_PROCESS = "in_process", _("In processing")
    ON_SHELF = "on_shelf", _("On the shelf")
    AT_BINDERY = "at_bindery", _("At the bindery")
    BOUND = "bound", _("Bound")
    MISSING = "missing", pgettext_lazy("lost after it came", "Missing")
    WITHDRAWN = "withdrawn", _("Withdrawn")


GONE = (ProcessStatus.MISSING, ProcessStatus.WITHDRAWN)
HELD = Q(state=State.RECEIVED) & ~Q(process_status__in=GONE)
"""The pieces that the library has, wherever they are just now."""

SEEN = Q(state__in=ARRIVED) | Q(process_status=ProcessStatus.MISSING)
"""The pieces whose cover staff have had in hand, which proves the issue's name."""


class Reason(models.TextChoices):
    NOT_RECEIVED = "", _("Not received")
    DAMAGED = "damaged", _("Arrived damaged")
    WRONG = "wrong", _("Wrong issue supplied")


class BoundVolume(models.Model):
    branch_path = "subscription__branch"

    subscription = models.ForeignKey(Subscription, models.PROTECT, related_name="volumes")
    label = models.CharField(_("spine lettering"), max_length=500)
    barcode = models.CharField(_("barcode"), max_length=50, null=True, unique=True)
    date = models.DateField(_("bound on"), default=timezone.localdate)
    missing = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse("volume", args=[self.pk])


class Piece(Imported):
    """One subscription's copy of one issue."""

    branch_path = "subscription__branch"

    subscription = models.ForeignKey(
        Subscription, models.CASCADE, related_name="pieces", db_index=False, editable=False
    )
    issue = models.ForeignKey(Issue, models.PROTECT, related_name="pieces", editable=False)
    state = models.CharField(_("state"), max_length=15, choices=State, default=State.EXPECTED, editable=False)
    expected_date = models.DateField(_("expected"), null=True, blank=True)
    received_date = models.DateField(_("received"), null=True, blank=True)
    received_by = models.CharField(_("received by"), max_length=150, blank=True, editable=False)
    workstation = models.CharField(_("desk"), max_length=100, blank=True, editable=False)
    before_receipt = models.JSONField(null=True, editable=False)
    duplicates = models.PositiveSmallIntegerField(default=0, editable=False)
    barcode = models.CharField(_("barcode"), max_length=50, null=True, blank=True)
    process_status = models.CharField(_("process status"), max_length=15, choices=ProcessStatus, blank=True)
    label_queued = models.BooleanField(default=False, editable=False)
    volume = models.ForeignKey(
        BoundVolume,
        models.PROTECT,
        null=True,
        related_name="pieces",
        db_index=False,
        editable=False,
        verbose_name=_("bound in"),
    )
    note = models.TextField(_("staff note"), blank=True)
    public_note = models.TextField(_("public note"), blank=True)
    public = models.BooleanField(_("may be shown to the public"), default=True)
    claim_count = models.PositiveIntegerField(_("claims"), default=0, editable=False)
    claims_elsewhere = models.PositiveIntegerField(default=0, db_default=0, editable=False)
    """How many of them went to another vendor than the one who owes it now."""
    last_claim_date = models.DateField(null=True, editable=False)
    claim_undelivered = models.BooleanField(default=False, editable=False)
    """A letter that claims it has not left, so no other is written."""
    put_off_until = models.DateField(_("do not claim before"), null=True, blank=True)
    supply_date = models.DateField(null=True, editable=False)
    """If set, the vendor of this day owes it, whatever its cover date."""
    bought_on = models.ForeignKey(
        Order, models.PROTECT, null=True, related_name="+", db_index=False, editable=False, verbose_name=_("bought on")
    )
    damaged_date = models.DateField(_("found damaged"), null=True, editable=False)
    promised_date = models.DateField(_("promised by"), null=True, editable=False)
    next_claim_date = models.DateField(_("next claim"), null=True, editable=False)
    claim_deadline = models.DateField(_("claim window closes"), null=True, editable=False)

    class Meta(Imported.Meta):
        verbose_name = _("issue")
        constraints = [
            *Imported.Meta.constraints,
            models.UniqueConstraint(fields=["subscription", "issue"], name="one_copy_of_an_issue"),
            models.UniqueConstraint(fields=["barcode"], condition=Q(barcode__isnull=False), name="barcode_once"),
            models.CheckConstraint(
                condition=Q(state="received") | Q(received_date=None), name="dated_only_if_received"
            ),
        ]
        indexes = [
            models.Index(fields=["state", "expected_date", "id"], name="pieces_by_state"),
            models.Index(fields=["expected_date", "id"], name="pieces_by_expected"),
            models.Index(
                fields=["expected_date", "id"],
                # The date implies the state; PostgreSQL takes the index for a query that names either.
                condition=Q(state__in=CLAIMABLE) | Q(next_claim_date__isnull=False),
                name="pieces_claimable",
            ),
            models.Index(fields=["received_date", "id"], name="pieces_by_receipt"),
            models.Index(fields=["subscription", "expected_date", "state", "received_date"], name="pieces_delivery"),
            models.Index(
                fields=["next_claim_date"], condition=Q(next_claim_date__isnull=False), name="pieces_to_claim"
            ),
            models.Index(
                fields=["claim_deadline"], condition=Q(claim_deadline__isnull=False), name="pieces_by_deadline"
            ),
            models.Index(fields=["subscription"], condition=Q(label_queued=True), name="labels_queued"),
            models.Index(fields=["volume"], condition=Q(volume__isnull=False), name="pieces_bound"),
            models.Index(fields=["bought_on"], condition=Q(bought_on__isnull=False), name="pieces_bought"),
        ]

    def __str__(self) -> str:
        return self.issue.label

    def get_absolute_url(self) -> str:
        return reverse("piece", args=[self.pk])

    @property
    def in_words(self) -> str:
        return self.issue.in_words

    @property
    def full_name(self) -> str:
        return f"{self.subscription}, {self}"

    @property
    def own_date(self) -> date | None:
        return self.issue.cover_date or self.expected_date or self.received_date

    @property
    def supply(self) -> Subscription | FormerSupply:
        """Who owes it, and under which references. `services.supply.with_vendor` says the same in SQL."""
        if not self.subscription.supplied_since:
            return self.subscription
        return self.subscription.supply_on(self.supply_date or self.own_date)

    @property
    def vendor(self) -> Vendor | None:
        return self.supply.vendor

    @property
    def times_asked(self) -> int:
        """The claims to the vendor who owes it."""
        return max(self.claim_count - self.claims_elsewhere, 0)

    @property
    def late(self) -> bool:
        today = timezone.localdate()
        overdue = self.expected_date is not None and self.expected_date < today
        return self.state == State.EXPECTED and overdue and not self.promised

    @property
    def months_early(self) -> bool:
        return self.subscription.is_months_early(self.issue)

    @property
    def promised(self) -> bool:
        return self.promised_date is not None and self.promised_date >= timezone.localdate()

    @property
    def claimable(self) -> bool:
        return self.state in CLAIMABLE

    @property
    def receivable(self) -> bool:
        return self.state in RECEIVABLE

    @property
    def lost(self) -> bool:
        """It came, and has gone missing since."""
        return self.process_status == ProcessStatus.MISSING

    @property
    def withdrawn(self) -> bool:
        """It came, and was discarded on purpose. It stays received, so it is never awaited again."""
        return self.process_status == ProcessStatus.WITHDRAWN

    @property
    def at_bindery(self) -> bool:
        return self.process_status == ProcessStatus.AT_BINDERY

    @property
    def held(self) -> bool:
        return self.state == State.RECEIVED and self.process_status not in GONE

    @property
    def seen(self) -> bool:
        return self.state in ARRIVED or self.lost

    @property
    def overdue(self) -> bool:
        """Whether a claim would be fair. One with no expected date is missed only once a later issue has come."""
        if self.state == State.DAMAGED:
            return True
        return self.state == State.EXPECTED and (self.expected_date or date.min) < timezone.localdate()

    @property
    def has_history(self) -> bool:
        return bool(self.claim_count or self.note or self.public_note or self.legacy_key or self.bought_on_id)

    @property
    def untouched(self) -> bool:
        """Nothing would be lost with it."""
        return self.state == State.EXPECTED and not self.has_history

    @property
    def days_left(self) -> int | None:
        return (self.claim_deadline - timezone.localdate()).days if self.claim_deadline else None

    @property
    def standing(self) -> tuple[str, Any]:
        if self.state == State.RECEIVED and self.lost:
            return "bad", pgettext_lazy("lost after it came", "Missing")
        if self.withdrawn or self.at_bindery:
            return "quiet" if self.withdrawn else "info", self.get_process_status_display()
        if self.state == State.RECEIVED:
            return "good", _("Bound") if self.volume_id else _("Received")
        if self.claimable and self.claim_undelivered:
            return "bad", _("Claim not delivered")
        if self.state != State.EXPECTED:
            return {"damaged": "bad", "reordered": "info"}.get(self.state, "quiet"), self.get_state_display()
        if self.promised:
            return "info", _("Promised")
        if self.times_asked > 1:
            return "warn", _("Claimed ×{count}").format(count=self.times_asked)
        if self.times_asked:
            return "warn", _("Claimed")
        return ("bad", _("Late")) if self.late else ("plain", _("Expected"))


class Claim(ClaimBase):
    branch_path = "piece__subscription__branch"

    piece = models.ForeignKey(Piece, models.PROTECT, related_name="claims", db_index=False, editable=False)
    reason = models.CharField(_("reason"), max_length=40, choices=Reason, blank=True, editable=False)

    class Meta(ClaimBase.Meta):
        verbose_name = _("claim")
        indexes = [models.Index(fields=["date", "id"], name="claims_by_date")]
        constraints = [
            *ClaimBase.Meta.constraints,
            models.UniqueConstraint(fields=["piece", "sequence"], name="claims_in_sequence"),
        ]

    def __str__(self) -> str:
        return _("claim {sequence} for {what}").format(sequence=self.sequence, what=self.piece)

    def get_absolute_url(self) -> str:
        return reverse("piece", args=[self.piece_id])

    @property
    def addressee(self) -> str:
        if self.letter:
            return self.letter.recipient
        return str(self.piece.subscription.supply_on(self.piece.own_date).vendor or "")

    @property
    def claimed(self) -> Piece:
        return self.piece
