"""Z18 lists and Z14 members. Of the patron file, only those whom they name are read, and only name and e-mail."""

from collections import defaultdict
from typing import Any

from django.db import transaction

from core.bulk import batches, save_records
from core.errors import Refusal
from exchange.importers.records import assign
from formats.aleph.fixed import pack
from formats.aleph.tables import AlephRow
from formats.words import fold
from routing.models import Member, Reader, RoutingList
from routing.services.readers import save_readers
from serials.models import Subscription

from .source import Aleph

_LIST_KEY = ("DOC_NUMBER", "COPY_SEQUENCE", "ROUT_SEQUENCE")


def list_values(row: AlephRow) -> dict[str, Any]:
    days = min(row.number("LOAN_DAYS") or 0, 99) or None
    if row["LOAN"] == "Y" and not days:
        raise Refusal("The list lends its issues but gives no days for each member.")
    if row["STATUS"] not in ("AC", "NA"):
        raise Refusal(f"The list's status is “{row['STATUS']}”, not AC or NA.")
    order = {"sequence": row.number("ROUT_SEQUENCE"), "position": min(row.number("SORT_ORDER") or 0, 9999)}
    return order | {"active": row["STATUS"] == "AC", "loan": row["LOAN"] == "Y", "days": days, "note": row["NOTE"]}


def _readers(aleph: Aleph, members: set[str], leaders: set[str]) -> dict[str, Reader]:
    named = members | leaders
    names = dict(aleph.each("z303", lambda row: (row["ID"], row["NAME"][:200]) if row["ID"] in named else None))
    mail = dict(
        aleph.each(
            "z304",
            lambda row: (
                (row["ID"], row["EMAIL_ADDRESS"][:254]) if row["ID"] in named and row["EMAIL_ADDRESS"] else None
            ),
        )
    )
    readers = {
        str(reader.code): reader for codes in batches(named, 2000) for reader in Reader.objects.filter(code__in=codes)
    }
    changed = []
    for code in sorted(named):
        if code not in names and code not in readers:
            # A leader who is no patron is a sublibrary; their codes have five characters at most.
            if code not in members and (fold(code) in aleph.directory.branches or (names and len(code) <= 5)):
                continue
            aleph.report.warn(0, f"Patron {code} is not in Z303, and is named by the id.")
        reader = readers.setdefault(code, Reader(code=code, name=code))
        if (
            assign(
                reader, {name: value for name, value in (("name", names.get(code)), ("email", mail.get(code))) if value}
            )
            or not reader.pk
        ):
            aleph.report.count("readers", new=not reader.pk)
            changed.append(reader)
    save_readers(changed)
    return readers


@transaction.atomic
def load_lists(aleph: Aleph) -> None:
    subscriptions, lists = aleph.stored("z16", Subscription.objects), aleph.stored("z18", RoutingList.objects)
    taken = set(RoutingList.objects.filter(legacy_key=None).values_list("subscription", "sequence"))

    def routing_list(row: AlephRow) -> tuple[str, tuple[AlephRow, dict[str, Any]]]:
        if not (subscription := subscriptions.get(row.key("DOC_NUMBER", "COPY_SEQUENCE"))):
            raise Refusal("The list's subscription is not in Z16.")
        if (subscription.pk, row.number("ROUT_SEQUENCE")) in taken:
            raise Refusal("A list made here has this list's number.")
        return row.key(*_LIST_KEY), (row, list_values(row) | {"subscription": subscription})

    def member(row: AlephRow) -> tuple[str, int, str]:
        if row.key(*_LIST_KEY) not in wanted and row.key(*_LIST_KEY) not in lists:
            raise Refusal("The member's list is not in Z18.")
        return row.key(*_LIST_KEY), row.number("ORDER") or row.number("PRIORITY") or 0, row.key("ID")[:60]

    wanted = aleph.keyed("z18", routing_list)
    members = defaultdict(list)
    for key, _order, code in sorted(aleph.each("z14", member), key=lambda one: one[1]):
        members[key].append(code)
    readers = _readers(
        aleph,
        {code for codes in members.values() for code in codes},
        {row["ID"][:60] for row, _values in wanted.values()} - {""},
    )
    changed = []
    for key, (row, values) in wanted.items():
        record = lists.setdefault(key, RoutingList(legacy_key=aleph.key("z18", key)))
        if bytes(record.legacy_row or b"") != pack(row.parts):
            aleph.report.count("routing_lists", new=not record.pk)
            leader = readers.get(row["ID"])
            values |= {"leader_reader": leader, "leader_branch": None if leader else aleph.directory.branch(row["ID"])}
            assign(record, values | {"budget": aleph.directory.budget(row["BUDGET"]), "legacy_row": pack(row.parts)})
            changed.append(record)
    save_records(changed)
    peopled = set(Member.objects.values_list("routing_list", flat=True))
    new = [
        Member(routing_list=lists[key], reader=readers[code], position=place)
        for key, codes in members.items()
        if lists[key].pk not in peopled
        for place, code in enumerate(dict.fromkeys(codes), 1)
    ]
    aleph.report.created["routing_members"] += len(Member.objects.bulk_create(new))
