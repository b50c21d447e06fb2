"""Moves an issue from reader to reader, and takes it back. Each move can be undone."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext as _

from core.access import Role, lock, visible
from core.bulk import update_records
from core.errors import Refusal
from core.events import announce
from core.rights import needs
from routing import signals
from routing.events import THE_READER, RoutingEvent
from routing.models import SLIP_PREFIX, Reader, Round, Skipped, Stop
from serials.models import Piece

from . import steps
from .records import ROUNDS as ROUNDS
from .records import SLIPS as SLIPS
from .sending import route_pieces as route_pieces
from .sending import sent_out, set_dates, start

_DIGITS_IN_A_CODE = range(7, 18)  # padded to seven, and short enough for a database integer
MOVED = "moved"


def round_with_code(code: str) -> Round | None:
    """The round whose slip has this barcode, if the current user may see it."""
    code = code.strip().upper()
    if not code.startswith(SLIP_PREFIX):
        return None
    number = code.removeprefix(SLIP_PREFIX)
    if not (number.isascii() and number.isdigit() and len(number) in _DIGITS_IN_A_CODE):
        return None
    return visible(ROUNDS.filter(pk=int(number))).first()


def _locked(round_id: int) -> Round:
    """The piece first, since a move may reach all its rounds."""
    lock(Piece.objects.all(), Round.objects.filter(pk=round_id).values_list("piece", flat=True))
    return lock(ROUNDS, [round_id])[0]


def _under_way(round_id: int) -> Round:
    routing_round = _locked(round_id)
    why_not = {
        Round.State.RETURNED: _("{issue} came back on {date}."),
        Round.State.WAITING: _("{issue} has not yet come back from the list before this one."),
        Round.State.LOST: _("{issue} is marked as missing. If it has turned up, open it and say that it is back."),
        Round.State.CALLED_OFF: _("This slip for {issue} has been called off."),
    }.get(Round.State(routing_round.state))
    if routing_round.state == Round.State.LOST and not routing_round.piece.lost:
        why_not = _("This slip is on a copy of {issue} that is marked as lost. Open the slip's page to undo that.")
    if why_not:
        why_not = why_not.format(issue=routing_round.piece.full_name, date=localize(routing_round.returned))
        if out := ROUNDS.filter(piece=routing_round.piece_id, state=Round.State.OUT).first():
            why_not += " " + _("It is with {reader}, on slip {slip}.").format(reader=out.holder, slip=out)
        raise Refusal(why_not)
    return routing_round


def report(routing_round: Round, what: str, reader: Reader | None = None) -> None:
    text = what.format(issue=routing_round.piece, reader=THE_READER)
    announce(signals.issues_routed, [RoutingEvent(routing_round.piece.subscription, what=text, reader=reader)])


def open_stops(routing_round: Round) -> list[Stop]:
    """In a round that is out, the first is the holder's."""
    return list(routing_round.stops.filter(passed=None, skipped="").select_related("reader"))


def _first_who_is_here(stops: list[Stop], today: date) -> Stop | None:
    """Marks those before that reader as away."""
    for stop in stops:
        if not stop.reader.away_on(today) and not stop.reader.erased:
            return stop
        stop.skipped = Skipped.LEFT if stop.reader.erased else Skipped.AWAY
        stop.save(update_fields=["skipped"])
    return None


def _hand_over(routing_round: Round, giver: Stop, taker: Stop, today: date) -> None:
    giver.passed = today
    giver.save(update_fields=["passed"])
    routing_round.holder = taker.reader
    routing_round.reminded = None
    routing_round.holder_due = None
    if routing_round.days:  # someone who gets an issue late is not overdue before having had their own days
        routing_round.holder_due = max(taker.pass_on_by or today, today + timedelta(routing_round.days))
    routing_round.save()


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
    steps.remember(routing_round, MOVED)
    current, *later = open_stops(routing_round)
    following = _first_who_is_here(later, today)
    if following:
        _hand_over(routing_round, current, following, today)
        report(routing_round, _("{issue} was passed on to {reader}"), following.reader)
    else:
        _come_back(routing_round, today)
    return routing_round


