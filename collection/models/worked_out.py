"""Results that take too long to work out for each page. Any of these rows can be deleted, and is made again."""

from datetime import date
from typing import Any

from django.db import models

from core.models import Branch
from core.models.base import LIBRARY_WIDE
from serials.models import Piece, Subscription
from serials.models.subscriptions import Acquired


def _for_a_subscription() -> Any:
    return models.OneToOneField(Subscription, models.CASCADE, primary_key=True, related_name="+")


class ShelfReview(models.Model):
    """Says that a subscription's pulls and ready units are those of this day."""

    branch_path = "subscription__branch"

    subscription = _for_a_subscription()
    day = models.DateField()

    def __str__(self) -> str:
        return str(self.day)


class OnTheShelf(models.Model):
    """A row of a list that staff take along the shelves. Its key is its first piece's."""

    branch_path = "subscription__branch"

    piece = models.OneToOneField(Piece, models.CASCADE, primary_key=True, related_name="+")
    subscription = models.ForeignKey(Subscription, models.CASCADE, related_name="+")
    label = models.CharField(max_length=500)
    place = models.CharField(max_length=500, db_index=True)
    """Sorts by branch, location, call number, title and issue."""

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.subscription}, {self.label}"


class Pull(OnTheShelf):
    """A loose issue, or a bound volume, that is older than its subscription keeps."""

    location = models.CharField(max_length=200)


class ReadyUnit(OnTheShelf):
    """A run of issues that can be bound."""

    first_key = models.TextField()
    last_key = models.TextField()
    """Its issues' sort keys."""
    count = models.PositiveSmallIntegerField()
    missing = models.TextField()
    partial = models.BooleanField(default=False)


class Statement(models.Model):
    """A public copy's holdings, for the A to Z list."""

    branch_path = "subscription__branch"

    subscription = _for_a_subscription()
    text = models.TextField()
    until = models.DateField()

    def __str__(self) -> str:
        return self.text


class MonthCount(models.Model):
    branch_path = "branch"

    month = models.DateField()
    branch = models.ForeignKey(Branch, models.CASCADE, null=True, related_name="+")
    acquired = models.CharField(max_length=8, choices=Acquired)
    receipts = models.PositiveIntegerField()
    claims = models.PositiveIntegerField()
    titles = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.month_in_digits

    @property
    def month_in_digits(self) -> str:
        return date.strftime(self.month, "%Y-%m")


class Counting(models.Model):
    """One row: when the months were last counted."""

    branch_path = LIBRARY_WIDE

    at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.at)
