"""Remembers how an issue's rounds stood before each move, and puts that back."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.errors import Refusal
from routing.models import Member, Reader, Round, Skipped, Step, Stop

_OF_A_ROUND = ("state", "started", "due", "returned", "holder_id", "holder_due", "reminded", "leader_reminded")
_OF_A_STOP = ("position", "pass_on_by", "passed", "skipped")


def _trip_of(routing_round: Round) -> QuerySet[Round]:
    return Round.objects.filter(piece=routing_round.piece_id, trip=routing_round.trip)


def remember(routing_round: Round, kind: str) -> None:
    """Call it before anything is changed."""
    rounds = _trip_of(routing_round)
    before = {
        "rounds": list(rounds.values("pk", *_OF_A_ROUND)),
        "stops": list(Stop.objects.filter(round__in=rounds).values("pk", *_OF_A_STOP)),
    }
    Step.objects.create(round=routing_round, kind=kind, before=before)


def last_step(piece_id: int) -> Step | None:
    return Step.objects.filter(round__piece=piece_id).select_related("round").order_by("pk").last()


def put_back(step: Step) -> None:
    holders = [row["holder_id"] for row in step.before["rounds"]]
    if Reader.objects.filter(pk__in=filter(None, holders), erased=True).exists():
        raise Refusal(_("The reader who had it has been erased, so that can no longer be undone."))
    stops = Stop.objects.filter(round__in=_trip_of(step.round))
    stops.exclude(pk__in=[row["pk"] for row in step.before["stops"]]).delete()
    for row in step.before["rounds"]:
        Round.objects.filter(pk=row["pk"]).update(**{name: row[name] for name in _OF_A_ROUND})
    for row in step.before["stops"]:
        Stop.objects.filter(pk=row["pk"]).update(**{name: row[name] for name in _OF_A_STOP})
    for routing_round in _trip_of(step.round):
        _skip_those_who_have_left(routing_round)
    step.delete()


def _skip_those_who_have_left(routing_round: Round) -> None:
    """An undo must not bring back the turn of someone who has left the list since."""
    if routing_round.state not in (Round.State.WAITING, Round.State.OUT):
        return
    members = Member.objects.filter(routing_list=routing_round.routing_list_id or 0, notice_only=False)
    to_come = routing_round.stops.filter(passed=None, skipped="").exclude(reader=routing_round.holder_id or 0)
    to_come.exclude(reader__in=members.values("reader")).update(skipped=Skipped.LEFT)
