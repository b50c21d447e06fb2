"""Finds issues that are stored twice, and makes one of them.

A migration runs this on the models of its day and on any database, so it imports no model and uses only fields and
related managers.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from .prediction import Conventions, PatternError, parse_captions
from .prediction.identity import Description, Match, dates_agree, describe
from .prediction.register import Register
from .prediction.values import tidy_levels

_ARRIVED = ("received", "damaged")
_CLAIMABLE = ("expected", "damaged")
# Of two pieces for one issue, the one whose state says most is kept.
_RANKS = ("combined", "not_published", "cancelled", "expected", "unavailable", "reordered", "damaged", "received")
_CLAIM_DATES = ("last_claim_date", "next_claim_date", "claim_deadline", "promised_date", "claim_undelivered")


@dataclass(frozen=True)
class Twins:
    first: Any
    second: Any
    match: Match
    """How the first stands to the second."""
    sure: bool
    """The descriptions leave no doubt. What has come for each may still."""


@dataclass(frozen=True)
class Settled:
    """What became of a pair: merged, joined or listed."""

    outcome: str
    kept: Any
    other_label: str


def _describe(issue: Any, conventions: Conventions) -> Description | None:
    try:
        captions = parse_captions(issue.pattern.text)
    except PatternError:
        return None
    # Typed at the desk, 9-10 is one issue. From a catalogue it is two that are bound together.
    typed = issue.stated or issue.predicted
    levels = tidy_levels(captions, issue.levels) if typed and "-" in str(issue.levels) else issue.levels
    return describe(captions, levels, issue.cover_date, conventions)


def find_twins(issues: Sequence[Any], conventions: Conventions) -> Iterator[Twins]:
    """`issues` are one title's, of one kind, in order."""
    register = Register[Any]()
    for issue in issues:
        description = _describe(issue, conventions) if issue.levels and issue.fate != "combined" else None
        if not description:
            continue
        found = []
        for other in register.same_issues(description):
            on_purpose = issue.repeats and not (description.period and dates_agree(description, other.description))
            one_is_a_note = bool(description.numbers.places) != bool(other.description.numbers.places)
            if not on_purpose and not (one_is_a_note and (issue.fate or other.item.fate)):
                found.append(other)
        namesakes = [other for other in found if other.match is Match.SAME]
        for other in found:
            agree = dates_agree(description, other.description) and len(namesakes) == 1
            yield Twins(issue, other.item, other.match, agree or other.match in (Match.COVERS, Match.WITHIN))
        register.add(issue, description, issue.repeats)


def _move_claims(loser: Any, winner: Any) -> None:
    """They follow the winner's own, so that no sequence number is used twice."""
    offset = winner.claim_count
    for claim in loser.claims.order_by("sequence"):
        claim.piece = winner
        claim.sequence = claim.sequence + offset
        claim.save(update_fields=["piece", "sequence"])
    if loser.claim_count and (not offset or str(loser.last_claim_date) > str(winner.last_claim_date or "")):
        for name in _CLAIM_DATES:
            setattr(winner, name, getattr(loser, name))
    winner.claim_count += loser.claim_count


def _merge_pieces(winner: Any, loser: Any) -> None:
    _move_claims(loser, winner)
    for relation in loser._meta.related_objects:  # routing, which this app cannot name
        if relation.get_accessor_name() != "claims":
            getattr(loser, relation.get_accessor_name()).update(**{relation.field.name: winner})
    notes = [winner.note, loser.note]
    if loser.state == "received":
        winner.duplicates += 1 + loser.duplicates
        notes.append(f"Also received on {loser.received_date}." if loser.received_date else "")
    if loser.barcode and winner.barcode:
        notes.append(f"The other copy has barcode {loser.barcode}.")
    winner.note = "\n".join(dict.fromkeys(filter(None, notes)))
    winner.public_note = "\n".join(dict.fromkeys(filter(None, (winner.public_note, loser.public_note))))
    for name in ("expected_date", "barcode", "volume_id", "legacy_key", "legacy_values"):
        setattr(winner, name, getattr(winner, name) or getattr(loser, name))
    for name in ("bought_on_id", "put_off_until", "supply_date"):
        if hasattr(winner, name):  # not so in the migration that first ran this
            setattr(winner, name, getattr(winner, name) or getattr(loser, name))
    winner.claim_undelivered = winner.claim_undelivered or loser.claim_undelivered
    if winner.state not in _CLAIMABLE or winner.claim_undelivered:
        winner.next_claim_date = winner.claim_deadline = None
    loser.delete()


