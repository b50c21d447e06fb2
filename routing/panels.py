"""What routing adds to other apps' pages."""

from typing import Any

from django.utils import timezone

from core.access import Role, has_role
from core.counts import capped_count
from core.panels import panel
from serials.models import Piece, Subscription

from .models import Member, Round
from .models.rounds import UNFINISHED
from .services.lists import LISTS
from .services.rounds import ROUNDS, overdue_rounds

READERS_NAMED = 3


@panel("subscription", "routing/lists_panel.html", 20)
def lists_of(subscription: Subscription) -> dict[str, Any]:
    return {"lists": LISTS.filter(subscription=subscription).order_by("position").prefetch_related("members__reader")}


@panel("piece", "routing/rounds_panel.html", 20)
def rounds_of(piece: Piece) -> dict[str, Any] | None:
    rounds = list(ROUNDS.filter(piece=piece).order_by("trip", "position"))
    is_here = piece.held and not piece.volume_id and not any(one.state in UNFINISHED for one in rounds)
    return {"rounds": rounds, "is_here": is_here} if rounds or is_here else None


@panel("goes", "routing/goes_panel.html")
def readers_of(subscription: Subscription) -> dict[str, Any] | None:
    members = Member.objects.filter(
        routing_list__subscription=subscription, routing_list__active=True, notice_only=False
    )
    readers = [
        member.reader for member in members.select_related("reader").order_by("routing_list__position", "position")
    ]
    if not readers:
        return None
    under_way = Round.objects.filter(piece__subscription=subscription, state__in=UNFINISHED)
    return {
        "readers": readers[:READERS_NAMED],
        "more": len(readers[READERS_NAMED:]),
        "with_readers": under_way.values_list("piece", flat=True),  # read only for a damaged issue
    }


@panel("received", "routing/offer_panel.html")
def offer_slips(pieces: list[Piece]) -> dict[str, Any] | None:
    # Most copies are not routed, and this narrow question is far quicker to ask than the next.
    members = Member.objects.filter(routing_list__active=True, notice_only=False)
    if not members.filter(routing_list__subscription__in=[piece.subscription_id for piece in pieces]).exists():
        return None
    rounds = list(ROUNDS.filter(piece__in=pieces, state__in=UNFINISHED).order_by("piece", "position"))
    new = [routing_round for routing_round in rounds if not routing_round.of_an_earlier_copy]
    return {"rounds": new, "damaged_one_is_out": rounds != new, "slip_ids": ",".join(str(one.pk) for one in new)}


@panel("every_page", "routing/scans.html")
def scanned_slips(_record: None) -> dict[str, Any] | None:
    return {} if has_role([Role.RECEIVING]) else None


@panel("home_warnings", "routing/warnings.html", 70)
def overdue(_record: None) -> dict[str, Any]:
    return {"overdue": capped_count(overdue_rounds(timezone.localdate()))}
