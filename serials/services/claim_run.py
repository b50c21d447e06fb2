"""The claim run, while the desk goes on working.

Letters are drafted and their files made before anything is written. They are then stored a few at a time, each in one
transaction with its claims and their log entries.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Vendor
from acquisitions.services.letter_files import prove_letters
from acquisitions.services.letters import Claimed, Deliver, in_short_transactions, number_letters
from acquisitions.services.revising import rewrite
from core.access import Role
from core.partly import Left
from core.progress import Progress, part_of, untold
from core.rights import needs
from core.turns import long_turn, take_turn
from serials.models import Piece

from .claim_letters import Draft, draft_letters
from .claims import due_pieces, listed_claims, record_claims
from .records import PIECES_TO_CLAIM

_MORE_TRIES = 2
_WHAT_A_LINE_RESTS_ON = (
    "state",
    "claim_count",
    "next_claim_date",
    "promised_date",
    "supply_date",
    "issue__label",
    "issue__twin",
    "subscription__vendor",
)
Standing = dict[int, tuple[Any, ...]]


def _standing(ids: Iterable[int]) -> Standing:
    rows = Piece.objects.filter(pk__in=list(ids)).values_list("pk", *_WHAT_A_LINE_RESTS_ON)
    return {pk: tuple(values) for pk, *values in rows}


def _changed(before: Standing) -> set[int]:
    now = _standing(before)
    return {pk for pk, values in before.items() if now.get(pk) != values}


def _drafts(ids: Iterable[int], day: date, format_number: str) -> list[Draft]:
    pieces = PIECES_TO_CLAIM.filter(pk__in=list(ids), next_claim_date__lte=day)
    return draft_letters(pieces, day, format_number)


def _without(drafts: Sequence[Draft], gone: set[int]) -> list[Draft]:
    """The other letters stay just as they are, and so need no typesetting again."""
    remaining = []
    for letter, lines in drafts:
        kept = [(piece, line) for piece, line in lines if piece.pk not in gone]
        if kept and len(kept) < len(lines):
            rewrite(letter, [line for _piece, line in kept])
        if kept:
            remaining.append((letter, kept))
    return remaining


def _written(drafts: list[Draft], before: Standing, write_files: Deliver) -> list[Draft]:
    """The drafts as they are in the files. A busy desk could keep a run from ever ending, so the tries are few."""
    write_files([letter for letter, _lines in drafts])
    left_out: set[int] = set()
    for _try in range(_MORE_TRIES):
        gone = _changed(before) - left_out
        if not gone:
            break
        left_out |= gone
        drafts = _without(drafts, gone)
        write_files([letter for letter, _lines in drafts])
    return drafts


@transaction.atomic
def _record(drafts: Sequence[Draft], before: Standing, day: date) -> list[Left]:
    """A line whose issue came in the last moment is in the file, so its claim is recorded as what it was."""
    take_turn("claims")
    fresh = {piece.pk: piece for _letter, lines in drafts for piece, _line in lines}
    list(Piece.objects.filter(pk__in=fresh).order_by("pk").select_for_update(no_key=True).values_list("pk"))
    changed = _changed({pk: before[pk] for pk in fresh})
    fresh = {pk: piece for pk, piece in fresh.items() if pk not in changed} | PIECES_TO_CLAIM.in_bulk(changed)
    current = [(letter, [(fresh[old.pk], line) for old, line in lines if old.pk in fresh]) for letter, lines in drafts]
    record_claims(current, day)
    why = _("It was received or changed just as letter {letter} was made, which still names it.")
    return [
        Left(line.name, why.format(letter=letter))
        for letter, lines in drafts
        for piece, line in lines
        if piece.pk in changed
    ]


def claims_that_would_be_made(
    vendor: Vendor | None = None, day: date | None = None, format_number: str = "", only: Iterable[int] | None = None
) -> Claimed:
    """For a dry run. It locks no issue."""
    day = day or timezone.localdate()
    ids = set(due_pieces(day, vendor))
    drafts = _drafts(ids if only is None else ids & set(only), day, format_number)
    return Claimed([letter for letter, _lines in drafts], listed_claims(drafts))


@needs(Role.CLAIMS)
def run_claims(
    vendor: Vendor | None = None,
    write_files: Deliver | None = None,
    format_number: str = "",
    only: Iterable[int] | None = None,
    progress: Progress = untold,
) -> Claimed:
    """`only` are the pieces that were previewed.

    `write_files` gets letters that are not stored yet. If issues come meanwhile, it is called again without them.
    Letters that wait in the outbox need no such care, since they are checked as they leave.
    """
    day = timezone.localdate()
    with long_turn("letters"):
        due = due_pieces(day, vendor)
        before = _standing(due if only is None else set(due) & set(only))
        drafts = _drafts(before, day, format_number)
        if not drafts:
            return Claimed()
        number_letters([letter for letter, _lines in drafts])
        progress(0.1)
        if write_files:
            drafts = _written(drafts, before, write_files)
        else:
            prove_letters([letter for letter, _lines in drafts], part_of(progress, 0.1, 0.8))
        result = Claimed([letter for letter, _lines in drafts], listed_claims(drafts))
        lines_of = dict(drafts)
        stored = 0
        for group in in_short_transactions(result.letters):
            result.left += _record([(letter, lines_of[letter]) for letter in group], before, day)
            stored += len(group)
            progress(0.8 + 0.2 * stored / len(drafts))
    return result
