"""Saves, replaces and erases readers."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from acquisitions.models import Letter
from acquisitions.models.letters import UNDELIVERED
from core.access import Role, lock, visible
from core.actor import current_actor
from core.bulk import save_records, update_records
from core.errors import Refusal
from core.events import TypedEvent, announce
from core.rights import needs
from formats.words import fold
from routing import signals
from routing.models import Member, Reader, Round, RoutingList

from .lists import LISTS, list_event, remove_members

_SEARCH_TEXT_LENGTH = 1000  # the length of Reader.search_text


@needs(Role.RECEIVING)
@transaction.atomic
def save_readers(readers: Sequence[Reader]) -> None:
    for reader in readers:
        reader.code = reader.code or None
        reader.search_text = fold(f"{reader.name} {reader.code or ''} {reader.department}")[:_SEARCH_TEXT_LENGTH]
    save_records(readers)


def _hand_over_lead(reader: Reader, successor: Reader | None) -> None:
    """With no successor the subscription's branch leads."""
    led = lock(LISTS, visible(RoutingList.objects.filter(leader_reader=reader)).values_list("pk", flat=True))
    for routing_list in led:
        routing_list.leader_reader = successor
        routing_list.leader_branch = None if successor else routing_list.subscription.branch
        routing_list.legacy_row = None  # it holds the reader's id
    update_records(led, ["leader_reader", "leader_branch", "legacy_row"])
    events = [list_event(routing_list, _("leader changed"), successor) for routing_list in led]
    announce(signals.lists_changed, events)


@needs(Role.RECEIVING)
@transaction.atomic
def remove_everywhere(reader: Reader) -> None:
    """Takes the reader off every list in sight. The branch takes over the lists that they led."""
    remove_members(list(visible(reader.memberships.all()).values_list("pk", flat=True)))
    _hand_over_lead(reader, None)


@needs(Role.RECEIVING)
@transaction.atomic
def replace_everywhere(reader: Reader, successor: Reader) -> None:
    """The successor takes each place. On a list that has them already, they keep their own."""
    if reader == successor:
        raise Refusal(_("Choose someone else."), "reader")
    places = visible(Member.objects.filter(reader=reader).exclude(routing_list__members__reader=successor))
    lists = lock(LISTS, places.values_list("routing_list", flat=True))
    Member.objects.filter(reader=reader, routing_list__in=lists).update(reader=successor)
    events = []
    for routing_list in lists:
        events.append(list_event(routing_list, _("member removed"), reader))
        events.append(list_event(routing_list, _("member added"), successor))
    announce(signals.lists_changed, events)
    _hand_over_lead(reader, successor)
    remove_everywhere(reader)


@needs(Role.RECEIVING)
@transaction.atomic
def erase_reader(reader_id: int) -> None:
    """The row stays, with nothing in it that tells who it was."""
    reader = lock(Reader.objects.all(), [reader_id])[0]
    if current_actor().branch_ids is not None:
        raise Refusal(_("Only staff who work for every branch can erase a reader."))
    if Round.objects.filter(holder=reader).exists():
        raise Refusal(_("{reader} still has an issue. Pass it on or take it back first.").format(reader=reader))
    remove_everywhere(reader)
    letters = list(reader.reminders.all())
    reader.name = ""
    reader.code = None
    reader.department = ""
    reader.email = ""
    reader.away_until = None
    reader.erased = True
    save_readers([reader])
    for letter in letters:
        letter.recipient = str(reader)
        letter.email = ""
        letter.error = ""
        letter.content |= {"recipient": {"name": str(reader)}, "opening": ""}
        if letter.state in UNDELIVERED:
            letter.state = Letter.State.VOID
    update_records(letters, ["recipient", "email", "error", "content", "state"])
    announce(signals.readers_erased, [TypedEvent(None)])
