"""What routing adds to other apps' pages."""

from typing import Any

from django.utils import timezone

from core.counts import capped_count
from core.panels import panel
from serials.models import Piece, Subscription

from .models import Member, Round
from .services.lists import LISTS
from .services.rounds import ROUNDS, overdue_rounds

READERS_NAMED = 3


@panel("subscription", "routing/lists_panel.html", 20)
def lists_of(subscription: Subscription) -> dict[str, Any]:
    return {"lists": LISTS.filter(subscription=subscription).order_by("position").prefetch_related("members__reader")}


@panel("piece", "routing/rounds_panel.html", 20)
def rounds_of(piece: Piece) -> dict[str, Any] | None:
    rounds = list(ROUNDS.filter(piece=piece).order_by("position"))
    return {"rounds": rounds} if rounds else None


@panel("goes", "routing/goes_panel.html")
def readers_of(subscription: Subscription) -> dict[str, Any] | None:
    members = Member.objects.filter(routing_list__subscription=subscription, routing_list__active=True)
    readers = [
        member.reader for member in members.select_related("reader").order_by("routing_list__position", "position")
    ]
    if not readers:
        return None
    return {"readers": readers[:READERS_NAMED], "more": len(readers[READERS_NAMED:])}


@panel("received", "routing/offer_panel.html")
def offer_slips(pieces: list[Piece]) -> dict[str, Any] | None:
    # Most issues are not routed, and the narrow question is far quicker to ask.
    is_routed = Round.objects.filter(piece__in=pieces).exists()
    rounds = list(ROUNDS.filter(piece__in=pieces).order_by("piece", "position")) if is_routed else []
    if not rounds:
        subscription_ids = [piece.subscription_id for piece in pieces]
        members = Member.objects.filter(routing_list__subscription__in=subscription_ids, routing_list__active=True)
        if not members.exists():
            return None
    return {"rounds": rounds, "slip_ids": ",".join(str(routing_round.pk) for routing_round in rounds)}


@panel("home_warnings", "routing/warnings.html", 70)
def overdue(_record: None) -> dict[str, Any]:
    return {"overdue": capped_count(overdue_rounds(timezone.localdate()))}
