"""Letters, their formats, and what claims and replies have in common."""

import datetime as dt
from collections.abc import Collection
from typing import Any

from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from core.models import Branch, Imported
from core.models.base import LIBRARY_WIDE

from .vendors import LANGUAGES, Channel, Vendor

_PATIENCE = dt.timedelta(minutes=3)  # far longer than a mail server may take to answer


class LetterKind(models.TextChoices):
    SERIAL = "serial", _("Claim for issues")
    ORDER = "order", _("Claim for orders")
    REMINDER = "reminder", _("Reminder to a reader")
    NOTICE = "notice", _("Notice to a reader")
    PURCHASE = "purchase", _("Purchase order")
    CANCELLATION = "cancellation", _("Cancellation")
    RENEWAL = "renewal", _("Renewals and cancellations")


CLAIM_KINDS = (LetterKind.SERIAL, LetterKind.ORDER)
READER_KINDS = (LetterKind.REMINDER, LetterKind.NOTICE)
_VENDOR_KINDS = [pair for pair in LetterKind.choices if pair[0] not in READER_KINDS]


class Stage(models.IntegerChoices):
    FIRST = 1, _("First")
    SECOND = 2, _("Second")
    FINAL = 3, _("Final")


class LetterState(models.TextChoices):
    READY = "ready", _("To print or download")
    QUEUED = "queued", _("Waiting to be mailed")
    SENDING = "sending", _("Being mailed")
    FAILED = "failed", _("Not delivered")
    SENT = "sent", _("Sent")
    VOID = "void", _("Void")


UNDELIVERED = (LetterState.QUEUED, LetterState.SENDING, LetterState.FAILED)
WAITING = (LetterState.READY, *UNDELIVERED)


class LetterFormat(models.Model):
    branch_path = LIBRARY_WIDE

    number = models.CharField(
        _("number"), max_length=2, unique=True, validators=[RegexValidator("^[0-9]{2}$", _("Use 00 to 99."))]
    )
    kind = models.CharField(_("for"), max_length=12, choices=_VENDOR_KINDS, default=LetterKind.SERIAL)
    language = models.CharField(_("language"), max_length=2, choices=LANGUAGES, default="en")
    stage = models.PositiveSmallIntegerField(
        _("stage"), choices=Stage, default=Stage.FIRST, help_text=_("For claims only.")
    )
    automatic = models.BooleanField(
        _("use it in runs"),
        default=False,
        help_text=_(
            "If ticked, it takes the place of our format for this language and stage. "
            "If not, it is used only when chosen by hand."
        ),
    )
    subject = models.CharField(_("subject"), max_length=200)
    opening = models.TextField(_("before the table"), max_length=3000)
    closing = models.TextField(_("after the table"), max_length=3000)

    class Meta:
        ordering = ["number"]
        verbose_name = _("letter format")

    def __str__(self) -> str:
        return f"{self.number} {self.subject}"


class ClaimRun(models.Model):
    """The letters made together, which print as one PDF."""

    branch_path = LIBRARY_WIDE

    made = models.DateTimeField(default=timezone.now)
    made_by = models.CharField(max_length=150)

    def __str__(self) -> str:
        return f"{self.made:%Y-%m-%d} ({self.pk})"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])


class Letter(models.Model):
    Kind = LetterKind
    State = LetterState

    run = models.ForeignKey(ClaimRun, models.PROTECT, related_name="letters")
    kind = models.CharField(_("kind"), max_length=12, choices=LetterKind)
    vendor = models.ForeignKey(Vendor, models.PROTECT, null=True, related_name="letters", verbose_name=_("vendor"))
    branches = models.ManyToManyField(Branch, related_name="+")
    recipient = models.CharField(_("to"), max_length=200)
    email = models.EmailField(_("e-mail"), blank=True)
    format = models.CharField(_("letter format"), max_length=2, blank=True)
    channel = models.CharField(_("sent by"), max_length=12, choices=Channel)
    content = models.JSONField()
    """Everything on the page. It is brought up to date until the letter leaves, and never changes afterwards."""
    lines = models.PositiveIntegerField(_("lines"))
    date = models.DateField(_("date"))
    state = models.CharField(_("state"), max_length=10, choices=LetterState, db_index=True)
    tried = models.DateTimeField(_("last sent or tried"), null=True)
    error = models.TextField(_("fault"), blank=True)
    left = models.DateField(_("left on"), null=True)
    """The day on which it was first printed, downloaded or mailed. Its claims count from then."""
    broke_off = models.BooleanField(default=False)
    """The mail server had the whole mail and gave no answer."""
    detour = models.TextField(blank=True, default="")
    """Why it does not go by the vendor's own channel."""

    class Meta:
        verbose_name = _("letter")

    def __str__(self) -> str:
        return f"L{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("letter", args=[self.pk])

    @classmethod
    def of_branches(cls, branch_ids: Collection[int]) -> models.Q:
        """A letter that also names another branch's issues is not shown."""
        others = cls.branches.through.objects.filter(letter=models.OuterRef("pk")).exclude(branch__in=branch_ids)
        return ~models.Q(models.Exists(others))

    @property
    def interrupted(self) -> bool:
        return self.state == LetterState.SENDING and self.tried is not None and timezone.now() - self.tried > _PATIENCE

    @property
    def kind_name(self) -> str:
        return self.get_kind_display()

    @property
    def is_a_claim(self) -> bool:
        return self.kind in CLAIM_KINDS

    @property
    def is_to_a_reader(self) -> bool:
        return self.kind in READER_KINDS

    @property
    def may_have_gone(self) -> bool:
        return self.interrupted or (self.state == LetterState.FAILED and self.broke_off)

    @property
    def with_the_worker(self) -> bool:
        """It is about to be mailed, and nothing has gone wrong so far."""
        if self.state == LetterState.SENDING:
            return not self.interrupted
        return self.state == LetterState.QUEUED and not self.error

    @property
    def needs_attention(self) -> bool:
        return self.state in (LetterState.QUEUED, LetterState.FAILED) or self.interrupted

    @property
    def standing(self) -> tuple[str, Any]:
        if self.interrupted:
            return "bad", _("Interrupted")
        return {"sent": "good", "failed": "bad", "void": "quiet"}.get(self.state, "warn"), self.get_state_display()


