"""Z13 and Z103 titles, Z16 subscriptions, Z30 items, Z08 schedules."""

import re
import unicodedata
from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from acquisitions.models import Order
from acquisitions.models.orders import CANCELLED
from core.bulk import batches
from core.errors import Refusal
from core.models import Title
from core.models.base import MOST_DAYS
from core.services.titles import save_titles
from exchange.importers.frequencies import date_captions
from exchange.importers.marc_fields import KINDS
from exchange.importers.patterns import propose_patterns, settle_pattern
from exchange.importers.records import only_once, upsert
from exchange.importers.shelf import Copy, shelve
from exchange.importers.starts import catch_up_copies
from formats.aleph.tables import AlephRow
from formats.identifiers import find_issn
from formats.words import fold, one_line
from serials.models import Kind, State, Subscription
from serials.models.pieces import ProcessStatus
from serials.prediction import Levels, Predicted
from serials.prediction.chronology import month_number
from serials.prediction.rules import SEASONS
from serials.prediction.subfields import LEVEL_CODES
from serials.services.records import SUBSCRIPTIONS
from serials.services.stored_issues import ISSUES
from serials.services.subscriptions import save_subscriptions

from .source import Aleph

_OPEN_ENDED = date(2099, 1, 1)
_CAPTIONS = {"a": "v.", "b": "no.", "c": "pt.", "g": "no.", "i": "(year)", "j": "(month)", "k": "(day)"}
_LEVEL_COLUMNS = {code: ("ENUMERATION_" if code < "i" else "CHRONOLOGICAL_") + code.upper() for code in LEVEL_CODES}
_POLICIES = {"N": Subscription.Policy.NEVER, "I": Subscription.Policy.REVIEW}
_MISSING_STATUSES = ("MI", "MS", "LO", "MISSING", "LOST")
_EXPONENT = re.compile(r"\d(\.\d+)?[eE]\+\d+")
_INTERVALS = {
    "D1": "d",
    "D7": "w",
    "W1": "w",
    "D14": "e",
    "W2": "e",
    "M1": "m",
    "M2": "b",
    "M3": "q",
    "M4": "t",
    "M6": "f",
    "M12": "a",
    "Y1": "a",
    "Y2": "g",
    "Y3": "h",
}


def _plain(text: str) -> str:
    return one_line(re.sub(r"\$\$.", " ", text))


def _is_issue(row: AlephRow) -> bool:
    return row["MATERIAL"] in ("", "ISSUE", "ISSBD") or bool(row["COPY_SEQUENCE_2"].strip("0"))


def _catalogue_numbers(aleph: Aleph, wanted: set[str]) -> dict[str, str]:
    """From ADM number to bibliographic number."""
    if "z103" not in aleph.sizes:
        if "z13" in aleph.sizes:
            aleph.report.notice(
                aleph.report.file, "There is no Z103, so ADM numbers were taken to be the bibliographic ones."
            )
        return {number: number for number in wanted} if "z13" in aleph.sizes else {}

    def link(row: AlephRow) -> tuple[str, str] | None:
        ours = row["LKR_TYPE"] == "ADM" and aleph.library in ("", row["SOURCE_LIBRARY"])
        return (
            (row["SOURCE_DOC_NUMBER"], row.key("DOC_NUMBER")) if ours and row["SOURCE_DOC_NUMBER"] in wanted else None
        )

    links: dict[str, str] = {}
    for adm, bib in aleph.each("z103", link):
        if links.setdefault(adm, bib) != bib:
            raise Refusal(
                f"Z103 links ADM record {adm} to two titles, so it covers several libraries. Name yours with --library."
            )
    return links


