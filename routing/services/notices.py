"""Tells the readers who are on a list for notice only that an issue has come."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _

from acquisitions.letter_content import ReminderLine
from acquisitions.models import Letter
from acquisitions.tasks import post_letters
from routing.models import Member, Reader
from serials.models import Piece
from serials.models.pieces import ARRIVED

from .mails import keep_lines, line_for, write_mails


def give_notice(pieces: Sequence[Piece]) -> None:
    """One mail for each reader, which names each issue once however many copies have come."""
    wanted = Member.objects.filter(notice_only=True, routing_list__active=True).exclude(reader__email="")
    members = wanted.filter(routing_list__subscription__in={piece.subscription_id for piece in pieces})
    by_reader: dict[Reader, dict[int, tuple[Piece, ReminderLine]]] = defaultdict(dict)
    for member in members.select_related("reader", "routing_list"):
        for piece in pieces:
            if piece.subscription_id == member.routing_list.subscription_id:
                line = line_for(piece)
                line["piece"] = piece.pk
                by_reader[member.reader][piece.issue_id] = (piece, line)
    items = {reader: list(own.values()) for reader, own in by_reader.items()}
    post_letters(write_mails(Letter.Kind.NOTICE, "notice", items))


def revise_notice(letter: Letter) -> None:
    if letter.kind != Letter.Kind.NOTICE:
        return
    lines = letter.content["lines"]
    here = Piece.objects.filter(pk__in=[line["piece"] for line in lines], state__in=ARRIVED)
    keys = set(here.values_list("pk", flat=True))
    keep_lines(letter, [line for line in lines if line["piece"] in keys], _("The receipt was undone before it left."))
