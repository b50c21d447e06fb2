"""What a publisher brings out, said once for all of a library's copies."""

from datetime import timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.issue_names import Name, name_of
from core.models import Title
from core.models.base import LIBRARY_WIDE
from serials import prediction
from serials.prediction import Captions, Conventions, Predicted, Predictor

USUAL_CAPTIONS = "$av.$bno.$i(year)$j(month)"
EARLIEST_ARRIVAL = timedelta(45)


class Kind(models.TextChoices):
    MAIN = "main", _("Main")
    SUPPLEMENT = "supplement", _("Supplement")
    INDEX = "index", _("Index")


class Pattern(models.Model):
    """A title's captions and schedule for one kind of issue. With `predicts` off it is captions alone."""

    branch_path = LIBRARY_WIDE

    title = models.ForeignKey(Title, models.CASCADE, related_name="patterns")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.MAIN)
    text = models.TextField()
    current = models.BooleanField(default=True)
    predicts = models.BooleanField(default=False)
    review = models.TextField(blank=True)
    """Why staff should look at it. Until they confirm it, it predicts nothing."""
    start_levels = models.JSONField(default=dict)
    start_date = models.DateField(null=True)
    last_levels = models.JSONField(default=dict)
    last_date = models.DateField(null=True)
    winter_first = models.BooleanField(null=True)
    southern = models.BooleanField(default=False)
    volume_offset = models.PositiveIntegerField(default=0)
    day = models.PositiveSmallIntegerField(default=0)
    year_style = models.CharField(max_length=5, blank=True)
    addon_rules = models.CharField(max_length=50, blank=True)
    """What the add-on of this title's cover barcode has so far been seen to mean."""
    ends = models.DateField(null=True)
    """After a title change: the first cover date that belongs to the new title."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["title", "kind"], condition=models.Q(current=True), name="one_current_pattern"
            )
        ]
        indexes = [models.Index(fields=["title"], condition=~models.Q(review=""), name="patterns_to_review")]

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        return reverse("pattern", args=[self.title_id, self.kind])

    @property
    def captions(self) -> Captions:
        return prediction.parse_captions(self.text)

    @property
    def conventions(self) -> Conventions:
        return Conventions(self.winter_first, self.southern, self.volume_offset, self.day, self.year_style)

    @property
    def start(self) -> Predicted:
        return Predicted(self.start_levels, self.start_date)

    def predictor(self) -> Predictor:
        return Predictor(prediction.parse_pattern(self.text), self.start, self.conventions)

    def label_for(self, levels: prediction.Levels) -> str:
        label = prediction.label_of(self.captions, levels)
        prefix = {"supplement": "Suppl.", "index": "Index"}.get(self.kind)
        return f"{prefix} {label}" if prefix else label


class Issue(models.Model):
    """What the publisher brought out. `serials.prediction.identity` decides whether two are the same."""

    branch_path = LIBRARY_WIDE

    title = models.ForeignKey(Title, models.CASCADE, related_name="issues", db_index=False)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.MAIN)
    pattern = models.ForeignKey(Pattern, models.RESTRICT, related_name="issues")
    levels = models.JSONField(default=dict)
    label = models.CharField(_("issue"), max_length=500)
    cover_date = models.DateField(_("cover date"), null=True)
    sort_key = models.CharField(max_length=60)
    predicted = models.BooleanField(default=False)
    """Every running subscription expects a predicted issue; the others exist only where they came."""
    special = models.BooleanField(default=False)
    fate = models.CharField(max_length=15, blank=True)
    """not_published or combined: the state that each copy takes."""
    stated = models.BooleanField(default=False, db_default=False)
    """Staff gave its name, so prediction never renames it."""
    repeats = models.BooleanField(default=False, db_default=False)
    """Staff have said that the publisher uses earlier numbers again from here on."""
    twin = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+", db_index=False)
    """Another issue that may be this one. Neither is claimed until staff have compared them."""

    class Meta:
        indexes = [
            models.Index(fields=["title", "kind", "sort_key"], name="issue_order"),
            models.Index(fields=["sort_key"], name="issues_in_order"),
            models.Index(fields=["kind"], name="issues_by_kind"),
            models.Index(fields=["twin"], condition=models.Q(twin__isnull=False), name="issues_to_compare"),
        ]

    def __str__(self) -> str:
        return self.label

    @property
    def name(self) -> Name:
        return Name(self.label) if self.special else name_of(self.label)

    @property
    def in_words(self) -> str:
        return str(self.name)

    @property
    def can_pass_its_number_on(self) -> bool:
        numbered = any(level.code in self.levels for level in self.pattern.captions.numbers)
        return numbered and self.predicted and self.cover_date is not None

    @property
    def months_ahead(self) -> bool:
        """`Subscription.is_months_early` also allows for a copy that comes before its cover date."""
        return self.cover_date is not None and self.cover_date > timezone.localdate() + EARLIEST_ARRIVAL


class CoverCode(models.Model):
    """A shop barcode that holds no ISSN, linked to its title by staff."""

    branch_path = LIBRARY_WIDE

    code = models.CharField(max_length=13, unique=True)
    title = models.ForeignKey(Title, models.CASCADE, related_name="cover_codes")

    def __str__(self) -> str:
        return self.code
