"""Changes to routing lists and their members."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import F, Max, QuerySet
from django.utils.translation import gettext as _

from core.access import Role, lock
from core.bulk import update_records
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import announce
from core.phrases import joined
from core.rights import needs
from routing import signals
from routing.events import THE_READER, RoutingEvent
from routing.models import Member, Reader, RoutingList, Skipped, Stop
from routing.models.rounds import UNFINISHED
from serials.models import Subscription
from serials.services.records import SUBSCRIPTIONS

LISTS = RoutingList.objects.select_related(
    "subscription__title", "subscription__branch", "leader_reader", "leader_branch", "budget"
)
MEMBERS = Member.objects.select_related(
    "reader", "routing_list__subscription__title", "routing_list__subscription__branch"
)
_COPIED = ("name", "active", "loan", "days", "budget", "note", "leader_reader", "leader_branch")
_MOST_LISTS = 99


def list_event(routing_list: RoutingList, what: str, reader: Reader | None = None) -> RoutingEvent:
    """`what` has {reader} where the reader's name belongs."""
    text = what.replace("{reader}", THE_READER)
    return RoutingEvent(routing_list.subscription, what=joined(": ", [routing_list, text]), reader=reader)


def leader_event(routing_list: RoutingList, leader: Reader | None) -> RoutingEvent:
    return list_event(routing_list, _("{reader} is now the leader") if leader else _("no reader leads it now"), leader)


def turns_to_come(reader: Reader) -> QuerySet[Stop]:
    """Their places in rounds under way. What they have in hand is not among these."""
    stops = Stop.objects.filter(reader=reader, passed=None, skipped="", round__state__in=UNFINISHED)
    return stops.exclude(round__holder=F("reader"))


def _leave_rounds(member: Member) -> None:
    turns_to_come(member.reader).filter(round__routing_list=member.routing_list_id).update(skipped=Skipped.LEFT)


def _change_events(old: RoutingList, new: RoutingList) -> list[RoutingEvent]:
    """A change of leading reader has an event of its own, which keeps their name out of the log's text."""
    fields = changed_fields(old, new)
    changes = describe_changes(old, new, [name for name in fields if name != "leader_reader"])
    events = []
    if changes:
        events.append(list_event(old, changes))
    if "leader_reader" in fields:
        events.append(leader_event(old, new.leader_reader))
    return events


@needs(Role.RECEIVING)
@transaction.atomic
def save_list(routing_list: RoutingList) -> None:
    subscription = lock(SUBSCRIPTIONS, [routing_list.subscription_id])[0]
    if not routing_list.leader:
        raise Refusal(_("Choose a reader or a branch as leader."), "leader_reader")
    if routing_list.loan and not routing_list.days:
        raise Refusal(_("With a loan, give the days for each member."), "days")
    if old := LISTS.filter(pk=routing_list.pk or 0).first():
        events = _change_events(old, routing_list)
    else:
        last = subscription.routing_lists.aggregate(sequence=Max("sequence"), position=Max("position"))
        routing_list.sequence = (last["sequence"] or 0) + 1
        routing_list.position = (last["position"] or 0) + 1
        if routing_list.sequence > _MOST_LISTS:
            raise Refusal(_("A subscription can have 99 routing lists at most."))
        events = [list_event(routing_list, _("made"))]
    routing_list.save()
    announce(signals.lists_changed, events)


def refuse_if_in_use(routing_list: RoutingList) -> None:
    if routing_list.rounds.filter(state__in=UNFINISHED).exists():
        raise Refusal(_("An issue is still on its way through this list. Make the list inactive instead."))


@needs(Role.RECEIVING)
@transaction.atomic
def remove_list(list_id: int) -> None:
    routing_list = lock(LISTS, [list_id])[0]
    refuse_if_in_use(routing_list)
    announce(signals.lists_changed, [list_event(routing_list, _("removed"))])
    routing_list.delete()


