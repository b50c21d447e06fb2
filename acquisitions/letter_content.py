"""The shape of `Letter.content`: all that is on a letter's page, stored so that a reprint never changes."""

from typing import NotRequired, TypedDict


class LineContent(TypedDict):
    """A stored `services.letters.Line`."""

    reference: str
    title: str
    ours: str
    theirs: str
    sequence: int
    issue: str
    issue_date: str
    issn: str
    isbn: str
    sici: str
    quantity: int
    reason: str
    text: str
    deliver_to: str
    branch_id: int | None
    # Letters stored by the first release lack the rest.
    branch: NotRequired[str]
    copy: NotRequired[str]
    price: NotRequired[str]
    currency: NotRequired[str]
    starts: NotRequired[str]
    ends: NotRequired[str]
    early: NotRequired[bool]
    reason_typed: NotRequired[bool]
    issue_in_words: NotRequired[str]
    """The issue as people name it, with its date in the letter's language."""
    starts_in_words: NotRequired[str]
    ends_in_words: NotRequired[str]
    price_in_words: NotRequired[str]


class Letterhead(TypedDict):
    name: str
    address: str
    email: str
    phone: str
    signature: str
    paper: str
    window: str
    logo: NotRequired[int | None]


class Recipient(TypedDict):
    name: str
    address: NotRequired[str]


class _Text(TypedDict):
    kind: str
    reference: str
    recipient: Recipient
    subject: str
    opening: str
    closing: str


class ClaimContent(_Text):
    """A letter to a vendor: a claim, a purchase order or a cancellation."""

    made: str
    language: str
    date: str
    library: Letterhead
    account: str
    headings: dict[str, str]
    lines: list[LineContent]
    edi: dict[str, str]
    """The vendor's `edi_` fields, without that prefix."""


class ReminderLine(TypedDict):
    title: str
    issue: str
    due: NotRequired[str]
    theirs: NotRequired[str]
    """Where reminders stored by the first release have the due date."""
    round: NotRequired[int]
    as_leader: NotRequired[bool]
    piece: NotRequired[int]
    """In a notice."""


class ReminderContent(_Text):
    """A reminder to a reader who has kept issues too long, or a notice that issues have come."""

    lines: list[ReminderLine]
