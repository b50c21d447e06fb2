"""The spreadsheet of subscriptions."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from acquisitions.models import Order, Vendor
from acquisitions.services.vendors import save_vendors
from core.errors import Refusal
from core.models import Title
from exchange.report import Report
from formats.spreadsheet.dates import end_of, precision
from formats.spreadsheet.sheet import Column, Record, Sheet
from formats.words import fold
from serials.models import ActionDate, Kind, Pattern, Piece, State, Subscription
from serials.prediction import parse_pattern
from serials.services.expecting import expect_afresh
from serials.services.patterns import Plan, current_pattern, set_pattern
from serials.services.records import SUBSCRIPTIONS
from serials.services.stored_issues import dates_named
from serials.services.subscriptions import save_subscriptions

from . import sheets
from .frequencies import frequency_of, plan_for
from .patterns import is_settled, is_stale, make_current
from .records import check_values
from .repeats import copies_in_several_places, copy_named, find_repeats
from .sheets import SheetImport, choose, own_values, title_values
from .starts import go_back_for, leads_to

_EXPORTED = {"last_issue", "last_in_hand"}
_DOES_NOT_LEAD = "The title's pattern does not lead to this last issue, and was kept. Check it on the title's page."
_RENUMBERED = "The numbering changes between this title's rows. Check the numbers of the issues between them."
_NOTES = {
    "urgent_note": "alert,check-in note",
    "treatment_note": "treatment",
    "general_note": "note,notes,comment,comments",
    "claim_note": "",
}


def _is_years_behind(given: dict[str, Any], own: Pattern) -> bool:
    """Our own export names the last issue in these two columns, and what it has as late is meant to be."""
    if given.keys() >= _EXPORTED:
        return False
    return own.predicts and is_stale(own, own.start, given.get("end_date", date.max))


def _day_after(own: Pattern, first_day: date) -> date:
    """The day after the starting issue, which may be joined and so cover several dates."""
    is_joined = any("/" in value for code, value in own.start_levels.items() if code in "jk")
    named = dates_named(own, own.start_levels) if is_joined else None
    return max(first_day, named[1] if named else first_day) + timedelta(1)


class SubscriptionSheet(SheetImport):
    kind = "subscriptions"
    ignored = ("problem", "status_date", "created", "operator", "workstation")
    columns = (
        *sheets.TITLE_COLUMNS,
        sheets.VENDOR_COLUMN,
        Column(
            "vendor_email",
            aliases="email,e-mail,supplier email,claims email,claim email",
            example="claims@agency.example",
        ),
        sheets.REFERENCE_COLUMN,
        Column("order", "code", "order number,order no,po,po number"),
        sheets.BRANCH_COLUMN,
        Column("copy", "code", "copy no,copy number,exemplaire,exemplar", "1"),
        Column("frequency", aliases="freq,periodicity,periodicite,erscheinungsweise,frecuencia", example="monthly"),
        Column("pattern", aliases="853,marc pattern"),
        Column("issues_per_volume", "whole", "issues per vol,nos per volume,issues/vol", "12"),
        Column("last_volume", "code", "volume,vol,latest volume,last vol", "41"),
        Column("last_number", "code", "number,no,issue,issue number,latest issue,last no,last issue number", "7"),
        Column("last_issue"),
        Column(
            "last_date", "date", "last issue date,date of last issue,issue date,cover date,latest date", "2026-07-01"
        ),
        Column("last_in_hand", "yes_no"),
        Column("start_date", "date", "start,starts"),
        Column("end_date", "date", "end,ends,expires,expiry,expiry date,renewal date,subscription end"),
        Column("status"),
        Column("delay_days", "whole", "delay,delivery delay,delivery days", "14"),
        *sheets.INTERVAL_COLUMNS,
        Column("claim_policy", aliases="claiming"),
        Column("action_interval", "whole"),
        Column("action_date", "date"),
        Column("receipt_location", aliases="received at"),
        Column("unbound_location", aliases="location,shelf,shelving location"),
        Column("bound_location"),
        Column("call_number", "code", "call no,shelfmark,classmark,cote,signatur"),
        *(Column(name, "text", aliases) for name, aliases in _NOTES.items()),
        Column("earlier_holdings", "text", "holdings"),
        *(Column(name, "yes_no") for name in ("create_item", "print_label", "public_display")),
    )

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.unnumbered: Counter[object] = Counter()
        self.in_several_places: set[tuple[str, ...]] = set()

    def records_of(self, sheet: Sheet) -> Iterator[Record]:
        """A list of issues would otherwise become a subscription for each issue, and each would be claimed for."""
        self.in_several_places = copies_in_several_places(sheet)
        left_out: set[int] = set()
        for repeat in find_repeats(sheet):
            self.report.warn(repeat.line, repeat.message)
            left_out |= repeat.left_out
        for record in sheet:
            if record.line in left_out:
                self.report.skipped["repeated_rows"] += 1
                self.report.rejected.append(["This row repeats a title and was not read as a copy.", *record.cells])
            else:
                yield record

    def begin(self, rows: list[dict[str, Any]]) -> None:
        for values in rows:  # a column headed "last issue" holds a plain number unless it is our own export's
            if not values.get("last_issue", "$").startswith("$"):
                values.setdefault("last_number", values.pop("last_issue"))
        self.find_titles(rows)
        titles = {title.pk: title for found in self.titles.index.values() for title in found}
        stored = list(SUBSCRIPTIONS.filter(title__in=list(titles)).order_by("pk"))
        self.known: dict[tuple[int, int | None, str], list[Subscription]] = defaultdict(list)
        for one in stored:
            self.known[one.title_id, one.branch_id, one.copy].append(one)
        self.in_use = set(
            Piece.objects.filter(subscription__in=stored, state=State.RECEIVED)
            .values_list("subscription", flat=True)
            .distinct()
        )
        current = Pattern.objects.filter(title__in=list(titles), kind=Kind.MAIN, current=True)
        self.patterns = {id(titles[pattern.title_id]): pattern for pattern in current}
        self.orders = {
            order.number: order for order in Order.objects.filter(number__in=[v["order"] for v in rows if "order" in v])
        }
        self.plans: dict[int, tuple[Title, Plan | None]] = {}
        """The titles that get a new pattern. One that waits for review has no plan."""
        self.behind: list[tuple[Subscription, Pattern, Plan, int]] = []
        self.renumbered: list[tuple[Title, Plan, Pattern]] = []
        """Last issues that an earlier row's numbering does not lead to."""
        self.actions: list[tuple[Subscription, dict[str, Any]]] = []

    def _checked(self, given: dict[str, Any]) -> dict[str, Any]:
        for name, choices in (("status", Subscription.Status.choices), ("claim_policy", Subscription.Policy.choices)):
            given |= {name: choose(name, given[name], choices)} if name in given else {}
        if given.get("end_date", date.max) < given.get("start_date", date.min) and "last_issue" not in given:
            raise Refusal("The subscription ends before it starts.")
        check_values(Vendor, {"name": given.get("vendor", ""), "email": given.get("vendor_email", "")})
        check_values(ActionDate, {"interval": given.get("action_interval")})
        order = self.orders.get(given.get("order", ""))
        if order and order.kind == Order.Kind.MONOGRAPH:
            raise Refusal(f"Order {order} is for a monograph.")
        return own_values(Subscription, given) | ({"order": order} if order else {})

    def take(self, record: Record) -> None:
        given = dict(record.values)
        if "end_date" in given:
            given["end_date"] = end_of(given["end_date"], record.typed["end_date"])
        values, about, plan = self._checked(given), title_values(given), plan_for(given)
        own = plan.pattern(Title()) if plan else None
        self._check_last_issue(record, own)
        title = self.find_title(about)
        place = (
            fold(str(title or about["name"])),
            title.issn if title else about.get("issn", ""),
            fold(title.publisher if title else about.get("publisher", "")),
            fold(given.get("branch", "")),
        )
        if "copy" not in values:
            self.unnumbered[place] += 1
            values["copy"] = str(self.unnumbered[place])
        location = fold(given.get("unbound_location", ""))
        by_location = bool(location) and copy_named(given) in self.in_several_places
        self.once((place, values["copy"], location if by_location else ""), record)
        title, branch = self.keep_title(title, about), self.directory.branch(given.get("branch", ""))
        namesakes = self.known[title.pk, branch.pk if branch else None, values["copy"]]
        fitting = [one for one in namesakes if fold(one.unbound_location) == location]
        if not by_location:
            fitting += namesakes
        subscription = fitting[0] if fitting else Subscription(title=title, branch=branch)
        if "order" in given and "order" not in values:
            self.report.warn(
                record.line, f"There is no order {given['order']}, so the subscription is not linked to one."
            )
        self._keep_doubtful_frequency(record, subscription, values)
        vendor = self._vendor(given)
        if order := values.get("order") or subscription.order:
            vendor = order.vendor
        if plan and own:
            self._set_start(subscription, plan, own, given, values)
            if _is_years_behind(given, own):
                self._hold_for_review(title, subscription, own, values, record.line)
            elif not self._keep_both_numberings(title, plan, own, given, record.line):
                self._place_pattern(title, subscription, plan, own, record.line)
        self.note(subscription, values | ({"vendor": vendor} if vendor else {}))
        if action := {name: given[f"action_{name}"] for name in ("interval", "date") if f"action_{name}" in given}:
            self.actions.append((subscription, action))

    def _keep_doubtful_frequency(self, record: Record, subscription: Subscription, values: dict[str, Any]) -> None:
        """Words that the pattern does not hold go into the general note, after what is there."""
        frequency = frequency_of(record.values)
        if not frequency.doubt:
            return
        words = record.values["frequency"]
        message = f"frequency: “{words}” {frequency.doubt}. The words are kept in the general note."
        if not frequency.code:
            message += " Nothing is predicted from them; use words such as weekly, quarterly or 10 a year."
        self.report.warn(record.line, message)
        note = values.get("general_note", subscription.general_note)
        remark = f"Frequency: {words}"
        if remark not in note:
            values["general_note"] = f"{note}\n{remark}".strip()

    def _check_last_issue(self, record: Record, own: Pattern | None) -> None:
        typed = record.typed.get("last_date", "")
        names_an_issue = record.values.keys() & {"last_volume", "last_number", "last_date"}
        if not own and names_an_issue and not frequency_of(record.values).doubt:
            self.report.warn(record.line, "Without a frequency or a pattern nothing is predicted from the last issue.")
        if own and own.predicts and typed:
            per_year, given = parse_pattern(own.text).per_year, precision(typed)
            if own.start_date and (given, True) in (("year", per_year > 1), ("month", per_year > 12)):
                raise Refusal(f"last_date: “{typed}” does not say which issue of that {given} was the last.")

    def _vendor(self, given: dict[str, Any]) -> Vendor | None:
        email = given.get("vendor_email", "")
        vendor = self.directory.vendor(given.get("vendor", ""), email=email)
        if vendor and email and not vendor.email:
            vendor.email = email
            save_vendors([vendor])
            self.report.updated["vendors"] += 1
        return vendor

    def _set_start(
        self, subscription: Subscription, plan: Plan, own: Pattern, given: dict[str, Any], values: dict[str, Any]
    ) -> None:
        """A copy starts after its last issue, unless staff have begun to check it in."""
        read_back = subscription.pk and "last_issue" in given
        if not own.start_date or not plan.in_hand:
            return
        start = max(values.get("start_date", date.min), _day_after(own, own.start_date))
        # Where this row started it before, the row's earlier start_date would make held issues late.
        if start == subscription.start_date or (subscription.pk not in self.in_use and not read_back):
            values["start_date"] = start

    def _hold_for_review(
        self, title: Title, subscription: Subscription, own: Pattern, values: dict[str, Any], line: int
    ) -> None:
        """A last issue that is years old more likely means an old spreadsheet than years of missing issues."""
        present = self.patterns.get(id(title))
        reason = f"The last issue is from {own.start_date:%Y}."
        if present and present.predicts:
            if subscription.pk:
                values.pop("start_date", None)  # it has been started here
                return
            values["start_date"] = max(values.get("start_date", date.min), timezone.localdate())
            self.report.warn(line, f"{reason} The title's issues are expected for this copy from today on.")
            return
        self.report.warn(line, f"{reason} So that years of issues are not late, the pattern waits for review.")
        if not is_settled(present):
            own.predicts, own.review = False, reason
            self.patterns[id(title)] = own
            self.plans[id(title)] = (title, None)

    def _keep_both_numberings(self, title: Title, plan: Plan, own: Pattern, given: dict[str, Any], line: int) -> bool:
        """Where our own export's rows lie on both sides of a renumbering, each holds from its date. True if so."""
        present, present_plan = self.patterns.get(id(title)), self.plans.get(id(title), (title, None))[1]
        if not present or not present_plan or present.text != own.text or not given.keys() >= _EXPORTED:
            return False
        if not present.start_date or not own.start_date or present.start_date == own.start_date:
            return False
        rows = [(present_plan, present), (plan, own)]
        earlier, later = rows if present.start_date < own.start_date else rows[::-1]
        if leads_to(earlier[1], later[1]):
            return False
        self.patterns[id(title)], self.plans[id(title)] = earlier[1], (title, earlier[0])
        self.renumbered.append((title, *later))
        self.report.warn(line, _RENUMBERED)
        return True

    def _renumber(self) -> None:
        for title, plan, own in sorted(self.renumbered, key=lambda row: row[2].start_date or date.min):
            if not leads_to(current_pattern(title.pk, Kind.MAIN), own):
                set_pattern(title, Kind.MAIN, replace(plan, in_hand=False))  # the other copies await that issue too

    def _place_pattern(self, title: Title, subscription: Subscription, plan: Plan, own: Pattern, line: int) -> None:
        """Copies share their title's pattern, which reaches back to the copy that is furthest behind."""
        present = self.patterns.get(id(title))
        if not own.predicts and "$w" in plan.text and not (present and present.predicts):
            self.report.warn(
                line, "Without the last issue's number and date nothing is predicted; the pattern waits for review."
            )
        if present and present.predicts and own.predicts:
            earlier = (own.start_date or date.max) < (present.start_date or date.min)
            if own.text != present.text:
                self.report.warn(line, "The title has another pattern, which was kept. Change it on the title's page.")
            elif earlier and not present.pk and leads_to(own, present):
                present = None  # it is from this file and not yet saved
            elif present.pk and own.start_date and (earlier or not plan.in_hand):
                self.behind.append((subscription, present, plan, line))
            elif earlier or not leads_to(present, own):
                self.report.warn(line, _DOES_NOT_LEAD)
        if not present or (own.predicts and not present.predicts):
            self.patterns[id(title)], self.plans[id(title)] = own, (title, plan)

    def _save_patterns(self) -> list[int]:
        """Returns the titles that had none before."""
        titles = [title for title, _plan in self.plans.values()]
        patterned = set(Pattern.objects.filter(title__in=titles).values_list("title", flat=True))
        fresh = []
        for title, plan in self.plans.values():
            pattern = self.patterns[id(title)]
            pattern.title = title
            if not plan:
                make_current(pattern, self.report)
                continue
            self.report.created["patterns"] += 1
            if title.pk in patterned or not plan.in_hand:
                set_pattern(title, Kind.MAIN, plan)
                continue
            if not pattern.predicts and "$w" in plan.text:
                pattern.review = "The spreadsheet gave a frequency, but no last issue."
            fresh.append(pattern)
        Pattern.objects.bulk_create(fresh)
        return [pattern.title_id for pattern in fresh]

    def _go_back_for_those_behind(self) -> None:
        """This only adds issues before the first, so a renumbering or a new pattern made here stands."""
        owed_after = {one.pk: date.min for one, _pattern, _plan, _line in self.behind}  # each has its own start
        for _subscription, pattern, plan, line in self.behind:
            pattern.refresh_from_db()
            if not go_back_for(pattern, plan, owed_after):
                self.report.warn(line, _DOES_NOT_LEAD)

    def save(self, records: list[Any]) -> None:
        for subscription in records:
            subscription.title = subscription.title  # picks up the key of a title that has just been saved
        save_subscriptions(records, expect=False)
        newly_patterned = self._save_patterns()
        for subscription, action in self.actions:
            ActionDate.objects.update_or_create(subscription=subscription, kind=Kind.MAIN, defaults=action)
        expect_afresh([one.title_id for one in records] + newly_patterned)
        self._renumber()
        self._go_back_for_those_behind()