@transaction.atomic
def load_titles(aleph: Aleph) -> None:
    """Z13 lists every book too; only the titles that have orders, subscriptions or issues are taken."""
    rows = (
        row for table in ("z16", "z68", "z30") for row in aleph.folder.rows(table) if table != "z30" or _is_issue(row)
    )
    numbers = {row["DOC_NUMBER"] for row in rows} - {""}
    links = _catalogue_numbers(aleph, numbers)
    bibs = set(links.values())
    briefs = dict(
        aleph.each("z13", lambda row: (row["DOC_NUMBER"], row.values) if row.key("DOC_NUMBER") in bibs else None)
    )
    aleph.titles = aleph.stored("adm", Title.objects)
    catalogued = {
        title.catalogue_id: title
        for ids in batches(bibs, 2000)
        for title in Title.objects.filter(catalogue_id__in=ids, legacy_key=None)
    }
    wanted = {}
    for number in sorted(numbers):
        brief, known = briefs.get(links.get(number, ""), {}), aleph.titles.get(number)
        if not known and (known := catalogued.pop(links.get(number, ""), None)):
            Title.objects.filter(pk=known.pk).update(legacy_key=aleph.key("adm", number))
        name = _plain(re.sub("<<|>>", "", brief.get("TITLE", ""))).rstrip(" /:;=,")
        values = {
            "name": name,
            "author": _plain(brief.get("AUTHOR", "")),
            "publisher": _plain(brief.get("IMPRINT", "")),
        }
        standard = brief.get("ISBN_ISSN", "")
        isbn = "".join(re.findall(r"[0-9]{9}[0-9X](?:[0-9]{3})?", standard.replace("-", ""))[:1])
        values |= {"issn": "" if isbn else find_issn(standard), "isbn": isbn, "catalogue_id": links.get(number, "")}
        # Z13 cuts titles short, so one that came from MARC keeps its own words.
        from_marc = (
            known and not known.name.startswith("[ADM ") and fold(name)[:20] in fold(f"{known} {known.subtitle}")
        )
        values = {
            field: value for field, value in values.items() if value and not (from_marc and getattr(known, field))
        }
        if not known and not name:
            values["name"] = f"[ADM record {number}]"
            aleph.report.warn(0, f"ADM record {number} has no title in Z13 and Z103, so it is named by its number.")
        wanted[aleph.key("adm", number)] = values
    upsert(aleph.report, "titles", Title.objects.all(), wanted, save_titles)
    aleph.titles = aleph.stored("adm", Title.objects)


def _days(row: AlephRow, name: str) -> int | None:
    days = row.number(name)
    if days and days > MOST_DAYS:
        raise Refusal(f"{name} is {days} days, which is more than ten years.")
    return days


def _period(row: AlephRow) -> tuple[AlephRow, date, date]:
    for name in ("DELAY", "SECOND_CLAIM_DAYS", "THIRD_CLAIM_DAYS", "LATER_CLAIM_DAYS"):
        _days(row, name)
    row.key("DOC_NUMBER", "COPY_SEQUENCE")
    return row, row.date("COPY_FROM_DATE") or date.min, row.date("COPY_TO_DATE") or date.max


@transaction.atomic
def load_subscriptions(aleph: Aleph) -> None:
    periods, today = defaultdict(list), timezone.localdate()
    for period in aleph.each("z16", _period):
        periods[period[0].key("DOC_NUMBER", "COPY_SEQUENCE")].append(period)
    orders = (
        {order.number: order for order in Order.objects.exclude(kind=Order.Kind.MONOGRAPH).select_related("vendor")}
        if periods
        else {}
    )
    wanted = {}
    for own, rows in periods.items():
        row = max(rows, key=lambda period: (period[1] <= today <= period[2], period[0]["PERIOD"]))[0]
        start, end = min(period[1] for period in rows), max(period[2] for period in rows)
        order = orders.get(row["ORDER_NUMBER"])
        if row["ORDER_NUMBER"] and not order:
            aleph.warn(
                row, f"Z68 has no serial or standing order {row['ORDER_NUMBER']}, so the subscription is not linked."
            )
        if "SEND_CLAIMS" not in row.values or "SECOND_CLAIM_DAYS" not in row.values:
            aleph.report.notice(
                row.file,
                "Without SEND_CLAIMS or SECOND_CLAIM_DAYS, claiming is on and follows the library's intervals.",
            )
        history = [
            f"In Aleph also {one['COPY_FROM_DATE']} to {one['COPY_TO_DATE']}, from {one['VENDOR_CODE']}."
            for one, *_dates in rows
            if one is not row
        ]
        policy = _POLICIES.get(row["SEND_CLAIMS"], Subscription.Policy.CLAIM)
        if order and order.status in CANCELLED and policy == Subscription.Policy.CLAIM:
            aleph.warn(row, f"Its order {order} is cancelled, so late issues are listed for review and not claimed.")
            policy = Subscription.Policy.REVIEW
        if order and row["VENDOR_CODE"] not in ("", order.vendor.code):
            aleph.warn(row, f"Claims go to the order's vendor, {order.vendor}, not to {row['VENDOR_CODE']}.")
        aleph.periods[aleph.key("z16", own)] = [period[1:] for period in rows]
        wanted[aleph.key("z16", own)] = {
            "title": aleph.titles[row["DOC_NUMBER"]],
            "copy": str(int(row["COPY_SEQUENCE"])),
            "branch": aleph.directory.branch(row["SUB_LIBRARY"]),
            "order": order,
            "vendor": order.vendor if order else aleph.vendor(row),
            "vendor_reference": row["VENDOR_ORDER_NUMBER"],
            "start_date": start if start > date.min else None,
            "end_date": end if end < _OPEN_ENDED else None,
            "status": Subscription.Status.ACTIVE if end >= today else Subscription.Status.CANCELLED,
            "delay_days": _days(row, "DELAY") or 0,
            "claim_after_days": 0,  # Aleph's expected date is already the date of the first claim
            **{name: _days(row, name.upper()) or None for name in Subscription.INTERVALS[1:]},
            "claim_policy": policy,
            "unbound_location": row["COLLECTION"],
            "call_number": _plain(row["CALL_NO"]),
            "general_note": "\n".join(filter(None, [row["CHECK_IN_NOTE"], *history])),
        }
    upsert(aleph.report, "subscriptions", SUBSCRIPTIONS, wanted, save_subscriptions)


