"""Finds in SQL the vendor who owes each piece. `Piece.supply` says the same for one piece."""

from collections.abc import Collection

from django.db.models import BigIntegerField, Case, F, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from serials.models import FormerSupply, Piece, Subscription

_DECIDING_DATES = ("supply_date", "issue__cover_date", "expected_date", "received_date")


def with_vendor(pieces: QuerySet[Piece]) -> QuerySet:
    """Gives each piece `vendor_key`."""
    if not FormerSupply.objects.exists():
        # Not a join, which would let SQLite start from the subscriptions and read every piece they have.
        present = Subscription.objects.filter(pk=OuterRef("subscription"))
        return pieces.annotate(vendor_key=Subquery(present.values("vendor")))
    former = FormerSupply.objects.filter(subscription=OuterRef("subscription"), ended__gt=OuterRef("deciding_date"))
    earlier = When(subscription__supplied_since__gt=F("deciding_date"), then=Subquery(former.values("vendor")[:1]))
    dated = pieces.alias(deciding_date=Coalesce(*_DECIDING_DATES))
    return dated.annotate(vendor_key=Case(earlier, default=F("subscription__vendor"), output_field=BigIntegerField()))


def changed_hands(vendor_ids: Collection[int]) -> QuerySet[Subscription]:
    """The subscriptions that these vendors have taken over or given up."""
    theirs = Q(vendor__in=vendor_ids) | Q(subscription__vendor__in=vendor_ids)
    return Subscription.objects.filter(pk__in=FormerSupply.objects.filter(theirs).values("subscription"))


def owed_by(pieces: QuerySet[Piece], vendor_ids: Collection[int]) -> QuerySet[Piece]:
    changed = changed_hands(vendor_ids)
    if not changed.exists():
        return pieces.filter(subscription__vendor__in=vendor_ids)
    concerned = Subscription.objects.filter(Q(vendor__in=vendor_ids) | Q(pk__in=changed))
    return with_vendor(pieces.filter(subscription__in=concerned)).filter(vendor_key__in=vendor_ids)
