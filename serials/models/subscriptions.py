"""Subscriptions and their action dates."""

from datetime import date, timedelta
from typing import Any, Self

from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from acquisitions.models import Letter, Order, Vendor
from core.models import Branch, ClaimIntervals, Imported, Title, days_field

from .issues import EARLIEST_ARRIVAL, Issue, Kind

MOST_DAYS_EARLY = 366


class SubscriptionStatus(models.TextChoices):
    ACTIVE = "active", _("Active")
    ON_ORDER = "on_order", _("On order")
    SUSPENDED = "suspended", _("Suspended")
    CANCELLED = "cancelled", _("Cancelled")
    CEASED = "ceased", _("Ceased")
    HELD = "held", _("Holdings only")


class ClaimPolicy(models.TextChoices):
    CLAIM = "claim", _("Claim late issues")
    REVIEW = "review", _("List for review only")
    NEVER = "never", _("Never claim")


class Keep(models.TextChoices):
    ALL = "", _("All issues")
    ISSUES = "issues", _("The last so many issues")
    MONTHS = "months", _("So many months")
    YEARS = "years", _("This year and so many before")


class BindingUnit(models.TextChoices):
    NONE = "", _("Not bound")
    VOLUME = "volume", _("Each volume")
    YEAR = "year", _("Each year")
    ISSUES = "issues", _("So many issues")


class Acquired(models.TextChoices):
    PAID = "paid", _("Paid")
    GIFT = "gift", _("Gift")
    EXCHANGE = "exchange", _("Exchange")
    DEPOSIT = "deposit", _("Deposit")


def _choice(name: Any, choices: Any, default: str = "") -> Any:
    return models.CharField(name, max_length=8, choices=choices, blank=True, default=default, db_default=default)


def _count(name: Any) -> Any:
    return models.PositiveSmallIntegerField(name, null=True, blank=True, validators=[MaxValueValidator(999)])


def _note(name: Any, help_text: Any) -> Any:
    return models.TextField(name, blank=True, help_text=help_text)


class SubscriptionQuerySet(models.QuerySet["Subscription"]):
    def running(self) -> Self:
        return self.filter(status__in=Subscription.RUNNING)


