"""Sends an issue from reader to reader, and takes it back."""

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
_DIGITS_IN_A_CODE = range(7, 18)  # padded to seven, and short enough for a database integer


def _plan(routing_round: Round, source: RoutingList, day: date) -> list[Stop]:
    """Copies the list as it stands, leaving out those who are away."""
    routing_round.loan = source.loan
    routing_round.days = source.days
    routing_round.note = source.note
    routing_round.leader_reader = source.leader_reader
    routing_round.leader_branch_id = source.leader_branch_id
    readers = [member.reader for member in source.members.all() if source.active and not member.reader.away_on(day)]
    stops = []
    for place, reader in enumerate(readers, 1):
        pass_on_by = day + timedelta(routing_round.days * place) if routing_round.days else None
        stops.append(Stop(round=routing_round, reader=reader, position=place, pass_on_by=pass_on_by))
    return stops


def _start(routing_round: Round, stops: Sequence[Stop], day: date) -> None:
    routing_round.state = Round.State.OUT
    routing_round.started = day
    routing_round.due = stops[-1].pass_on_by
    routing_round.holder = stops[0].reader
    routing_round.holder_due = stops[0].pass_on_by


def _sent_out(routing_round: Round) -> RoutingEvent:
    if routing_round.loan:
        what = _("{issue} lent to the leader of a routing list, due {due}")
    else:
        what = _("{issue} sent on its routing")
    return RoutingEvent(
        routing_round.piece.subscription,
        what=what.format(issue=routing_round.piece, due=localize(routing_round.due)),
        reader=routing_round.leader_reader if routing_round.loan else None,
    )


def route_pieces(pieces: Sequence[Piece]) -> None:
    """Makes a round for each active list that has someone present. The first starts at once."""
    active = RoutingList.objects.filter(subscription__in={piece.subscription_id for piece in pieces}, active=True)
    lists = defaultdict(list)
    for routing_list in active.order_by("position").select_related("leader_reader").prefetch_related("members__reader"):
        lists[routing_list.subscription_id].append(routing_list)
    rounds: list[Round] = []
    stops: list[Stop] = []
    for piece in pieces:
        day = piece.received_date or timezone.localdate()
        begins = day
        position = 1
        for routing_list in lists[piece.subscription_id]:
            routing_round = Round(piece=piece, routing_list=routing_list, position=position, made=day)
            planned = _plan(routing_round, routing_list, begins)
            if not planned:
                continue
            if position == 1:
                _start(routing_round, planned, day)
            rounds.append(routing_round)
            stops += planned
            position += 1
            begins = planned[-1].pass_on_by or begins
    Round.objects.bulk_create(rounds)
    Stop.objects.bulk_create(stops)
    started = [routing_round for routing_round in rounds if routing_round.state == Round.State.OUT]
    announce(signals.issues_routed, [_sent_out(routing_round) for routing_round in started])


def round_with_code(code: str) -> Round | None:
    """The round whose slip has this barcode, if the current user may see it."""
    code = code.strip().upper()
    if not code.startswith(SLIP_PREFIX):
        return None
    number = code.removeprefix(SLIP_PREFIX)
    if not (number.isascii() and number.isdigit() and len(number) in _DIGITS_IN_A_CODE):
        return None
    return visible(ROUNDS.filter(pk=int(number))).first()


def _under_way(round_id: int) -> Round:
    routing_round = lock(ROUNDS, [round_id])[0]
    if routing_round.state == Round.State.RETURNED:
        raise Refusal(_("{issue} came back on {date}.").format(issue=routing_round.piece, date=routing_round.returned))
    if routing_round.state == Round.State.WAITING:
        raise Refusal(
            _("{issue} has not yet come back from the list before this one.").format(issue=routing_round.piece)
        )
    return routing_round


@needs(Role.RECEIVING)
@transaction.atomic
def pass_on(round_id: int, holder_id: int | None = None) -> Round:
    """Hands the issue to the next reader who is present or, after the last, back to the library.

    `holder_id` guards against a double click.
    """
    routing_round = _under_way(round_id)
    today = timezone.localdate()
    if holder_id and holder_id != routing_round.holder_id:
        raise Refusal(_("It has been passed on already, to {reader}.").format(reader=routing_round.holder))
    current, *later = routing_round.stops.filter(passed=None).select_related("reader")
    following = next((stop for stop in later if not stop.reader.away_on(today) and not stop.reader.erased), None)
    if not following:
        return return_issue(round_id)
    routing_round.stops.filter(position__gte=current.position, position__lt=following.position).update(passed=today)
    # Someone who gets an issue late is not overdue before having had their own days.
    routing_round.holder = following.reader
    routing_round.reminded = None
    if routing_round.days:
        routing_round.holder_due = max(following.pass_on_by or today, today + timedelta(routing_round.days))
    else:
        routing_round.holder_due = None
    routing_round.save()
    what = _("{issue} passed on").format(issue=routing_round.piece)
    announce(
        signals.issues_routed, [RoutingEvent(routing_round.piece.subscription, what=what, reader=routing_round.holder)]
    )
    return routing_round


@needs(Role.RECEIVING)
@transaction.atomic
def return_issue(round_id: int) -> Round:
    """Ends this round, and starts the issue's next."""
    routing_round = _under_way(round_id)
    today = timezone.localdate()
    routing_round.stops.filter(passed=None).update(passed=today)
    routing_round.state = Round.State.RETURNED
    routing_round.returned = today
    routing_round.holder = None
    routing_round.holder_due = None
    routing_round.save()
    what = _("{issue} came back from routing").format(issue=routing_round.piece)
    events = [RoutingEvent(routing_round.piece.subscription, what=what)]
    for following in ROUNDS.filter(piece=routing_round.piece, state=Round.State.WAITING).order_by("position"):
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
    return routing_round


def overdue_rounds(day: date) -> QuerySet[Round]:
    return visible(ROUNDS.overdue(day))


def slips_of_day(day: date) -> QuerySet[Round]:
    """The rounds made or started on this day that have not come back, from active lists only."""
    rounds = SLIPS.filter(made=day) | SLIPS.filter(started=day, state=Round.State.OUT)
    return visible(
        rounds.filter(routing_list__active=True).exclude(state=Round.State.RETURNED).order_by("piece", "position")
    )
