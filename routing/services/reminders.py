from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta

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


def _reminder(reader: Reader, rounds: list[Round]) -> Letter:
    lines: list[ReminderLine] = [
        {"title": str(way.piece.subscription.title), "issue": str(way.piece), "due": str(localize(way.holder_due))}
        for way in rounds
    ]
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
    """One letter in the outbox for each reader who has an address and was not reminded within the pause."""
    take_turn("reminders")
    today = timezone.localdate()
    due = overdue_rounds(today).filter(Q(reminded=None) | Q(reminded__lte=today - pause)).exclude(holder__email="")
    held = defaultdict(list)
    for way in due if round_ids is None else due.filter(pk__in=round_ids):
        if way.holder:
            held[way.holder].append(way)
    if not held:
        return []
    letters = [_reminder(reader, rounds) for reader, rounds in held.items()]
    file_letters(letters, [[way.piece.subscription.branch_id for way in rounds] for rounds in held.values()])
    links = Reader.reminders.through
    links.objects.bulk_create(links(reader=reader, letter=letter) for reader, letter in zip(held, letters, strict=True))
    rounds = [way for own in held.values() for way in own]
    Round.objects.filter(pk__in=[way.pk for way in rounds]).update(reminded=today)
    what = _("Reminder about {issue}")
    announce(
        signals.issues_routed,
        [RoutingEvent(w.piece.subscription, what=what.format(issue=w.piece), reader=w.holder) for w in rounds],
    )
    return letters