def _put_in_order(rows: Sequence[RoutingList | Member], ids: Sequence[int]) -> None:
    if sorted(ids) != sorted(row.pk for row in rows):
        raise Refusal(_("Someone has changed this list meanwhile. Here it is as it stands now."))
    for row in rows:
        row.position = ids.index(row.pk) + 1
    update_records(rows, ["position"])


@needs(Role.RECEIVING)
@transaction.atomic
def order_lists(subscription_id: int, list_ids: Sequence[int]) -> None:
    subscription = lock(SUBSCRIPTIONS, [subscription_id])[0]
    _put_in_order(list(subscription.routing_lists.all()), list_ids)
    announce(signals.lists_changed, [RoutingEvent(subscription, what=_("Routing lists put in a new order"))])


@needs(Role.RECEIVING)
@transaction.atomic
def order_members(list_id: int, member_ids: Sequence[int]) -> None:
    routing_list = lock(LISTS, [list_id])[0]
    _put_in_order(list(routing_list.members.all()), member_ids)
    announce(signals.lists_changed, [list_event(routing_list, _("members put in a new order"))])


@needs(Role.RECEIVING)
@transaction.atomic
def add_member(list_id: int, reader: Reader, notice_only: bool = False) -> None:
    routing_list = lock(LISTS, [list_id])[0]
    if routing_list.members.filter(reader=reader).exists():
        raise Refusal(_("{reader} is on this list already.").format(reader=reader), "reader")
    last = routing_list.members.aggregate(position=Max("position"))["position"] or 0
    routing_list.members.create(reader=reader, position=last + 1, notice_only=notice_only)
    what = _("{reader} was added, for notice only") if notice_only else _("{reader} was added")
    announce(signals.lists_changed, [list_event(routing_list, what, reader)])


@needs(Role.RECEIVING)
@transaction.atomic
def set_notice_only(member_id: int, notice_only: bool) -> None:
    member = lock(MEMBERS, [member_id])[0]
    member.notice_only = notice_only
    member.save(update_fields=["notice_only"])
    if notice_only:
        _leave_rounds(member)
    what = _("{reader} now gets notice only") if notice_only else _("{reader} now has a place in the round")
    announce(signals.lists_changed, [list_event(member.routing_list, what, member.reader)])


@needs(Role.RECEIVING)
@transaction.atomic
def remove_members(member_ids: Sequence[int]) -> None:
    """They also lose their turns in the rounds that are under way."""
    members = lock(MEMBERS, member_ids)
    for member in members:
        _leave_rounds(member)
    Member.objects.filter(pk__in=member_ids).delete()
    events = [list_event(member.routing_list, _("{reader} was taken off"), member.reader) for member in members]
    announce(signals.lists_changed, events)


def _copy_members(source_id: int, target: RoutingList) -> None:
    Member.objects.bulk_create(
        Member(
            routing_list=target, reader_id=member.reader_id, position=member.position, notice_only=member.notice_only
        )
        for member in Member.objects.filter(routing_list=source_id)
    )


@needs(Role.RECEIVING)
@transaction.atomic
def copy_list(list_id: int, target: Subscription) -> RoutingList:
    """The copy comes last among the target's lists, and goes its own way from now on."""
    source = lock(LISTS, [list_id])[0]
    copy = RoutingList(subscription=target, **{name: getattr(source, name) for name in _COPIED})
    if not copy.leader:
        copy.leader_branch = target.branch
    save_list(copy)
    _copy_members(list_id, copy)
    return copy


def copy_lists(source: Subscription, target: Subscription) -> None:
    """Gives the target a copy of each of the source's lists, with its members."""
    for routing_list in RoutingList.objects.filter(subscription=source):
        source_id = routing_list.pk
        routing_list.pk = None
        routing_list.subscription = target
        routing_list.legacy_key = routing_list.legacy_row = None
        routing_list.save()
        _copy_members(source_id, routing_list)