def _shelf_for(aleph: Aleph, row: AlephRow, subscriptions: dict[str, Subscription]) -> Subscription:
    """The item's subscription or, for one that has none, a record that only holds and never claims."""
    own = (row["DOC_NUMBER_2"] if row["DOC_NUMBER_2"].strip("0") else row["DOC_NUMBER"]) + row["COPY_SEQUENCE_2"]
    if row["COPY_SEQUENCE_2"].strip("0") and own not in subscriptions:
        aleph.warn(row, "The item's subscription is not in Z16, so it is kept as a holding and never claimed.")
    if not row["COPY_SEQUENCE_2"].strip("0") or own not in subscriptions:
        own = f"{row['DOC_NUMBER']}00000 {row['SUB_LIBRARY'][:20]}"
    if own not in subscriptions:
        values = {
            "title": aleph.titles[row["DOC_NUMBER"]],
            "branch": aleph.directory.branch(row["SUB_LIBRARY"]),
            "copy": "0",
        }
        values |= {"status": Subscription.Status.HELD, "claim_policy": Subscription.Policy.NEVER}
        values |= {"unbound_location": row["COLLECTION"], "call_number": _plain(row["CALL_NO"])}
        key = aleph.key("z16", own)
        subscriptions[own] = upsert(aleph.report, "subscriptions", SUBSCRIPTIONS, {key: values}, save_subscriptions)[
            key
        ]
    return subscriptions[own]


def _levels(row: AlephRow) -> Levels:
    levels = {}
    for code, column in _LEVEL_COLUMNS.items():
        text = row[column]
        if not text.strip("0 "):
            continue
        if _EXPONENT.fullmatch(text):
            raise Refusal(f"{column} is “{text}”, which a spreadsheet has rewritten. Export the table again as text.")
        levels[code] = unicodedata.normalize("NFKC", text).strip().replace("$", "")  # ８ is 8
    return levels


def _as_bound(levels: Levels) -> Levels:
    """On a spine, no.1/12 is twelve issues kept together, and not one issue with twelve numbers."""
    numbers = [code for code in levels if code <= "f"]
    if not numbers or re.fullmatch(r"\d{4}/\d+", levels[numbers[-1]]):  # a volume may be named 2025/26
        return levels
    return levels | {numbers[-1]: levels[numbers[-1]].replace("/", "-")}


def _process_status(aleph: Aleph, row: AlephRow, state: str) -> str:
    code = row["ITEM_PROCESS_STATUS"].upper()
    if code in _MISSING_STATUSES and state == State.RECEIVED:
        return ProcessStatus.MISSING
    if code not in ("", "NP", "NA", *_MISSING_STATUSES) and state == State.RECEIVED:
        aleph.report.notice(row.file, f"The process status {code} is not known, so its items are shown as held.")
    return ProcessStatus.BOUND if row["MATERIAL"] == "ISSBD" else ""


def _item(aleph: Aleph, row: AlephRow, subscriptions: dict[str, Subscription]) -> Copy | None:
    if not _is_issue(row):
        aleph.report.skipped["other_items"] += 1
        return None
    key = aleph.key("z30", row.key("DOC_NUMBER", "ITEM_SEQUENCE"))
    cover, expected, arrived = (row.date(name) for name in ("ISSUE_DATE", "EXPECTED_ARRIVAL_DATE", "ARRIVAL_DATE"))
    levels = _levels(row)
    subscription = _shelf_for(aleph, row, subscriptions)
    captions = {code: _CAPTIONS.get(code, "(*)") for code in levels or "a"}
    if levels.get("a") and levels["a"] == levels.get("i"):  # the year stands in for a volume
        captions["a"] = "(year)"
        del levels["i"], captions["i"]
    if row["MATERIAL"] == "ISSBD":
        levels = _as_bound(levels)
    held = (
        arrived
        or row["MATERIAL"] == "ISSBD"
        or not (cover or expected)
        or (subscription.status == "held" and not expected)
    )
    state = (
        State.NOT_PUBLISHED
        if row["ITEM_PROCESS_STATUS"] == "NP" and not arrived
        else State.RECEIVED
        if held
        else State.EXPECTED
    )
    periods = aleph.periods.get(subscription.legacy_key or "") or [
        (subscription.start_date or date.min, subscription.end_date or date.max)
    ]
    if state == State.EXPECTED and cover and not any(start <= cover <= end for start, end in periods):
        aleph.warn(row, "The issue is dated outside its subscription's period, so it is no longer expected.")
        state = State.CANCELLED
    values: dict[str, Any] = {
        "state": state,
        "received_date": arrived,
        "note": _plain(row["NOTE_INTERNAL"]),
        "public_note": _plain(row["NOTE_OPAC"]),
    }
    values["expected_date"] = expected or (cover and cover + timedelta(subscription.delay_days))
    values |= {"barcode": row["BARCODE"]} if row["BARCODE"] and state == State.RECEIVED else {}
    values["process_status"] = _process_status(aleph, row, state)
    text = "".join(f"${code}{caption}" for code, caption in captions.items())
    kind = KINDS.get(row["85X_TYPE"], Kind.MAIN)
    return Copy(
        key, subscription, kind, text, levels, values, _plain(row["DESCRIPTION"]), cover, place=(row.file, row.line)
    )


