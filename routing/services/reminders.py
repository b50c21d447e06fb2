"""Reminds readers who have kept an issue too long."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta
from itertools import chain

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.formats import localize
from django.utils.translation import gettext as _

from acquisitions.letter_content import ReminderContent, ReminderLine
from acquisitions.models import Channel, Letter
from acquisitions.services.letters import file_letters
from core.access import Role
from core.events import announce
from core.rights import needs
from core.turns import take_turn
from routing import signals
from routing.events import RoutingEvent
from routing.models import Reader, Round

from .rounds import overdue_rounds

NIGHTLY_PAUSE = timedelta(7)


def _line(routing_round: Round) -> ReminderLine:
    return {
        "title": str(routing_round.piece.subscription.title),
        "issue": routing_round.piece.in_words,
        "due": str(localize(routing_round.holder_due)),
    }


def _branch_ids(rounds: list[Round]) -> list[int | None]:
    return [routing_round.piece.subscription.branch_id for routing_round in rounds]


def _reminded(routing_round: Round) -> RoutingEvent:
    what = _("Reminder about {issue}").format(issue=routing_round.piece)
    return RoutingEvent(routing_round.piece.subscription, what=what, reader=routing_round.holder)


def _reminder(reader: Reader, rounds: list[Round]) -> Letter:
    lines = [_line(routing_round) for routing_round in rounds]
    content: ReminderContent = {
        "kind": Letter.Kind.REMINDER,
        "reference": "",
        "recipient": {"name": reader.name},
        "subject": _("Please pass these issues on"),
        "opening": _(
            "Dear {name},\n\nOur records show that you have these issues, to be passed on by the date shown."
        ).format(name=reader),
        "closing": _("Others are waiting to read them. If you have passed them on, please tell us. Thank you."),
        "lines": lines,
    }
    return Letter(
        kind=Letter.Kind.REMINDER,
        recipient=reader.name,
        email=reader.email,
        channel=Channel.EMAIL,
        content=content,
        lines=len(lines),
        date=timezone.localdate(),
        state=Letter.State.QUEUED,
    )


@needs(Role.RECEIVING)
@transaction.atomic
def remind_readers(round_ids: Iterable[int] | None = None, pause: timedelta = timedelta(1)) -> list[Letter]:
    """Puts a letter in the outbox for each reader who has an address and was not reminded within the pause."""
    take_turn("reminders")
    today = timezone.localdate()
    due = overdue_rounds(today).filter(Q(reminded=None) | Q(reminded__lte=today - pause)).exclude(holder__email="")
    if round_ids is not None:
        due = due.filter(pk__in=round_ids)
    held = defaultdict(list)
    for routing_round in due:
        if routing_round.holder:
            held[routing_round.holder].append(routing_round)
    if not held:
        return []
    letters = [_reminder(reader, rounds) for reader, rounds in held.items()]
    file_letters(letters, [_branch_ids(rounds) for rounds in held.values()])
    links = Reader.reminders.through
    links.objects.bulk_create(links(reader=reader, letter=letter) for reader, letter in zip(held, letters, strict=True))
    rounds = list(chain.from_iterable(held.values()))
    Round.objects.filter(pk__in=[routing_round.pk for routing_round in rounds]).update(reminded=today)
    announce(signals.issues_routed, [_reminded(routing_round) for routing_round in rounds])
    return letters