def merge_issues(kept: Any, other: Any) -> None:
    """Every receipt, claim and note of the other issue goes to the one that is kept."""
    own = {piece.subscription_id: piece for piece in kept.pieces.all()}
    for piece in other.pieces.all():
        winner = piece
        if rival := own.get(piece.subscription_id):
            winner, loser = sorted((rival, piece), key=lambda copy: -_RANKS.index(copy.state))
            _merge_pieces(winner, loser)
        winner.issue = kept
        winner.save()
    if other.predicted and not kept.predicted:
        kept.predicted = True
        kept.cover_date = other.cover_date
        kept.sort_key = other.sort_key
        if parse_captions(kept.pattern.text).levels == parse_captions(other.pattern.text).levels:
            kept.pattern = other.pattern
    kept.stated = kept.stated or other.stated
    if kept.twin_id == other.pk:
        kept.twin_id = None
    kept.save()
    other.delete()


def _fold_into(joined: Any, part: Any) -> None:
    """The part stays as a pointer to the joined issue. A copy that awaited only the part now awaits the whole."""
    part.fate = "combined"
    part.twin = None
    part.save()
    without_it = part.pieces.filter(state="expected").exclude(subscription__in=joined.pieces.values("subscription"))
    part.pieces.filter(pk__in=list(without_it.values_list("pk", flat=True))).update(issue=joined)
    part.pieces.update(state="combined", next_claim_date=None, claim_deadline=None)
    joined.predicted = joined.predicted or part.predicted
    joined.stated = True
    joined.save()


def mark_as_twins(one: Any, other: Any) -> None:
    """An issue points to one twin only, and keeps the first that it was given."""
    for issue, twin in ((one, other), (other, one)):
        issue.twin_id = issue.twin_id or twin.pk
        issue.save(update_fields=["twin"])


def _copies(pieces: Sequence[Any], states: Sequence[str] = (), imported: bool = False) -> set[int]:
    fitting = (
        piece for piece in pieces if (not states or piece.state in states) and (piece.legacy_key or not imported)
    )
    return {piece.subscription_id for piece in fitting}


def _settle_namesakes(twins: Twins, ours: list[Any], theirs: list[Any]) -> Settled | None:
    both_came = _copies(ours, _ARRIVED) & _copies(theirs, _ARRIVED)
    two_items = _copies(ours, imported=True) & _copies(theirs, imported=True)
    if both_came or two_items or twins.first.fate != twins.second.fate:
        return None
    kept, other = sorted((twins.first, twins.second), key=lambda issue: (not issue.predicted, issue.pk))
    label = other.label
    merge_issues(kept, other)
    return Settled("merged", kept, label)


def _settle_joined(joined: Any, part: Any, joined_pieces: list[Any], part_pieces: list[Any]) -> Settled | None:
    if not _copies(joined_pieces, _ARRIVED) or _copies(part_pieces, _ARRIVED):
        return None
    label = part.label
    if part.predicted and not joined.predicted and not part.fate:
        merge_issues(joined, part)  # the other copies go on waiting, now for the joined issue
        joined.stated = True
        joined.save()
    else:
        _fold_into(joined, part)
    return Settled("joined", joined, label)


def _is_only_history(twins: Twins) -> bool:
    """Another system's items, none of which could be claimed by mistake."""
    if twins.first.predicted or twins.second.predicted:
        return False
    pieces = [*twins.first.pieces.all(), *twins.second.pieces.all()]
    return all(piece.legacy_key and piece.state not in _CLAIMABLE for piece in pieces)


def _merge_if_certain(twins: Twins) -> Settled | None:
    first = twins.first
    second = twins.second
    ours = list(first.pieces.all())
    theirs = list(second.pieces.all())
    if twins.match is Match.SAME:
        return _settle_namesakes(twins, ours, theirs)
    if twins.match is Match.COVERS:
        return _settle_joined(first, second, ours, theirs)
    return _settle_joined(second, first, theirs, ours)


def _contradicted(pairs: Sequence[Twins]) -> set[int]:
    """The joined issues of which a part has come on its own, so that none of their parts is certain."""
    found = set()
    for twins in pairs:
        if twins.match in (Match.COVERS, Match.WITHIN):
            joined, part = (twins.first, twins.second) if twins.match is Match.COVERS else (twins.second, twins.first)
            if part.pieces.filter(state__in=_ARRIVED).exists():
                found.add(joined.pk)
    return found


def _stands(issue: Any) -> bool:
    return bool(issue.pk) and issue.fate != "combined"


def settle_twins(issues: Sequence[Any], conventions: Conventions) -> list[Settled]:
    """Merges where that is certain, and marks the other pairs for staff to compare."""
    pairs = list(find_twins(issues, conventions))
    contradicted = _contradicted(pairs)
    done = []
    for twins in pairs:
        both = (twins.first, twins.second)
        certain = twins.sure and not any(issue.pk in contradicted or issue.twin_id for issue in both)
        if certain and all(map(_stands, both)) and (settled := _merge_if_certain(twins)):
            done.append(settled)
    for twins in list(find_twins([issue for issue in issues if _stands(issue)], conventions)) if done else pairs:
        first = twins.first
        second = twins.second
        if not (first.twin_id and second.twin_id) and not _is_only_history(twins):
            mark_as_twins(first, second)
            done.append(Settled("listed", first, second.label))
    return done
