"""How serials follow changes in the apps below."""

from typing import Any

from django.db.models import Q
from django.dispatch import receiver

from acquisitions import signals as acquisitions
from acquisitions.models import Letter
from core import signals as core
from core.actor import for_all_branches
from core.events import Event
from core.models import ClaimIntervals

from .models import Piece
from .services import claim_dates, claims
from .services.records import SUBSCRIPTIONS
from .services.subscriptions import save_subscriptions

_TIMING = {*ClaimIntervals.INTERVALS, "claim_window_days"}


@receiver([acquisitions.vendors_changed, core.titles_changed, core.library_changed])
def _move_claim_dates(events: list[Event], signal: Any, **rest: Any) -> None:
    if records := [event.record for event in events if _TIMING & set(event.facts["fields"])]:
        owner = "vendor" if signal is acquisitions.vendors_changed else "title"
        scope = Q() if signal is core.library_changed else Q(**{f"subscription__{owner}__in": records})
        claim_dates.reschedule(Piece.objects.filter(scope))


@receiver(acquisitions.order_vendors_changed)
def _follow_order(events: list[Event], **signal: Any) -> None:
    with for_all_branches():
        linked = SUBSCRIPTIONS.filter(order__in=[event.record for event in events])
        save_subscriptions(list(linked.select_for_update(of=["self"], no_key=True)), events[0].note)


@receiver(acquisitions.letters_delivered)
def _start_intervals(events: list[Event], **signal: Any) -> None:
    letters = [event.facts["letter"] for event in events if event.facts["first"]]
    claims.release_claims([letter for letter in letters if letter.kind == Letter.Kind.SERIAL])


@receiver(acquisitions.letters_voided)
def _take_claims_back(events: list[Event], **signal: Any) -> None:
    for event in events:
        claims.take_claims_back(event.facts["letter"], event.note)
