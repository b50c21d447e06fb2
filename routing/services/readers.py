"""Saves, replaces and erases readers."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from acquisitions.models import Letter
from acquisitions.models.letters import UNDELIVERED
from core.access import Role, lock, visible
from core.actor import current_actor
from core.bulk import save_records, update_records
from core.changes import changed_fields
from core.errors import Refusal
from core.events import announce
from core.phrases import in_english, joined
from core.rights import needs
from formats.words import fold
from routing import signals
from routing.events import THE_READER, ReaderErased, RoutingEvent
from routing.models import Member, Reader, Round, RoutingList, Skipped
from routing.models.rounds import UNFINISHED

from .lists import LISTS, leader_event, list_event, remove_members, turns_to_come
from .mentions import known_as
from .records import ROUNDS

_SEARCH_TEXT_LENGTH = 1000  # the length of Reader.search_text


def find_reader(text: str) -> Reader:
    """The reader with this id or, failing that, this name."""
    present = Reader.objects.filter(erased=False)
    found = list(present.filter(code=text)) or list(present.filter(name__iexact=text)[:2])
    if len(found) != 1:
        message = (
            _("Several readers are called “{text}”. Give the id.") if found else _("No reader is known as “{text}”.")
        )
        raise Refusal(message.format(text=text))
    return found[0]


def _reader_event(reader: Reader, old: Reader | None) -> RoutingEvent | None:
    """Names the fields and not their values, which could not be erased from the log."""
    if not old:
        return RoutingEvent(None, what=_("{reader} was added").format(reader=THE_READER), reader=reader)
    fields = [field.verbose_name for field in reader._meta.fields if field.name in changed_fields(old, reader)]
    if not fields or reader.erased:
        return None
    listed = joined(" ", [joined(", ", fields[:-1]), _("and"), fields[-1]]) if len(fields) > 1 else fields[0]
    what = _("The record of {reader} changed: {fields}").format(fields=listed, reader=THE_READER)
    return RoutingEvent(None, what=what, reader=reader)


@needs(Role.RECEIVING)
@transaction.atomic
def save_readers(readers: Sequence[Reader]) -> None:
    stored = Reader.objects.in_bulk([reader.pk for reader in readers if reader.pk])
    for reader in readers:
        check_absence(reader)
        reader.code = reader.code or None
        reader.search_text = fold(f"{reader.name} {reader.code or ''} {reader.whereabouts}")[:_SEARCH_TEXT_LENGTH]
    events = [_reader_event(reader, stored.get(reader.pk)) for reader in readers]
    save_records(readers)
    announce(signals.readers_changed, filter(None, events))


def check_absence(reader: Reader) -> None:
    if reader.away_from and reader.away_until and reader.away_until < reader.away_from:
        raise Refusal(_("The absence cannot end before it begins."), "away_until")


def require_every_branch() -> None:
    if current_actor().branch_ids is not None:
        raise Refusal(_("Only staff who work for every branch can erase a reader."))


def rounds_led_by(reader: Reader) -> QuerySet[Round]:
    return ROUNDS.filter(leader_reader=reader, state__in=UNFINISHED)


def _hand_over_lead(reader: Reader, successor: Reader | None) -> None:
    """Of their lists and of the rounds under way. With no successor the subscription's branch leads."""
    for routing_round in visible(rounds_led_by(reader)):
        routing_round.leader_reader = successor
        routing_round.leader_branch = None if successor else routing_round.piece.subscription.branch
        routing_round.leader_reminded = None
        routing_round.save(update_fields=["leader_reader", "leader_branch", "leader_reminded"])
    led = lock(LISTS, visible(RoutingList.objects.filter(leader_reader=reader)).values_list("pk", flat=True))
    for routing_list in led:
        routing_list.leader_reader = successor
        routing_list.leader_branch = None if successor else routing_list.subscription.branch
        routing_list.legacy_row = None  # it holds the reader's id
    update_records(led, ["leader_reader", "leader_branch", "legacy_row"])
    events = [leader_event(routing_list, successor) for routing_list in led]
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
    turns = turns_to_come(reader).filter(round__routing_list__in=lists)
    turns.filter(round__holder=successor).update(skipped=Skipped.LEFT)  # it was handed to them out of turn
    turns.update(reader=successor)
    events = []
    for routing_list in lists:
        events.append(list_event(routing_list, _("{reader} was taken off"), reader))
        events.append(list_event(routing_list, _("{reader} was added in their place"), successor))
    announce(signals.lists_changed, events)
    _hand_over_lead(reader, successor)
    remove_everywhere(reader)


@needs(Role.RECEIVING)
@transaction.atomic
def erase_reader(reader_id: int) -> None:
    """The row stays, with nothing in it that tells who it was."""
    reader = lock(Reader.objects.all(), [reader_id])[0]
    require_every_branch()
    if Round.objects.filter(holder=reader).exists():
        raise Refusal(_("{reader} still has an issue. Pass it on or take it back first.").format(reader=reader))
    if rounds_led_by(reader).filter(loan=True, state=Round.State.OUT).exists():
        message = _("{reader} still has a loan as a leader. Take it back, or replace the reader first.")
        raise Refusal(message.format(reader=reader))
    erased = ReaderErased(None, known_as=known_as(reader))
    remove_everywhere(reader)
    letters = list(reader.reminders.all())
    reader.name = ""
    reader.code = None
    reader.department = ""
    reader.email = ""
    reader.room = ""
    reader.away_from = None
    reader.away_until = None
    reader.erased = True
    save_readers([reader])
    for letter in letters:
        letter.recipient = in_english(reader)
        letter.email = ""
        letter.error = ""
        letter.content |= {
            "recipient": {"name": letter.recipient},
            "subject": in_english(letter.kind_name),
            "opening": "",
            "closing": "",
        }
        if letter.state in UNDELIVERED:
            letter.state = Letter.State.VOID
    update_records(letters, ["recipient", "email", "error", "content", "state"])
    announce(signals.readers_erased, [erased])
