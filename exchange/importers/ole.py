"""OLE's receiving records, their types and their history."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from django.db import transaction

from acquisitions.models import Order, Vendor
from actionlog.receivers import unlogged
from core.bulk import batches, save_records
from core.errors import Refusal
from core.models import Title
from core.models.base import MOST_DAYS
from core.services.titles import save_titles
from exchange.report import Report
from formats.errors import FormatError
from formats.identifiers import find_issn
from formats.ole import HISTORY, RECORDS, TYPES, OleFolder, OleRow
from formats.spreadsheet.dates import DateSpelling
from formats.words import one_line
from serials.models import ActionDate, Claim, Kind, Pattern, State, Subscription
from serials.services.claims import recount_claims
from serials.services.records import MANY_PIECES, SUBSCRIPTIONS
from serials.services.subscriptions import save_subscriptions

from .patterns import propose_patterns
from .records import Directory, assign, only_once, upsert
from .shelf import Copy, shelve

T = TypeVar("T")
Status = Subscription.Status
_KINDS = {
    "main": Kind.MAIN,
    "": Kind.MAIN,
    "supplementary": Kind.SUPPLEMENT,
    "supplement": Kind.SUPPLEMENT,
    "index": Kind.INDEX,
}
_STATUSES = {"2": Status.CEASED, "3": Status.ON_ORDER, "5": Status.CANCELLED, "6": Status.CANCELLED}
_STATES = {"received": State.RECEIVED, "claimed": State.EXPECTED, "cancelled": State.UNAVAILABLE}
_REASONS = dict.fromkeys(("", "1", "nvr_rcvd", "never received"), "") | dict.fromkeys(
    ("2", "dmgd_issue", "damaged issue"), "damaged"
)
_REASONS |= dict.fromkeys(("3", "wrng_issue_suppld", "wrongly supplied issue"), "wrong")
_LEVELS = {code: ("ENUM", n) for n, code in enumerate("abcdef", 1)} | {
    code: ("CHRON", n) for n, code in enumerate("ijkl", 1)
}
_DATE_CAPTIONS = {"i": "(year)", "j": "(month)", "k": "(day)"}
_BARE = re.compile(r"(\d+[A-Za-z]?|[IVXLC]+)(\s*[/-]\s*(\d+[A-Za-z]?|[IVXLC]+))*")
_DATE_COLUMNS = ("CREATE_DATE", "SUBSCR_STAT_DT", "ACTN_DATE", "CLAIM_DATE", "RCPT_DATE")
_TEXTS = {
    "claim_note": "CLAIM_INTRVL_INFO", "general_note": "GEN_RCV_NOTE", "treatment_note": "TREATMENT_INSTR_NOTE",
    "urgent_note": "URGENT_NOTE", "receipt_location": "SER_RCPT_LOC", "unbound_location": "UNBOUND_LOC",
    "bound_location": "BOUND_LOC", "call_number": "CALL_NUM",
}  # fmt: skip


def _yes(text: str) -> bool:
    return text.lower() in ("y", "true", "yes")


def _count(row: OleRow, name: str, most: int) -> int | None:
    if row[name] and not (re.fullmatch(r"[0-9]{1,5}(\.0+)?", row[name]) and float(row[name]) <= most):
        raise Refusal(f"{name} should be a whole number up to {most}, not “{row[name]}”.")
    return int(float(row[name] or 0)) or None


def _kind(row: OleRow) -> str:
    if row["RCV_REC_TYP"].lower() not in _KINDS:
        raise Refusal(f"The type “{row['RCV_REC_TYP']}” is not Main, Supplementary or Index.")
    return _KINDS[row["RCV_REC_TYP"].lower()]


class OleImport:
    def __init__(self, folder: OleFolder, report: Report, date_order: str) -> None:
        self.folder, self.report, self.directory = folder, report, Directory(report)
        self.inactive: set[str] = set()
        self.captions: dict[tuple[int, str], dict[str, str]] = {}
        self.seen: set[str] = set()
        self.repeats: Counter[str] = Counter()
        self.dates = DateSpelling(date_order)
        for row in (row for table in (RECORDS, TYPES, HISTORY) for row in folder.rows(table)):
            for name in _DATE_COLUMNS:
                self.dates.see(row[name], row.line) if row[name] else None
        self.dates.settle()

    def _date(self, row: OleRow, name: str) -> date | None:
        return self.dates.read(row[name]) if row[name] else None

    def _each(self, table: str, read: Callable[[OleRow], T]) -> Iterator[T]:
        for row in self.folder.rows(table):
            try:
                if row.fault or not row["SER_RCV_REC_ID"]:
                    raise Refusal(row.fault or "The row has no SER_RCV_REC_ID.")
                if table == RECORDS and row["ACTIVE"] and not _yes(row["ACTIVE"]):
                    self.inactive.add(row["SER_RCV_REC_ID"])
                if row["SER_RCV_REC_ID"] in self.inactive:
                    self.report.skipped["inactive_records" if table == RECORDS else "rows_of_inactive_records"] += 1
                else:
                    yield read(row)
            except (Refusal, FormatError) as error:
                self.report.problem(row.line, error, row.file, list(row.values.values()))

    def _vendor(self, row: OleRow) -> Vendor | None:
        if row["VENDOR"] and not row["VENDOR_NAME"]:
            self.report.notice(row.file, "Without VENDOR_NAME, vendors are named by their OLE id.")
        return self.directory.vendor(
            one_line(row["VENDOR_NAME"]) or (row["VENDOR"] and f"Vendor {row['VENDOR']}"), code=row["VENDOR"][:40]
        )

    def _record(self, row: OleRow) -> tuple[OleRow, dict[str, Any]]:
        values: dict[str, Any] = {name: row[column] for name, column in _TEXTS.items()}
        values |= {
            name: _yes(row[column])
            for name, column in (
                ("create_item", "CREATE_ITEM"),
                ("print_label", "PRINT_LBL"),
                ("public_display", "PUBLIC_DISPLAY"),
            )
        }
        values |= {"copy": row["COPY_NUM"] or "1", "status": _STATUSES.get(row["SUBSCR_STAT"], Status.ACTIVE)}
        # No date says which issues a stopped subscription still covered, so staff decide on each.
        policy = Subscription.Policy.CLAIM if values["status"] in Subscription.RUNNING else Subscription.Policy.REVIEW
        values["claim_policy"] = policy if _yes(row["CLAIM"]) else Subscription.Policy.NEVER
        only_once(f"record {row['SER_RCV_REC_ID']}", self.seen)
        stamps = {
            "created": self._date(row, "CREATE_DATE"),
            "status_date": self._date(row, "SUBSCR_STAT_DT"),
            "operator": row["OPTR_ID"],
            "workstation": row["MACH_ID"],
        }
        return row, values | {name: value for name, value in stamps.items() if value}

    def _titles(self, rows: list[OleRow]) -> dict[str, Title]:
        wanted = {}
        for row in rows:
            bib = (row["BIB_ID"] or f"record-{row['SER_RCV_REC_ID']}")[:100]
            catalogue_id = row["BIB_ID"].rpartition("-")[2]
            titles = Title.objects.filter(legacy_key=f"ole:{bib}")
            if catalogue_id and not titles.exists():
                ours = Title.objects.filter(catalogue_id__in=[catalogue_id, bib], legacy_key=None).values_list(
                    "pk", flat=True
                )[:1]
                Title.objects.filter(pk__in=list(ours)).update(legacy_key=f"ole:{bib}")
            values = {
                "name": one_line(row["SR_TITLE"]),
                "author": row["CORPORATE_AUTH"],
                "publisher": row["PUBLISHER"],
                "issn": find_issn(row["ISSN"]),
            }
            if not titles.exists():
                values |= {"name": values["name"] or f"[OLE record {bib}]", "catalogue_id": catalogue_id}
            if not row["SR_TITLE"]:
                self.report.notice(
                    row.file,
                    "Without SR_TITLE, titles are named by their bib id. Import their MARC records to name them.",
                )
            wanted[f"ole:{bib}"] = {name: value for name, value in values.items() if value}
            row.values["title"] = f"ole:{bib}"
        return upsert(self.report, "titles", Title.objects.all(), wanted, save_titles)

    def _order(self, row: OleRow, title: Title, vendor: Vendor | None) -> Order | None:
        if not (row["PO_ID"] and vendor):
            return None
        defaults = {
            "title": title,
            "vendor": vendor,
            "kind": Order.Kind.SERIAL,
            "status": Order.Status.SENT,
            "currency": self.directory.currency,
        }
        order, new = Order.objects.get_or_create(number=row["PO_ID"][:60], defaults=defaults)
        self.report.created["orders"] += new
        return order if order.kind != Order.Kind.MONOGRAPH else None

    def load_records(self) -> None:
        for batch in batches(self._each(RECORDS, self._record), 500):
            with transaction.atomic():
                titles, wanted = self._titles([row for row, _values in batch]), {}
                for row, values in batch:
                    title, vendor = titles[row["title"]], self._vendor(row)
                    order = self._order(row, title, vendor)
                    wanted[f"ole:{row['SER_RCV_REC_ID'][:150]}"] = values | {
                        "title": title,
                        "order": order,
                        "vendor": order.vendor if order else vendor,
                    }

                upsert(self.report, "subscriptions", SUBSCRIPTIONS, wanted, save_subscriptions)
        self.subscriptions = {
            str(one.legacy_key)[4:]: one for one in Subscription.objects.filter(legacy_key__startswith="ole:")
        }

    def _parent(self, row: OleRow) -> Subscription:
        if row["SER_RCV_REC_ID"] not in self.subscriptions:
            raise Refusal(f"There is no receiving record {row['SER_RCV_REC_ID']}.")
        return self.subscriptions[row["SER_RCV_REC_ID"]]

    def _type(self, row: OleRow) -> None:
        subscription, kind = self._parent(row), _kind(row)
        values = {"interval": _count(row, "ACTN_INTRVL", MOST_DAYS), "date": self._date(row, "ACTN_DATE")}
        # A caption column holds the caption, a colon, and the last value typed.
        split = {
            code: row[f"{stem}_CAPTN_LVL{n}"].replace("$", "").partition(":") for code, (stem, n) in _LEVELS.items()
        }
        captions = {
            code: re.sub(r"^\[(.*)\]$", r"(\1)", caption.strip())
            for code, (caption, _colon, _last) in split.items()
            if caption.strip()
        }
        self.captions[subscription.pk, kind] = captions
        action = ActionDate.objects.filter(subscription=subscription, kind=kind).first() or ActionDate(
            subscription=subscription, kind=kind
        )
        if action.pk and subscription.pieces.filter(before_receipt__isnull=False).exists():
            del values["date"]  # receipts here have moved it on
        if assign(action, values):
            self.report.count("action_dates", new=not action.pk)
            action.save()
        if captions:
            last = {code: split[code][2].strip() for code in captions if split[code][2].strip()}
            defaults = {"text": "".join(f"${code}{caption}" for code, caption in captions.items()), "last_levels": last}
            Pattern.objects.get_or_create(title_id=subscription.title_id, kind=kind, current=True, defaults=defaults)

    @transaction.atomic
    def load_types(self) -> None:
        list(self._each(TYPES, self._type))

    def _history(self, row: OleRow) -> tuple[Copy, dict[str, Any] | None]:
        subscription, kind, received = self._parent(row), _kind(row), self._date(row, "RCPT_DATE")
        status = row["RCPT_STAT"].lower() or ("claimed" if row["CLAIM_DATE"] and not received else "received")
        if not row["RCPT_STAT"]:
            self.report.warn(row.line, f"The row has no status, and was taken as {status}.", row.file)
        if status not in _STATES:
            raise Refusal(f"The status “{row['RCPT_STAT']}” is not Received, Claimed or Cancelled.")
        captions = dict(self.captions.get((subscription.pk, kind), {}))
        shown = {
            code: one_line(text).replace("$", "")
            for code, (stem, n) in _LEVELS.items()
            if (text := row[f"{stem}_LVL_{n}"])
        }
        levels = {code: text.removeprefix(captions.get(code, "")).strip() for code, text in shown.items()}
        # A value with a caption other than the record's is shown as it was typed.
        worded = [code for code, text in shown.items() if levels[code] == text and not _BARE.fullmatch(text)]
        foreign = any(not captions.get(code, "(").startswith("(") for code in worded)
        captions = {
            code: captions.get(code) or _DATE_CAPTIONS.get(code, "(*)") for code in sorted({*captions, *shown} or "a")
        }
        count, claimed = _count(row, "CLAIM_COUNT", 999) or int(status == "claimed"), self._date(row, "CLAIM_DATE")
        values = {
            "state": _STATES[status],
            "public": row["PUB_DISPLAY"] == "" or _yes(row["PUB_DISPLAY"]),
            "public_note": row["PUB_RCPT"],
        }
        values["note"] = "\n".join(filter(None, (row["SER_RCPT_NOTE"], row["STAFF_ONLY_RCPT"])))
        values |= (
            {"received_date": received, "received_by": row["OPTR_ID"], "workstation": row["MACH_ID"]}
            if status == "received"
            else {"expected_date": claimed}
        )
        name = f"{row['SER_RCV_REC_ID'][:60]}:{row['SER_RCPT_HIS_REC_ID'] or kind + ':'.join(shown.values())}"[:180]
        if not row["SER_RCPT_HIS_REC_ID"]:
            self.repeats[name] += 1
        text, label = (
            "".join(f"${code}{caption}" for code, caption in captions.items()),
            ":".join(shown.values()) if foreign else "",
        )
        copy = Copy(
            f"ole:{name}:{self.repeats[name]}",
            subscription,
            kind,
            text,
            levels,
            values,
            label,
            place=(row.file, row.line),
        )
        only_once(copy.key, self.seen)
        reason = _REASONS.get(row["CLAIM_TYPE"].lower(), row["CLAIM_TYPE"])
        claim = {
            "sequence": count,
            "date": claimed,
            "text": row["CLAIM_NOTE"],
            "reply": row["CLAIM_RESP"],
            "reason": reason,
        }
        return copy, claim if count else None

    def load_history(self) -> None:
        """Only an issue's last claim has a date, so only that one is made, with its number."""
        for batch in batches(self._each(HISTORY, self._history), 2000):
            with transaction.atomic():
                shelve([copy for copy, _claim in batch], self.report)
                claimed = [(copy, claim) for copy, claim in batch if claim]
                ours = set(
                    Claim.objects.filter(piece__in=[c.piece for c, _claim in claimed], legacy_key=None).values_list(
                        "piece", flat=True
                    )
                )
                wanted = {
                    copy.key: claim | {"piece": copy.piece} for copy, claim in claimed if copy.piece.pk not in ours
                }
                upsert(self.report, "claims", Claim.objects.all(), wanted, save_records)
                recount_claims(list(MANY_PIECES.filter(pk__in=[claim["piece"].pk for claim in wanted.values()])))


def import_ole(path: Path, report: Report, options: dict[str, Any]) -> None:
    folder = OleFolder(path, report.notice, options.get("encoding") or "")
    if not folder.files:
        raise Refusal("No OLE table was found: each has a header that names SER_RCV_REC_ID, or is OLE's XML.")
    ole = OleImport(folder, report, options.get("date_order") or "")
    with unlogged():
        ole.load_records()
        report.progress(0.3)
        ole.load_types()
        ole.load_history()
        report.progress(0.8)
        propose_patterns(ole.subscriptions.values(), report)
