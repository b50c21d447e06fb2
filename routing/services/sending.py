"""Sends an issue out: a round for each list, of which the first starts at once."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext as _

from core.access import Role, lock
from core.errors import Refusal
from core.events import announce
from core.rights import needs
from routing import signals
from routing.events import THE_READER, RoutingEvent
from routing.models import Reader, Round, RoutingList, Step, Stop
from routing.models.rounds import UNFINISHED
from serials.models import Piece
from serials.services.records import PIECES

LISTS_WITH_MEMBERS = RoutingList.objects.select_related("leader_reader").prefetch_related("members__reader")
Planned = tuple[Round, list[Stop]]


def set_dates(routing_round: Round, stops: Sequence[Stop], day: date) -> None:
    for place, stop in enumerate(stops, 1):
        stop.pass_on_by = day + timedelta(routing_round.days * place) if routing_round.days else None


def _stops(routing_round: Round, readers: Sequence[Reader], day: date) -> list[Stop]:
    stops = [Stop(round=routing_round, reader=reader, position=place) for place, reader in enumerate(readers, 1)]
    set_dates(routing_round, stops, day)
    return stops


def _plan(piece: Piece, lists: Sequence[RoutingList], day: date) -> list[Planned]:
    """Copies each list as it stands, leaving out those who are away. Later edits leave the copy alone."""
    planned: list[Planned] = []
    begins = day
    for source in lists:
        in_the_round = [member.reader for member in source.members.all() if not member.notice_only]
        present = [reader for reader in in_the_round if not reader.away_on(begins)]
        if not present:
            continue
        copied = {name: getattr(source, name) for name in ("name", "loan", "days", "note", "leader_reader")}
        routing_round = Round(piece=piece, routing_list=source, position=len(planned) + 1, made=day, **copied)
        routing_round.leader_branch_id = source.leader_branch_id
        stops = _stops(routing_round, present, begins)
        planned.append((routing_round, stops))
        begins = stops[-1].pass_on_by or begins
    return planned


def start(routing_round: Round, stops: Sequence[Stop], day: date) -> None:
    routing_round.state = Round.State.OUT
    routing_round.started = day
    routing_round.due = stops[-1].pass_on_by
    routing_round.holder = stops[0].reader
    routing_round.holder_due = stops[0].pass_on_by


def sent_out(routing_round: Round) -> list[RoutingEvent]:
    subscription = routing_round.piece.subscription
    facts: dict[str, object] = {"issue": routing_round.piece, "due": localize(routing_round.due), "reader": THE_READER}
    events = [
        RoutingEvent(subscription, what=_("{issue} was sent to {reader}").format(**facts), reader=routing_round.holder)
    ]
    if routing_round.loan:
        facts["reader"] = THE_READER if routing_round.leader_reader else routing_round.leader
        what = _("{issue} was lent to {reader} until {due}").format(**facts)
        events.append(RoutingEvent(subscription, what=what, reader=routing_round.leader_reader))
    return events


def _send(trips: Sequence[list[Planned]], earlier: dict[int, int]) -> list[Round]:
    """`earlier` has the last trip of each piece that has had one."""
    events = []
    for trip in filter(None, trips):
        first, stops = trip[0]
        start(first, stops, first.made)
        events += sent_out(first)
        for routing_round, _stops_of_it in trip:
            routing_round.trip = earlier.get(first.piece_id, 0) + 1
    rounds = [routing_round for trip in trips for routing_round, _own in trip]
    Round.objects.bulk_create(rounds)
    Stop.objects.bulk_create(stop for trip in trips for _round, own in trip for stop in own)
    if earlier:  # what came before this trip can no longer be undone
        Step.objects.filter(round__piece__in={routing_round.piece_id for routing_round in rounds}).delete()
    announce(signals.issues_routed, events)
    return rounds


def _last_trips(pieces: Sequence[Piece]) -> dict[int, int]:
    return dict(Round.objects.filter(piece__in=pieces).values_list("piece").annotate(Max("trip")))


def route_pieces(pieces: Sequence[Piece]) -> None:
    """For pieces just received. A replacement is not sent out while its readers still have the damaged copy."""
    active = LISTS_WITH_MEMBERS.filter(subscription__in={piece.subscription_id for piece in pieces}, active=True)
    lists = defaultdict(list)
    for routing_list in active.order_by("position"):
        lists[routing_list.subscription_id].append(routing_list)
    if not lists:
        return
    under_way = set(Round.objects.filter(piece__in=pieces, state__in=UNFINISHED).values_list("piece", flat=True))
    today = timezone.localdate()
    trips = [_plan(piece, lists[piece.subscription_id], today) for piece in pieces if piece.pk not in under_way]
    _send(trips, _last_trips(pieces))


@needs(Role.RECEIVING)
@transaction.atomic
def route_by_hand(
    piece_id: int, list_ids: Sequence[int] = (), reader: Reader | None = None, days: int | None = None
) -> Round:
    """Through some of its copy's lists, whether they are active or not, or else to one reader for so many days."""
    piece = lock(PIECES, [piece_id])[0]
    today = timezone.localdate()
    if not piece.held or piece.volume_id or piece.at_bindery:
        raise Refusal(_("{issue} is not on the shelf as a loose issue.").format(issue=piece))
    if piece.rounds.filter(state__in=UNFINISHED).exists():
        raise Refusal(_("{issue} is on its way already.").format(issue=piece))
    if bool(list_ids) == bool(reader):
        raise Refusal(_("Choose either lists or one reader."))
    if reader:
        routing_round = Round(piece=piece, position=1, made=today, loan=False, days=days)
        trip = [(routing_round, _stops(routing_round, [reader], today))]
    else:
        lists = LISTS_WITH_MEMBERS.filter(subscription=piece.subscription_id, pk__in=list_ids)
        trip = _plan(piece, list(lists.order_by("position")), today)
    if not trip:
        raise Refusal(_("Nobody on those lists is here to take it."))
    return _send([trip], _last_trips([piece]))[0]