@needs(Role.RECEIVING)
@transaction.atomic
def hand_to(round_id: int, reader: Reader) -> Round:
    """Out of turn, or to someone who is not on the list. The others keep their turns."""
    routing_round = _under_way(round_id)
    if reader == routing_round.holder:
        raise Refusal(_("{reader} has it already.").format(reader=reader), "reader")
    steps.remember(routing_round, MOVED)
    current, *later = open_stops(routing_round)
    taker = next((stop for stop in later if stop.reader == reader), None) or Stop(round=routing_round, reader=reader)
    behind = list(routing_round.stops.filter(position__gt=current.position).exclude(pk=taker.pk or 0))
    for place, stop in enumerate([taker, *behind], current.position + 1):
        stop.position = place
    taker.pass_on_by = None
    taker.save()
    update_records(behind, ["position"])
    _hand_over(routing_round, current, taker, timezone.localdate())
    report(routing_round, _("{issue} was handed to {reader}"), reader)
    return routing_round


def end_round(routing_round: Round, state: str) -> None:
    """Those who were still to come never had the issue."""
    to_come = open_stops(routing_round)[1 if routing_round.state == Round.State.OUT else 0 :]
    Stop.objects.filter(pk__in=[stop.pk for stop in to_come]).update(skipped=Skipped.NOT_REACHED)
    routing_round.state = state
    routing_round.holder = None
    routing_round.holder_due = None
    routing_round.save()


def waiting_after(routing_round: Round) -> QuerySet[Round]:
    return ROUNDS.filter(piece=routing_round.piece_id, state=Round.State.WAITING).order_by("position")


def _come_back(routing_round: Round, today: date) -> None:
    giver = open_stops(routing_round)[0]
    routing_round.returned = today
    end_round(routing_round, Round.State.RETURNED)
    giver.passed = today
    giver.save(update_fields=["passed"])
    report(routing_round, _("{issue} came back from {reader}"), giver.reader)
    for following in waiting_after(routing_round):
        if not _first_who_is_here(open_stops(following), today):
            end_round(following, Round.State.CALLED_OFF)
            report(following, _("The next list for {issue} was skipped, since none of its readers is here"))
            routing_round.skipped_a_list = True
            continue
        stops = open_stops(following)
        set_dates(following, stops, today)
        update_records(stops, ["pass_on_by"])
        start(following, stops, today)
        following.save()
        announce(signals.issues_routed, sent_out(following))
        return


@needs(Role.RECEIVING)
@transaction.atomic
def return_issue(round_id: int) -> Round:
    """Ends this round, and starts the issue's next."""
    routing_round = _under_way(round_id)
    steps.remember(routing_round, MOVED)
    _come_back(routing_round, timezone.localdate())
    return routing_round


@needs(Role.RECEIVING)
@transaction.atomic
def call_off(round_id: int) -> Round:
    """For a list that has not had its turn."""
    routing_round = _locked(round_id)
    if routing_round.state != Round.State.WAITING:
        raise Refusal(_("Only a list that waits for its turn can be called off."))
    steps.remember(routing_round, MOVED)
    end_round(routing_round, Round.State.CALLED_OFF)
    report(routing_round, _("A list that waited for {issue} was called off"))
    return routing_round


@needs(Role.RECEIVING)
@transaction.atomic
def undo_move(round_id: int, step_id: int | None = None) -> Round:
    """Takes back the issue's last move. `step_id` is the move that the person has in mind."""
    routing_round = _locked(round_id)
    piece = routing_round.piece
    step = steps.last_step(piece.pk)
    if not step or step.kind != MOVED or step_id not in (None, step.pk):
        raise Refusal(_("That move is not the last thing that happened to {issue}.").format(issue=piece))
    if piece.lost or piece.withdrawn or piece.volume_id:
        raise Refusal(_("{issue} is marked “{state}” since.").format(issue=piece, state=piece.standing[1]))
    taker = ROUNDS.filter(piece=piece, state=Round.State.OUT).first()
    steps.put_back(step)
    out = ROUNDS.filter(piece=piece, state=Round.State.OUT).first() or routing_round
    if taker and taker.holder != out.holder:
        report(out, _("{issue} did not go to {reader} after all"), taker.holder)
    report(out, _("A move was undone, and {issue} is with {reader}"), out.holder)
    return out


def overdue_rounds(day: date) -> QuerySet[Round]:
    return visible(ROUNDS.overdue(day))


def slips_of_day(day: date) -> QuerySet[Round]:
    """The rounds made or started on this day that are not over, but for those of an inactive list."""
    rounds = SLIPS.filter(made=day) | SLIPS.filter(started=day, state=Round.State.OUT)
    unfinished = rounds.filter(state__in=[Round.State.WAITING, Round.State.OUT]).exclude(routing_list__active=False)
    return visible(unfinished.order_by("piece", "position"))
