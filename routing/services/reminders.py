"""Reminds readers who have kept an issue too long, and the leaders of loans that are overdue."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext as _

from acquisitions.letter_content import ReminderLine
from acquisitions.models import Letter
from acquisitions.models.letters import UNDELIVERED
from core.access import Role
from core.partly import Left
from core.rights import needs
from core.turns import take_turn
from routing.models import Reader, Round
from serials.models import Piece

from .mails import keep_lines, line_for, write_mails
from .records import ROUNDS
from .rounds import overdue_rounds, report

NIGHTLY_PAUSE = timedelta(7)


@dataclass
class Reminders:
    letters: list[Letter] = field(default_factory=list)
    left: list[Left] = field(default_factory=list)
    """The readers who were not mailed, and why."""


def _who_is_late(routing_round: Round, as_leader: bool, today: date) -> Reader | None:
    if not as_leader:
        return routing_round.holder if routing_round.holder_is_late(today) else None
    is_told_as_holder = routing_round.holder == routing_round.leader_reader and routing_round.holder_is_late(today)
    return routing_round.leader_reader if routing_round.loan_is_late(today) and not is_told_as_holder else None


def _line(routing_round: Round, as_leader: bool) -> ReminderLine:
    line = line_for(routing_round.piece)
    line["due"] = str(localize(routing_round.due if as_leader else routing_round.holder_due))
    line["round"] = routing_round.pk
    line["as_leader"] = as_leader
    return line


def _named_in(letter: Letter) -> list[tuple[int, bool]]:
    """A reminder that the first release stored names no rounds."""
    return [(line["round"], line["as_leader"]) for line in letter.content["lines"] if "round" in line]


def _why_not(reader: Reader, last: date | None, is_in_the_outbox: bool, pause: timedelta) -> str:
    today = timezone.localdate()
    if not reader.email:
        return _("They have no e-mail address.")
    if reader.away_on(today):
        return _("They are {absence}.").format(absence=reader.absence)
    if is_in_the_outbox:
        return _("A reminder for them waits in the outbox. If it has failed, send it again from there.")
    if last and last > today - pause:
        return _("They were reminded on {day}.").format(day=localize(last))
    return ""


@needs(Role.RECEIVING)
@transaction.atomic
def write_reminders(round_ids: Iterable[int] | None = None, pause: timedelta = timedelta(1)) -> Reminders:
    """Puts a letter in the outbox for each who is here, has an address and was not reminded within the pause."""
    take_turn("reminders")
    today = timezone.localdate()
    rounds = overdue_rounds(today) if round_ids is None else overdue_rounds(today).filter(pk__in=round_ids)
    waiting = Letter.objects.filter(kind=Letter.Kind.REMINDER, left=None, state__in=UNDELIVERED)
    in_the_outbox = {(*named, letter.recipient, letter.email) for letter in waiting for named in _named_in(letter)}
    result = Reminders()
    for as_leader, wording in ((False, "reminder"), (True, "loan")):
        by_reader: dict[Reader, list[tuple[Piece, ReminderLine]]] = defaultdict(list)
        for routing_round in rounds.order_by("pk"):
            reader = _who_is_late(routing_round, as_leader, today)
            if not reader:
                continue
            last = routing_round.leader_reminded if as_leader else routing_round.reminded
            waits = (routing_round.pk, as_leader, reader.name, reader.email) in in_the_outbox
            if why := _why_not(reader, last, waits, pause):
                result.left.append(Left(str(reader), why))
            else:
                by_reader[reader].append((routing_round.piece, _line(routing_round, as_leader)))
        result.letters += write_mails(Letter.Kind.REMINDER, wording, by_reader)
    result.left = list(dict.fromkeys(result.left))
    return result


@needs(Role.RECEIVING)
def remind_readers(round_ids: Iterable[int] | None = None, pause: timedelta = timedelta(1)) -> list[Letter]:
    return write_reminders(round_ids, pause).letters


def revise_reminder(letter: Letter) -> None:
    """Leaves out what has been passed on or returned since, and spares a reader who has gone away."""
    named = _named_in(letter) if letter.kind == Letter.Kind.REMINDER else []
    reader = Reader.objects.filter(reminders=letter).first()
    if not named or not reader:
        return
    today = timezone.localdate()
    rounds = ROUNDS.in_bulk([key for key, _as_leader in named])
    lines = []
    for key, as_leader in named:
        if key in rounds and _who_is_late(rounds[key], as_leader, today) == reader and not reader.away_on(today):
            lines.append(_line(rounds[key], as_leader))
    letter.email = reader.email or letter.email
    keep_lines(letter, lines, _("Nothing in it was still true when it was to leave."))


def count_reminders(letters: Sequence[Letter]) -> None:
    """These have left."""
    for letter in letters:
        reader = Reader.objects.filter(reminders=letter).first()
        for key, as_leader in _named_in(letter):
            for routing_round in ROUNDS.filter(pk=key):
                column = "leader_reminded" if as_leader else "reminded"
                if as_leader or routing_round.holder == reader:
                    Round.objects.filter(pk=key).update(**{column: letter.left})
                report(routing_round, _("A reminder about {issue} was mailed to {reader}"), reader)