def load_items(aleph: Aleph) -> None:
    subscriptions, seen = aleph.stored("z16", SUBSCRIPTIONS), set[str]()

    def item(row: AlephRow) -> Copy | None:
        if copy := _item(aleph, row, subscriptions):
            only_once(copy.key, seen)
        return copy

    for copies in batches(aleph.each("z30", item), 2000):
        shelve(copies, aleph.report)
        aleph.progress()


def _newest_single_issue(title: Title) -> Predicted | None:
    """A bound volume says neither how the issues are numbered nor when the last one came out."""
    issues = ISSUES.filter(title=title, kind=Kind.MAIN).exclude(levels={}).exclude(fate=State.COMBINED)
    issue = issues.exclude(pieces__process_status=ProcessStatus.BOUND).order_by("sort_key").last()
    if not issue:
        return None
    levels = {code: value.replace("-", "/") for code, value in issue.levels.items()}  # 7-8 is a double issue
    return Predicted(levels, issue.cover_date)


def _joined_dates(last: Predicted, text: str) -> Levels:
    """ISSUE_DATE is only where a joined issue begins, and the next issue follows its end."""
    months, days = (last.levels.get(code, "").split("/") for code in "jk")
    if "$j" not in text or not all(month_number(month) for month in months):
        return {}
    are_days = all(day.isdecimal() for day in days)
    if "$k" in text:
        is_joined = are_days and len(days) > 1
        return {code: last.levels[code] for code in "jk"} if is_joined else {}
    return {"j": last.levels["j"]} if len(months) > 1 else {}


def _schedule(aleph: Aleph, row: AlephRow) -> None:
    if not (title := aleph.titles.get(row.key("DOC_NUMBER"))):
        raise Refusal(
            f"The schedule belongs to ADM record {row['DOC_NUMBER']}, which has no subscription, order or issue."
        )
    count, unit = row.number("INTERVAL_COUNT"), row["INTERVAL_TYPE"]
    count, unit = (count, unit) if count else (row.number("VOLUME_PERIOD"), row["VOLUME_PERIOD_TYPE"])
    last, code = _newest_single_issue(title), _INTERVALS.get(f"{unit.upper()}{count}")
    if not code:
        aleph.warn(
            row,
            f"An interval of {count} {unit} is no frequency that a pattern can state; one is proposed from the issues.",
        )
        return
    numbers = {name: value for name, value in (last.levels if last else {"a": "", "b": ""}).items() if name in "ab"}
    by_year = bool(last and last.date and numbers.get("a") == str(last.date.year) and "i" not in last.levels)
    running = "c" if row.number("NO_ISSUE_OVER_VOLUME") == 999 else "r"
    text = "$a(year)" if by_year else "$av." * ("a" in numbers)
    text += f"$bno.$u{row.number('NO_ISSUE_PER_VOLUME') or 'var'}$v{running}" * ("b" in numbers)
    text += date_captions(code).replace("$i(year)" * by_year, "") + f"$w{code}"
    if last and month_number(last.levels.get("j", "")[:2]) in SEASONS:
        text, last = text.replace("(month)", "(season)"), Predicted(last.levels)
    elif last:
        last = Predicted(numbers | _joined_dates(last, text), last.date)
    with transaction.atomic():
        pattern = settle_pattern(title, Kind.MAIN, aleph.report, text, last, guess=text)
        if pattern and pattern.predicts:
            for warning in catch_up_copies(pattern):
                aleph.warn(row, warning)


def load_schedules(aleph: Aleph) -> None:
    list(aleph.each("z08", lambda row: _schedule(aleph, row)))
    if "z30" in aleph.sizes:
        propose_patterns(aleph.stored("z16", Subscription.objects).values(), aleph.report)