class Outcome(models.TextChoices):
    """What a vendor's reply does to the claim."""

    OPEN = "open", _("Keep waiting")
    NOT_PUBLISHED = "not_published", _("End the claim: not published")
    UNAVAILABLE = "unavailable", _("End the claim: unavailable")


class StockReply(models.Model):
    branch_path = LIBRARY_WIDE

    text = models.CharField(_("reply"), max_length=200, unique=True)
    outcome = models.CharField(_("effect"), max_length=15, choices=Outcome, default=Outcome.OPEN)

    class Meta:
        ordering = ["text"]
        verbose_name = _("stock reply")

    def __str__(self) -> str:
        return self.text_shown

    @property
    def text_shown(self) -> str:
        """Those that Serialdesk ships are translated, and a library's own are not."""
        return pgettext("stock reply", self.text)


class ReplyCode(models.Model):
    branch_path = LIBRARY_WIDE

    code = models.CharField(_("code"), max_length=17)
    code_list = models.CharField(_("code list"), max_length=17, default="2S")
    vendor = models.ForeignKey(
        Vendor, models.CASCADE, null=True, blank=True, verbose_name=_("vendor"), help_text=_("Empty for all vendors.")
    )
    label = models.CharField(_("meaning"), max_length=200)
    outcome = models.CharField(_("effect"), max_length=15, choices=Outcome, default=Outcome.OPEN)

    class Meta:
        ordering = ["code_list", "code"]
        verbose_name = _("reply code")
        constraints = [models.UniqueConstraint(fields=["vendor", "code_list", "code"], name="one_meaning_for_a_code")]

    def __str__(self) -> str:
        return f"{self.code_list} {self.code}"


class ClaimBase(Imported):
    """What Aleph's Z20 and Z501 share."""

    sequence = models.PositiveIntegerField(_("claim no."))
    date = models.DateField(_("claim date"), null=True)
    text = models.TextField(_("claim text"), max_length=2000, blank=True)
    reply = models.TextField(_("vendor's reply"), max_length=2000, blank=True)
    reply_date = models.DateField(_("reply date"), null=True, blank=True)
    letter = models.ForeignKey(Letter, models.PROTECT, null=True, related_name="%(class)ss", editable=False)
    """Empty only for an imported claim."""
    legacy_row = models.BinaryField(null=True)
    number_in_letter = models.PositiveIntegerField(null=True, editable=False)
    """Set where it is not the sequence, since each vendor's claims count from 1."""
    earlier_replies = models.JSONField(null=True, editable=False)
    """The replies before the latest, each as its text and date."""
    before_reply = models.JSONField(null=True, editable=False)
    """What the replies changed, as it was before them, so that voiding the letter can put it back."""

    class Meta(Imported.Meta):
        abstract = True

    @property
    def number(self) -> int:
        """As the vendor knows it."""
        return self.number_in_letter or self.sequence

    @property
    def has_left(self) -> bool:
        return self.letter is None or self.letter.left is not None

    @property
    def replies(self) -> list[tuple[str, dt.date | None]]:
        """Each reply with its date, oldest first."""
        found = [(text, dt.date.fromisoformat(day) if day else None) for text, day in self.earlier_replies or []]
        if self.reply:
            found.append((self.reply, self.reply_date))
        return found

    @property
    def earlier_replies_in_words(self) -> str:
        return "\n".join(f"{day}: {text}" if day else text for text, day in self.earlier_replies or [])
