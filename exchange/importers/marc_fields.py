"""Sorts a record's holdings fields under their 852s."""

from dataclasses import dataclass, field

from pymarc import Field, Record

from exchange.marc_local import NOT_HELD_PREFIX, OUR_AGENCY, OUR_TAG
from serials.models import Kind

KINDS = {"3": Kind.MAIN, "4": Kind.SUPPLEMENT, "5": Kind.INDEX}
TEXT_KINDS = {"866": Kind.MAIN, "867": Kind.SUPPLEMENT, "868": Kind.INDEX}
_PATTERN_TAGS = ("853", "854", "855")
_HOLDINGS_TAGS = ("863", "864", "865", *TEXT_KINDS)
_NOT_HELD_TAGS = tuple(NOT_HELD_PREFIX + digit for digit in KINDS)


def control(record: Record, tag: str) -> str:
    return next((marc_field.data or "" for marc_field in record.get_fields(tag)), "")


def our_field(record: Record) -> Field | None:
    """The local field that marks our own export."""
    return next((marc_field for marc_field in record.get_fields(OUR_TAG) if marc_field.get("a") == OUR_AGENCY), None)


def tag_of(one: Field) -> str:
    """An 891 stands in for the field that its $9 names."""
    return (one.get("9") or "").strip() if one.tag == "891" else one.tag


def kind_of(one: Field) -> str:
    tag = tag_of(one)
    return TEXT_KINDS.get(tag) or KINDS[tag[2]]


def link_of(one: Field) -> str:
    link = (one.get("8") or "").strip().split(".")[0]
    return link.lstrip("0") or link[:1]


def notation_of(one: Field) -> str:
    """The field as $av.$bno., without its link."""
    parts = []
    for code, value in one.subfields:
        if code and code not in "89":
            parts.append(f"${code}{value.replace('$', '').strip()}")
    return "".join(parts)


@dataclass
class Group:
    """One 852, with the fields that belong to it."""

    location: Field | None = None
    holdings: list[Field] = field(default_factory=list)
    patterns: dict[tuple[str, str], Field] = field(default_factory=dict)
    """By kind and link."""
    borrowed: dict[tuple[str, str], Field] = field(default_factory=dict)
    """The record's other patterns, for a link that this 852 does not define."""

    def pattern_for(self, one: Field) -> Field | None:
        key = (kind_of(one), link_of(one))
        return self.patterns.get(key, self.borrowed.get(key))

    @property
    def names_a_copy(self) -> bool:
        """An 891 describes the title, not what a library has of it."""
        return self.location is not None or any(marc_field.tag != "891" for marc_field in self.holdings)


def _split_at_each_852(record: Record) -> list[list[Field]]:
    wanted = ("852", *_PATTERN_TAGS, *_HOLDINGS_TAGS, *(_NOT_HELD_TAGS if our_field(record) else ()))
    fields = [marc_field for marc_field in record.fields if tag_of(marc_field) in wanted]
    patterns_lead = bool(fields) and tag_of(fields[0]) in _PATTERN_TAGS
    parts: list[list[Field]] = [[]]
    for marc_field in fields:
        if marc_field.tag == "852" and any(other.tag == "852" for other in parts[-1]):
            before = parts[-1]
            parts.append([])
            # Where the first 853 stands before its 852, so do the others.
            while patterns_lead and tag_of(before[-1]) in _PATTERN_TAGS:
                parts[-1].insert(0, before.pop())
        parts[-1].append(marc_field)
    return parts


def groups_of(record: Record) -> list[Group]:
    groups = []
    for fields in _split_at_each_852(record):
        group = Group()
        for marc_field in fields:
            if marc_field.tag == "852":
                group.location = marc_field
            elif tag_of(marc_field) in _PATTERN_TAGS:
                group.patterns[kind_of(marc_field), link_of(marc_field)] = marc_field
            else:
                group.holdings.append(marc_field)
        groups.append(group)
    for place, group in enumerate(groups):
        # The nearest 852 before it is the likeliest to be meant, so it is read last.
        for other in [*reversed(groups[place + 1 :]), *groups[:place]]:
            group.borrowed.update(other.patterns)
    return groups
