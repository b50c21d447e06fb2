"""Divides a card into the units that are bound together, and says which are ready."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from core.batches import batches
from serials.models import Kind, Piece, State, Subscription
from serials.models.subscriptions import BindingUnit
from serials.prediction.values import parts_of
from serials.services.binding import volume_that_lacks

_NEARLY_ALL = 0.95  # one year may have 53 weeks and the next 52
_NEVER_OUT = (State.NOT_PUBLISHED,)
_NO_PROOF = (State.NOT_PUBLISHED, State.CANCELLED)  # that the title goes on


@dataclass
class Unit:
    pieces: list[Piece]
    partial: bool = False
    """Whether the card begins or ends within it, so that it may lack issues that were never expected."""

    @property
    def held(self) -> list[Piece]:
        return [piece for piece in self.pieces if piece.held]

    @property
    def missing(self) -> list[Piece]:
        return [piece for piece in self.pieces if not piece.held and piece.state not in _NEVER_OUT]

    @property
    def label(self) -> str:
        first, last = self.pieces[0], self.pieces[-1]
        return str(first) if first == last else f"{first} – {last}"[:500]


def _volume_of(piece: Piece) -> object:
    """Where issues have no volume, their year stands in."""
    captions = piece.issue.pattern.captions
    if len(captions.counted) < 2:
        return _year_of(piece)
    return tuple(parts_of(piece.issue.levels.get(captions.counted[0].code, ""))[:1])


def _year_of(piece: Piece) -> object:
    return piece.own_date and piece.own_date.year


def _divided(subscription: Subscription, card: Sequence[Piece]) -> list[list[Piece]]:
    """Into runs of what is neither bound nor withdrawn. Special issues are bound where their dates put them."""
    main = [piece for piece in card if piece.issue.kind == Kind.MAIN and not piece.issue.special]
    while main and main[-1].state == State.CANCELLED:
        main.pop()
    volumes = {piece.volume for piece in card if piece.volume and piece.volume.missing}
    settled = {piece.pk for piece in main if _is_settled(piece) or volume_that_lacks(piece, volumes)}
    runs = [list(run) for is_settled, run in groupby(main, lambda piece: piece.pk in settled) if not is_settled]
    if subscription.bind == BindingUnit.ISSUES:
        published = [[piece for piece in run if piece.state not in _NEVER_OUT] for run in runs]
        return [unit for run in published for unit in batches(run, subscription.bind_count or 1)]
    key = _volume_of if subscription.bind == BindingUnit.VOLUME else _year_of
    return [list(unit) for run in runs for _key, unit in groupby(run, key)]


def _is_settled(piece: Piece) -> bool:
    return bool(piece.volume_id or piece.withdrawn or piece.at_bindery)


def _is_still_to_come(piece: Piece, today: date) -> bool:
    return piece.state == State.EXPECTED and (piece.expected_date or date.max) >= today


def _is_partial(subscription: Subscription, pieces: Sequence[Piece], main: Sequence[Piece]) -> bool:
    if subscription.bind == BindingUnit.ISSUES:
        return False
    key = _volume_of if subscription.bind == BindingUnit.VOLUME else _year_of
    sizes = Counter(map(key, main))
    is_at_an_end = key(pieces[0]) in (key(main[0]), key(main[-1]))
    return is_at_an_end and len(pieces) < _NEARLY_ALL * max(sizes.values())


def ready_units(subscription: Subscription, card: Sequence[Piece], today: date) -> list[Unit]:
    """A unit is ready once nothing more belongs to it, and each of its issues has come or is overdue."""
    if not subscription.bind:
        return []
    main = [piece for piece in card if piece.issue.kind == Kind.MAIN and not piece.issue.special]
    newest = max((piece.issue.sort_key for piece in main if piece.state not in _NO_PROOF), default="")
    has_stopped = subscription.last_day < today and subscription.status != Subscription.Status.SUSPENDED
    ready = []
    for pieces in _divided(subscription, card):
        is_full = subscription.bind == BindingUnit.ISSUES and len(pieces) == subscription.bind_count
        is_followed = pieces[-1].issue.sort_key < newest
        unit = Unit(pieces, _is_partial(subscription, pieces, main))
        is_awaited = any(_is_still_to_come(piece, today) for piece in pieces)
        if (is_full or is_followed or has_stopped) and unit.held and not is_awaited:
            ready.append(unit)
    return ready
