"""Loads routing lists from Z18 and their members from Z14.

Of the patron file (Z303, Z304), only those whom the lists name are read, and only name and e-mail.
"""

from collections import defaultdict
from itertools import chain
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from core.batches import batches
from core.bulk import save_records
from core.errors import Refusal
from exchange.importers.records import assign, without_blanks
from formats.aleph.fixed import pack
from formats.aleph.tables import AlephRow
from formats.words import fold
from routing.models import Member, Reader, RoutingList
from routing.services.readers import save_readers
from serials.models import Subscription

from .source import Aleph

_LIST_KEY = ("DOC_NUMBER", "COPY_SEQUENCE", "ROUT_SEQUENCE")
_MOST_LOAN_DAYS = 99
_LAST_POSITION = 9999
_SUBLIBRARY_CODE_LENGTH = 5
_ListRows = dict[str, tuple[AlephRow, dict[str, Any]]]
"""By list key, the Z18 row and the list's fields."""


class _Membership(NamedTuple):
    list_key: str
    order: int
    reader_code: str


def list_values(row: AlephRow) -> dict[str, Any]:
    """A routing list's own fields."""
    days = min(row.number("LOAN_DAYS") or 0, _MOST_LOAN_DAYS) or None
    if row["LOAN"] == "Y" and not days:
        raise Refusal(_("The list lends its issues but gives no days for each member."))
    if row["STATUS"] not in ("AC", "NA"):
        raise Refusal(_("The list's status is “{status}”, not AC or NA.").format(status=row["STATUS"]))
    return {
        "sequence": row.number("ROUT_SEQUENCE"),
        "position": min(row.number("SORT_ORDER") or 0, _LAST_POSITION),
        "active": row["STATUS"] == "AC",
        "loan": row["LOAN"] == "Y",
        "days": days,
        "note": row["NOTE"],
    }


def _read_lists(aleph: Aleph) -> _ListRows:
    subscriptions = aleph.stored("z16", Subscription.objects)
    made_here = set(RoutingList.objects.filter(legacy_key=None).values_list("subscription", "sequence"))

    def read(row: AlephRow) -> tuple[str, tuple[AlephRow, dict[str, Any]]]:
        subscription = subscriptions.get(row.key("DOC_NUMBER", "COPY_SEQUENCE"))
        if not subscription:
            raise Refusal(_("The list's subscription is not in Z16."))
        if (subscription.pk, row.number("ROUT_SEQUENCE")) in made_here:
            raise Refusal(_("A list made here has this list's number."))
        key = row.key(*_LIST_KEY)
        values = list_values(row) | {"subscription": subscription}
        return key, (row, values)

    return aleph.keyed("z18", read)


def _read_members(aleph: Aleph, list_keys: set[str]) -> dict[str, list[str]]:
    """By list key, the members' patron ids in routing order."""

    def read(row: AlephRow) -> _Membership:
        list_key = row.key(*_LIST_KEY)
        if list_key not in list_keys:
            raise Refusal(_("The member's list is not in Z18."))
        order = row.number("ORDER") or row.number("PRIORITY") or 0
        return _Membership(list_key, order, row.key("ID")[:60])

    members = defaultdict(list)
    for membership in sorted(aleph.each("z14", read), key=lambda membership: membership.order):
        members[membership.list_key].append(membership.reader_code)
    return members


def _read_patrons(aleph: Aleph, codes: set[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The names and the e-mail addresses of these patrons, each by id."""
    names = {}
    emails = {}

    def read_name(row: AlephRow) -> None:
        if row["ID"] in codes:
            names[row["ID"]] = row["NAME"][:200]

    def read_email(row: AlephRow) -> None:
        if row["ID"] in codes and row["EMAIL_ADDRESS"]:
            emails[row["ID"]] = row["EMAIL_ADDRESS"][:254]

    aleph.apply("z303", read_name)
    aleph.apply("z304", read_email)
    return names, emails


def _stored_readers(codes: set[str]) -> dict[str, Reader]:
    readers = {}
    for batch in batches(codes, 2000):
        for reader in Reader.objects.filter(code__in=batch):
            readers[str(reader.code)] = reader
    return readers


def _is_sublibrary(aleph: Aleph, code: str, has_patrons: bool) -> bool:
    """Whether a leader who is no patron is a sublibrary. A short code shows it only if patrons were found at all."""
    if fold(code) in aleph.directory.branches:
        return True
    return has_patrons and len(code) <= _SUBLIBRARY_CODE_LENGTH


def _store_readers(aleph: Aleph, members: set[str], leaders: set[str]) -> dict[str, Reader]:
    """Makes or updates a reader for each patron id, and returns them by it."""
    codes = members | leaders
    names, emails = _read_patrons(aleph, codes)
    readers = _stored_readers(codes)
    changed = []
    for code in sorted(codes):
        if code not in names and code not in readers:
            if code not in members and _is_sublibrary(aleph, code, has_patrons=bool(names)):
                continue
            aleph.report.warn(0, _("Patron {code} is not in Z303, and is named by the id.").format(code=code))
        reader = readers.setdefault(code, Reader(code=code, name=code))
        values = without_blanks({"name": names.get(code), "email": emails.get(code)})
        if assign(reader, values) or not reader.pk:
            aleph.report.count("readers", new=not reader.pk)
            changed.append(reader)
    save_readers(changed)
    return readers


def _store_lists(aleph: Aleph, wanted: _ListRows, lists: dict[str, RoutingList], readers: dict[str, Reader]) -> None:
    """Saves the lists whose rows are new or have changed, and adds the new ones to `lists`."""
    changed = []
    for key, (row, values) in wanted.items():
        routing_list = lists.setdefault(key, RoutingList(legacy_key=aleph.key("z18", key)))
        packed = pack(row.parts)
        if bytes(routing_list.legacy_row or b"") == packed:
            continue
        aleph.report.count("routing_lists", new=not routing_list.pk)
        leader = readers.get(row["ID"])
        values["leader_reader"] = leader
        values["leader_branch"] = None if leader else aleph.directory.branch(row["ID"])
        values["budget"] = aleph.directory.budget(row["BUDGET"])
        values["legacy_row"] = packed
        assign(routing_list, values)
        changed.append(routing_list)
    save_records(changed)


def _store_members(
    aleph: Aleph, members: dict[str, list[str]], lists: dict[str, RoutingList], readers: dict[str, Reader]
) -> None:
    """Fills only the lists that are empty, so that changes made here stand."""
    filled = set(Member.objects.values_list("routing_list", flat=True))
    new = []
    for key, codes in members.items():
        if lists[key].pk in filled:
            continue
        for position, code in enumerate(dict.fromkeys(codes), 1):
            new.append(Member(routing_list=lists[key], reader=readers[code], position=position))
    Member.objects.bulk_create(new)
    aleph.report.created["routing_members"] += len(new)


@transaction.atomic
def load_lists(aleph: Aleph) -> None:
    lists = aleph.stored("z18", RoutingList.objects)
    wanted = _read_lists(aleph)
    members = _read_members(aleph, wanted.keys() | lists.keys())
    member_codes = set(chain.from_iterable(members.values()))
    leader_codes = {row["ID"][:60] for row, _values in wanted.values() if row["ID"]}
    readers = _store_readers(aleph, member_codes, leader_codes)
    _store_lists(aleph, wanted, lists, readers)
    _store_members(aleph, members, lists, readers)