class Subscription(Imported, ClaimIntervals):
    """One copy of a title: OLE's receiving record, and Aleph's Z16."""

    Status, Policy = SubscriptionStatus, ClaimPolicy
    RUNNING = (SubscriptionStatus.ACTIVE, SubscriptionStatus.ON_ORDER)
    branch_path = "branch"

    title = models.ForeignKey(Title, models.PROTECT, related_name="subscriptions", verbose_name=_("title"))
    branch = models.ForeignKey(Branch, models.PROTECT, null=True, blank=True, verbose_name=_("branch"))
    copy = models.CharField(_("copy number"), max_length=40, default="1")
    order = models.ForeignKey(
        Order, models.PROTECT, null=True, blank=True, related_name="subscriptions", verbose_name=_("order")
    )
    vendor = models.ForeignKey(
        Vendor,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="subscriptions",
        verbose_name=_("vendor"),
        help_text=_("Claims go here. With an order, the order's vendor is taken."),
    )
    vendor_reference = models.CharField(_("vendor's reference"), max_length=100, blank=True)
    supplied_since = models.DateField(_("with this vendor since"), null=True, editable=False)
    """After a change of vendor: the first cover date that this one owes. `former_supplies` has the time before."""
    letters = models.ManyToManyField(Letter, related_name="+", editable=False)
    """Its cancellations."""
    status = models.CharField(_("status"), max_length=10, choices=SubscriptionStatus, default=SubscriptionStatus.ACTIVE)
    status_date = models.DateField(_("status since"), null=True, editable=False)
    start_date = models.DateField(
        _("starts"), null=True, blank=True, help_text=_("Issues dated earlier are not expected.")
    )
    end_date = models.DateField(
        _("ends"), null=True, blank=True, db_index=True, help_text=_("Issues dated later are not expected.")
    )
    delay_days = days_field(
        _("delivery delay"),
        -MOST_DAYS_EARLY,
        help_text=_("Days from the cover date to the expected date. Give -20 for issues that come 20 days before it."),
    )
    claim_policy = models.CharField(_("claiming"), max_length=6, choices=ClaimPolicy, default=ClaimPolicy.CLAIM)
    receipt_location = models.CharField(_("received at"), max_length=200, blank=True, db_index=True)
    unbound_location = models.CharField(_("loose issues shelved at"), max_length=200, blank=True)
    bound_location = models.CharField(_("bound volumes shelved at"), max_length=200, blank=True)
    call_number = models.CharField(_("call number"), max_length=200, blank=True)
    urgent_note = _note(_("urgent note"), _("Must be acknowledged before an issue is received."))
    treatment_note = _note(_("treatment note"), _("Shown on receipt: what to do with the issue."))
    general_note = _note(_("general note"), _("Always in view."))
    claim_note = _note(_("claim note"), _("Shown to staff beside claims."))
    earlier_holdings = _note(
        _("earlier holdings"),
        _(
            "What was held before check-in began here, such as v.1(1990)-v.35(2024). These issues are not expected. "
            "A line may begin with “Suppl.:”, “Index:” or “Not published:”."
        ),
    )
    earlier_withdrawn = models.BooleanField(
        _("the earlier holdings are withdrawn"),
        default=False,
        db_default=False,
        help_text=_("They leave the holdings statement, and are still not expected."),
    )
    keep = _choice(_("keep"), Keep)
    keep_count = _count(_("how many to keep"))
    bind = _choice(_("binding unit"), BindingUnit)
    bind_count = _count(_("issues in a unit"))
    acquired = _choice(_("way of acquisition"), Acquired, Acquired.PAID.value)
    create_item = models.BooleanField(_("give each issue a barcode"), default=False)
    print_label = models.BooleanField(_("print a label for each issue"), default=False)
    public_display = models.BooleanField(_("show holdings to the public"), default=False)
    created = models.DateField(_("created"), default=timezone.localdate, editable=False)
    operator = models.CharField(_("last changed by"), max_length=150, blank=True, editable=False)
    workstation = models.CharField(_("last changed at"), max_length=100, blank=True, editable=False)
    pauses = models.JSONField(default=list, editable=False)
    """The first and last day of each time that it stood still."""
    predicted_until = models.DateField(default=date.min, db_index=True, editable=False)

    objects = SubscriptionQuerySet.as_manager()

    class Meta(Imported.Meta):
        verbose_name = _("subscription")

    def __str__(self) -> str:
        return f"{self.title} ({self.copy_name})"

    def get_absolute_url(self) -> str:
        return reverse("subscription", args=[self.pk])

    @property
    def copy_name(self) -> str:
        copy = _("copy {number}").format(number=self.copy)
        return f"{self.branch}, {copy}" if self.branch_id else copy

    @property
    def keep_in_words(self) -> str:
        count = self.keep_count or 0
        years = ngettext("This year and the last", "This year and {count} before", count)
        words = {
            Keep.ISSUES.value: ngettext("The last issue", "The last {count} issues", count),
            Keep.MONTHS.value: ngettext("{count} month", "{count} months", count),
            Keep.YEARS.value: years if count else _("This year"),
        }
        return str(words.get(self.keep, "")).format(count=count)

    @property
    def unit_in_words(self) -> str:
        if self.bind == BindingUnit.ISSUES:
            return ngettext("{count} issue", "{count} issues", self.bind_count or 0).format(count=self.bind_count)
        return str(BindingUnit(self.bind).label) if self.bind else ""

    @property
    def choice_name(self) -> str:
        return str(self)

    @property
    def our_reference(self) -> str:
        return self.order.number if self.order else f"S{self.pk}"

    @property
    def their_reference(self) -> str:
        return self.vendor_reference or (self.order.vendor_reference if self.order else "")

    def supply_on(self, day: date | None) -> "Subscription | FormerSupply":
        """Who owes an issue of that date, and under which references."""
        if not day or not self.supplied_since or day >= self.supplied_since:
            return self
        supplies = getattr(self, "fetched_supplies", None) or self.former_supplies.all()
        return next((former for former in supplies if day < former.ended), self)

    @property
    def order_warning(self) -> str:
        """Why the vendor may not be sending anything."""
        order = self.order
        if order and order.cancelled:
            return _("Order {order} is cancelled.").format(order=order)
        if order and order.unsent:
            return _("Order {order} has not been sent to the vendor.").format(order=order)
        if order and order.ended and self.status in self.RUNNING:
            return _("Order {order} is closed.").format(order=order)
        return ""

    @property
    def last_day(self) -> date:
        """The latest cover date that is expected."""
        if self.status == self.Status.HELD:
            return date.min
        paused = self.status_date - timedelta(1) if self.status == self.Status.SUSPENDED and self.status_date else None
        return min(self.end_date or date.max, paused or date.max)

    def expects(self, cover_date: date | None) -> bool:
        if cover_date is None:
            return self.status in self.RUNNING and self.last_day >= timezone.localdate()
        return self.spans(cover_date) and not self.paused_on(cover_date)

    def spans(self, cover_date: date) -> bool:
        return (self.start_date or date.min) <= cover_date <= self.last_day

    def paused_on(self, day: date) -> bool:
        return any(first <= day.isoformat() <= last for first, last in self.pauses)

    def usual_arrival(self, cover_date: date | None) -> date | None:
        return cover_date + timedelta(self.delay_days) if cover_date else None

    @property
    def head_start(self) -> timedelta:
        """How long before their cover date its issues come."""
        return timedelta(max(-(self.delay_days or 0), 0))

    def is_months_early(self, issue: Issue) -> bool:
        """Covers are often dated a month ahead. One that is dated far later than usual is more likely a slip."""
        latest = timezone.localdate() + self.head_start + EARLIEST_ARRIVAL
        return issue.cover_date is not None and issue.cover_date > latest

    @property
    def lapsed(self) -> bool:
        """Its end date has passed, and nobody has renewed or ended it."""
        return self.status in self.RUNNING and self.last_day < timezone.localdate()

    @property
    def standing(self) -> tuple[str, Any]:
        if self.lapsed:
            return "warn", _("Lapsed")
        return {"active": "good", "on_order": "info", "suspended": "warn"}.get(
            self.status, "quiet"
        ), self.get_status_display()


