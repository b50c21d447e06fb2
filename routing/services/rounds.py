"""An issue's way from reader to reader."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext as _

from core.access import Role, lock, visible
from core.errors import Refusal
from core.events import announce
from core.rights import needs
from routing import signals
from routing.events import RoutingEvent
from routing.models import SLIP_PREFIX, Round, RoutingList, Stop
from serials.models import Piece

_OF_PIECE = ("piece__issue", "piece__subscription__title", "piece__subscription__branch")
ROUNDS = Round.objects.select_related(*_OF_PIECE, "leader_reader", "leader_branch", "holder")
SLIPS = ROUNDS.prefetch_related("stops__reader")


def _plan(way: Round, source: RoutingList, day: date) -> list[Stop]:
    """Copies the list as it stands, leaving out those who are away."""
    way.loan, way.days, way.note = source.loan, source.days, source.note
    way.leader_reader, way.leader_branch_id = source.leader_reader, source.leader_branch_id
    readers = [member.reader for member in source.members.all() if source.active and not member.reader.away_on(day)]
    return [
        Stop(
            round=way, reader=reader, position=place, pass_on_by=day + timedelta(way.days * place) if way.days else None
        )
        for place, reader in enumerate(readers, 1)
    ]


def _start(way: Round, stops: Sequence[Stop], day: date) -> None:
    way.state, way.started = Round.State.OUT, day
    way.due = stops[-1].pass_on_by
    way.holder, way.holder_due = stops[0].reader, stops[0].pass_on_by


def _sent_out(way: Round) -> RoutingEvent:
    what = (
        _("{issue} lent to the leader of a routing list, due {due}") if way.loan else _("{issue} sent on its routing")
    )
    return RoutingEvent(
        way.piece.subscription,
        what=what.format(issue=way.piece, due=localize(way.due)),
        reader=way.leader_reader if way.loan else None,
    )


def route_pieces(pieces: Sequence[Piece]) -> None:
    """A round for each active list that has someone present. The first starts at once."""
    active = RoutingList.objects.filter(subscription__in={piece.subscription_id for piece in pieces}, active=True)
    lists = defaultdict(list)
    for routing_list in active.order_by("position").select_related("leader_reader").prefetch_related("members__reader"):
        lists[routing_list.subscription_id].append(routing_list)
    rounds: list[Round] = []
    stops: list[Stop] = []
    for piece in pieces:
        day, turn = piece.received_date or timezone.localdate(), 0
        begins = day
        for one in lists[piece.subscription_id]:
            way = Round(piece=piece, routing_list=one, position=turn + 1, made=day)
            if own := _plan(way, one, begins):
                turn, begins = turn + 1, own[-1].pass_on_by or begins
                if turn == 1:
                    _start(way, own, day)
                rounds.append(way)
                stops += own
    Round.objects.bulk_create(rounds)
    Stop.objects.bulk_create(stops)
    announce(signals.issues_routed, [_sent_out(way) for way in rounds if way.state == Round.State.OUT])


def round_with_code(code: str) -> Round | None:
    number = code.strip().upper().removeprefix(SLIP_PREFIX)
    if not code.strip().upper().startswith(SLIP_PREFIX) or not (
        number.isascii() and number.isdigit() and 6 < len(number) < 18
    ):
        return None
    return visible(ROUNDS.filter(pk=int(number))).first()


def _under_way(round_id: int) -> Round:
    way = lock(ROUNDS, [round_id])[0]
    if way.state == Round.State.RETURNED:
        raise Refusal(_("{issue} came back on {date}.").format(issue=way.piece, date=way.returned))
    if way.state == Round.State.WAITING:
        raise Refusal(_("{issue} has not yet come back from the list before this one.").format(issue=way.piece))
    return way


@needs(Role.RECEIVING)
@transaction.atomic
def pass_on(round_id: int, holder_id: int | None = None) -> Round:
    """To the next reader who is present or, after the last, back to the library. `holder_id` guards a double click."""
    way, today = _under_way(round_id), timezone.localdate()
    if holder_id and holder_id != way.holder_id:
        raise Refusal(_("It has been passed on already, to {reader}.").format(reader=way.holder))
    current, *later = way.stops.filter(passed=None).select_related("reader")
    following = next((stop for stop in later if not stop.reader.away_on(today) and not stop.reader.erased), None)
    if not following:
        return return_issue(round_id)
    way.stops.filter(position__gte=current.position, position__lt=following.position).update(passed=today)
    # Someone who gets an issue late is not overdue before having had their own days.
    way.holder, way.reminded = following.reader, None
    way.holder_due = max(following.pass_on_by or today, today + timedelta(way.days)) if way.days else None
    way.save()
    announce(
        signals.issues_routed,
        [RoutingEvent(way.piece.subscription, what=_("{issue} passed on").format(issue=way.piece), reader=way.holder)],
    )
    return way


@needs(Role.RECEIVING)
@transaction.atomic
def return_issue(round_id: int) -> Round:
    """Ends this round, and starts the issue's next."""
    way, today = _under_way(round_id), timezone.localdate()
    way.stops.filter(passed=None).update(passed=today)
    way.state, way.returned, way.holder, way.holder_due = Round.State.RETURNED, today, None, None
    way.save()
    events = [RoutingEvent(way.piece.subscription, what=_("{issue} came back from routing").format(issue=way.piece))]
    for following in ROUNDS.filter(piece=way.piece, state=Round.State.WAITING).order_by("position"):
        stops = _plan(following, following.routing_list, today) if following.routing_list else []
        if not stops:
            following.delete()
            continue
        following.stops.all().delete()
        _start(following, stops, today)
        following.save()
        Stop.objects.bulk_create(stops)
        events.append(_sent_out(following))
        break
    announce(signals.issues_routed, events)
    return way


def overdue_rounds(day: date) -> QuerySet[Round]:
    return visible(ROUNDS.filter(state=Round.State.OUT, holder_due__lt=day))


def slips_of_day(day: date) -> QuerySet[Round]:
    rounds = SLIPS.filter(made=day) | SLIPS.filter(started=day, state=Round.State.OUT)
    return visible(
        rounds.filter(routing_list__active=True).exclude(state=Round.State.RETURNED).order_by("piece", "position")
    )
