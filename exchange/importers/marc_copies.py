"""Which subscription an 852 is. A copy is known by where it stands and what it holds, not by its place in a record."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pymarc import Record

from core.models import Title
from exchange.marc_local import OUR_AGENCY
from formats.words import one_line
from serials.earlier_holdings import whole_lines
from serials.models import Piece, Subscription
from serials.prediction.statements import read_statement
from serials.services.records import SUBSCRIPTIONS

from .marc_fields import control
from .marc_shelves import Shelf
from .records import checksum


@dataclass
class Described:
    """One copy as a record describes it."""

    record: Record
    title: Title
    place: int
    embedded: bool
    shelf: Shelf
    values: dict[str, Any]
    """The subscription's own fields, with "copy" only where the 852 numbers it."""
    alone: bool
    """Its record has no other 852."""
    subscription: Subscription | None = None
    awaited_kinds: frozenset[str] = frozenset()
    """The kinds of issue that its card awaited before this import."""

    @property
    def number(self) -> str:
        return control(self.record, "001")[:100]

    @property
    def exported(self) -> bool:
        return control(self.record, "003") == OUR_AGENCY and not self.embedded

    @property
    def key_prefix(self) -> str:
        """A legacy key is this and a serial number, which only keeps keys apart."""
        return f"marc:{self.title.pk}:{self.number}:"

    @property
    def has_its_own_number(self) -> bool:
        return not self.embedded and self.number.strip() not in ("", self.title.catalogue_id)

    def made(self, stored: Subscription) -> bool:
        """Whether the subscription came from a record with this one's number."""
        return (stored.legacy_key or "").startswith(self.key_prefix)

    def piece_key(self, subscription: Subscription, name: str) -> str:
        return f"marc:{subscription.pk}:{name}"[:200]


def is_stored(stored: Subscription, name: str, value: Any) -> bool:
    """Whether the subscription has this value, apart from the way its lines are broken."""
    if name == "earlier_holdings":
        return whole_lines(stored.earlier_holdings) == whole_lines(value)
    if isinstance(value, str):
        return one_line(getattr(stored, name)) == one_line(value)
    return bool(getattr(stored, name) == value)


def _agrees(copy: Described, stored: Subscription, name: str) -> bool:
    """A catalogue does not know what staff have changed here, so it is compared with what it last said."""
    value, said = copy.values.get(name, ""), stored.legacy_values or {}
    if copy.exported or (value and name not in said):
        return is_stored(stored, name, value)
    return said[name] == checksum(value) if name in said else not value


def _holds_the_same(copy: Described, stored: Subscription) -> bool:
    """Whether the holdings begin alike, or have an issue in common."""
    text = copy.values["earlier_holdings"]
    if text and _agrees(copy, stored, "earlier_holdings"):
        return True
    ours, theirs = read_statement(text), read_statement(stored.earlier_holdings)
    if ours and theirs and ours[0].first == theirs[0].first:
        return True
    keys = [copy.piece_key(stored, name) for name in copy.shelf.issues]
    return Piece.objects.filter(legacy_key__in=keys).exists()


def _likeness(copy: Described, stored: Subscription, only_one: bool) -> tuple[bool, ...] | None:
    """Higher is more alike, and None is another copy. `only_one` says that the record has made no other."""
    branch, location, number, call_number, text = (
        _agrees(copy, stored, name)
        for name in ("branch", "unbound_location", "copy", "call_number", "earlier_holdings")
    )
    if copy.exported:
        if not (branch and number) and not copy.made(stored):
            return None
        is_its_source = copy.number == f"SDH{stored.pk}" and not stored.legacy_key
        return branch, number, location, call_number, text, is_its_source, copy.made(stored)
    holdings = _holds_the_same(copy, stored)
    if not (copy.has_its_own_number and copy.alone and only_one):  # such a record is its copy, wherever that moves
        renumbered = not number and "copy" in copy.values and "copy" in (stored.legacy_values or {})
        holds_nothing = not copy.shelf.lines and not copy.shelf.issues
        if not branch or (renumbered and not holdings) or not (location or holdings or holds_nothing):
            return None
    return branch, location, number and "copy" in copy.values, call_number, holdings, text


def find_subscriptions(copies: Sequence[Described], taken: set[int]) -> None:
    """Gives these copies of one title their stored subscriptions, the most alike first. Adds them to `taken`."""
    stored = list(SUBSCRIPTIONS.filter(title=copies[0].title).order_by("pk"))
    pairs = []
    for copy in copies:
        own = [subscription for subscription in stored if copy.made(subscription)]
        for candidate in stored if copy.exported else own:
            if (likeness := _likeness(copy, candidate, len(own) == 1)) is not None:
                pairs.append((likeness, copy, candidate))
    for _rank, copy, candidate in sorted(pairs, key=lambda pair: pair[0], reverse=True):
        if not copy.subscription and candidate.pk not in taken:
            copy.subscription = candidate
            taken.add(candidate.pk)


def new_key(copy: Described) -> str:
    used = set(Subscription.objects.filter(title=copy.title).values_list("legacy_key", flat=True))
    serial = 1
    while f"{copy.key_prefix}{serial}" in used:
        serial += 1
    return f"{copy.key_prefix}{serial}"