class FormerSupply(models.Model):
    """A vendor that a subscription had, who still owes the issues of that time."""

    branch_path = "subscription__branch"

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="former_supplies")
    vendor = models.ForeignKey(Vendor, models.PROTECT, related_name="former_supplies")
    our_reference = models.CharField(max_length=60)
    their_reference = models.CharField(max_length=100, blank=True)
    ended = models.DateField()
    """The first cover date that it does not owe."""

    class Meta:
        ordering = ["ended"]
        constraints = [models.UniqueConstraint(fields=["subscription", "ended"], name="one_change_of_vendor_a_day")]

    def __str__(self) -> str:
        return str(self.vendor)


class ActionDateQuerySet(models.QuerySet["ActionDate"]):
    def passed(self, day: date) -> Self:
        """Those of running subscriptions that may be claimed for."""
        rows = self.filter(date__lt=day, subscription__status__in=Subscription.RUNNING)
        return rows.exclude(subscription__claim_policy=ClaimPolicy.NEVER)


class ActionDate(models.Model):
    """When to look into a subscription if nothing of this kind has come."""

    branch_path = "subscription__branch"

    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="action_dates", editable=False)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.MAIN, editable=False)
    interval = days_field(
        _("action interval"), 1, help_text=_("Days. Each receipt sets the action date this far ahead.")
    )
    date = models.DateField(_("action date"), null=True, blank=True, db_index=True)

    objects = ActionDateQuerySet.as_manager()

    class Meta:
        verbose_name = _("action date")
        constraints = [models.UniqueConstraint(fields=["subscription", "kind"], name="one_action_date_for_a_kind")]

    def __str__(self) -> str:
        return _("action date ({kind})").format(kind=self.get_kind_display())

    def get_absolute_url(self) -> str:
        return reverse("subscription", args=[self.subscription_id])
