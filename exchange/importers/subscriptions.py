"""Loads a spreadsheet of subscriptions."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import chain
from typing import Any

from django.utils.translation import gettext as _

from acquisitions.models import Order, Vendor
from acquisitions.services.vendors import save_vendors
from core.errors import Refusal
from core.models import Branch, Title
from exchange.report import Report
from formats.spreadsheet.dates import end_of, precision
from formats.spreadsheet.sheet import Column, Record, Sheet
from formats.words import fold
from serials.models import ActionDate, Kind, Pattern, Piece, State, Subscription
from serials.prediction import parse_pattern
from serials.services.expecting import expect_afresh
from serials.services.patterns import Plan
from serials.services.records import SUBSCRIPTIONS
from serials.services.stored_issues import dates_named
from serials.services.subscriptions import check_rules, save_subscriptions

from . import sheet_columns
from .frequencies import frequency_of, plan_for
from .records import check_values
from .repeats import copies_in_several_places, copy_named, find_repeats
from .sheet_import import SheetImport, choose, own_values, title_values
from .sheet_patterns import RowPattern, SheetPatterns

_MONTHS = 12
_RULES = ("keep", "keep_count", "bind", "bind_count")
_NOTES = {
    "urgent_note": "alert,check-in note",
    "treatment_note": "treatment",
    "general_note": "note,notes,comment,comments",
    "claim_note": "",
}


def _day_after(own: Pattern, first_day: date) -> date:
    """The day after the starting issue, which may be joined and so cover several dates."""
    is_joined = any("/" in value for code, value in own.start_levels.items() if code in "jk")
    named = dates_named(own, own.start_levels) if is_joined else None
    return max(first_day, named[1] if named else first_day) + timedelta(1)


def _check_precision(typed: str, own: Pattern) -> None:
    """Refuses a last date that is only a year or a month, where the pattern has several issues in one."""
    per_year = parse_pattern(own.text).per_year
    unit = precision(typed)
    is_vague = (unit == "year" and per_year > 1) or (unit == "month" and per_year > _MONTHS)
    if own.start_date and is_vague:
        if unit == "year":
            raise Refusal(
                _("last_date: “{typed}” does not say which issue of that year was the last.").format(typed=typed)
            )
        raise Refusal(
            _("last_date: “{typed}” does not say which issue of that month was the last.").format(typed=typed)
        )


def _action_values(given: dict[str, Any]) -> dict[str, Any]:
    """The fields of the action date that a row gives."""
    columns = {"interval": "action_interval", "date": "action_date"}
    return {name: given[column] for name, column in columns.items() if column in given}


def _place_of(title: Title | None, about_title: dict[str, Any], branch: str) -> tuple[str, ...]:
    """What tells one title at one branch from another, before either is saved."""
    if title:
        return fold(str(title)), title.issn, fold(title.publisher), fold(branch)
    name = fold(about_title["name"])
    publisher = fold(about_title.get("publisher", ""))
    return name, about_title.get("issn", ""), publisher, fold(branch)


class SubscriptionSheet(SheetImport):
    """A row is about one copy of a title at a branch."""

    kind = "subscriptions"
    ignored = ("problem", "status_date", "created", "operator", "workstation")
    columns = (
        *sheet_columns.TITLE_COLUMNS,
        sheet_columns.VENDOR_COLUMN,
        Column(
            "vendor_email",
            aliases="email,e-mail,supplier email,claims email,claim email",
            example="claims@agency.example",
        ),
        sheet_columns.REFERENCE_COLUMN,
        Column("order", "code", "order number,order no,po,po number"),
        sheet_columns.BRANCH_COLUMN,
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
        Column("delay_days", "signed", "delay,delivery delay,delivery days", "14"),
        *sheet_columns.INTERVAL_COLUMNS,
        Column("claim_policy", aliases="claiming"),
        Column("action_interval", "whole"),
        Column("action_date", "date"),
        Column("receipt_location", aliases="received at"),
        Column("unbound_location", aliases="location,shelf,shelving location"),
        Column("bound_location"),
        Column("call_number", "code", "call no,shelfmark,classmark,cote,signatur"),
        *(Column(name, "text", aliases) for name, aliases in _NOTES.items()),
        Column("earlier_holdings", "text", "holdings"),
        *(Column(name, "yes_no") for name in ("create_item", "print_label", "public_display", "earlier_withdrawn")),
        Column("acquired", aliases="way of acquisition"),
        Column("keep"),
        Column("keep_count", "whole"),
        Column("bind", aliases="binding unit"),
        Column("bind_count", "whole"),
    )

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.unnumbered: Counter[object] = Counter()
        """How many rows without a copy number each title has had at each branch."""
        self.in_several_places: set[tuple[str, ...]] = set()
        """The copies that the sheet tells apart only by their location."""

    def records_of(self, sheet: Sheet) -> Iterator[Record]:
        """The rows without repeats: a list of issues would become a subscription for each, all of them claimed for."""
        self.in_several_places = copies_in_several_places(sheet)
        left_out: set[int] = set()
        for repeat in find_repeats(sheet):
            self.report.warn(repeat.line, repeat.message)
            left_out |= repeat.left_out
        for record in sheet:
            if record.line in left_out:
                self.report.skipped["repeated_rows"] += 1
                self.report.rejected.append([_("This row repeats a title and was not read as a copy."), *record.cells])
            else:
                yield record

    def begin(self, rows: list[dict[str, Any]]) -> None:
        for values in rows:  # a column headed "last issue" holds a plain number unless it is our own export's
            if not values.get("last_issue", "$").startswith("$"):
                values.setdefault("last_number", values.pop("last_issue"))
        self.find_titles(rows)
        titles = {title.pk: title for title in chain.from_iterable(self.titles.index.values())}
        stored = list(SUBSCRIPTIONS.filter(title__in=list(titles)).order_by("pk"))
        self.known: dict[tuple[int, int | None, str], list[Subscription]] = defaultdict(list)
        for subscription in stored:
            self.known[subscription.title_id, subscription.branch_id, subscription.copy].append(subscription)
        received = Piece.objects.filter(subscription__in=stored, state=State.RECEIVED)
        self.in_use = set(received.values_list("subscription", flat=True).distinct())
        self.patterns = SheetPatterns(self.report, titles)
        order_numbers = [values["order"] for values in rows if "order" in values]
        self.orders = {order.number: order for order in Order.objects.filter(number__in=order_numbers)}
        self.actions: list[tuple[Subscription, dict[str, Any]]] = []

    def _checked(self, given: dict[str, Any]) -> dict[str, Any]:
        """The subscription's own fields and its order, once the row has passed every check."""
        for name in ("status", "claim_policy", "acquired", "keep", "bind"):
            if name in given:
                given[name] = choose(name, given[name], Subscription._meta.get_field(name).choices)  # type: ignore[union-attr, arg-type]
        check_rules(Subscription(**{name: given[name] for name in _RULES if name in given}))
        if given.get("end_date", date.max) < given.get("start_date", date.min) and "last_issue" not in given:
            raise Refusal(_("The subscription ends before it starts."))
        check_values(Vendor, {"name": given.get("vendor", ""), "email": given.get("vendor_email", "")})
        check_values(ActionDate, {"interval": given.get("action_interval")})
        order = self.orders.get(given.get("order", ""))
        if order and order.kind == Order.Kind.MONOGRAPH:
            raise Refusal(_("Order {order} is for a monograph.").format(order=order))
        values = own_values(Subscription, given)
        if order:
            values["order"] = order
        return values

    def take(self, record: Record) -> None:
        given = dict(record.values)
        if "end_date" in given:
            given["end_date"] = end_of(given["end_date"], record.typed["end_date"])
        values = self._checked(given)
        about_title = title_values(given)
        plan = plan_for(given)
        own = plan.pattern(Title()) if plan else None
        self._check_last_issue(record, own)
        title = self.find_title(about_title)
        place = _place_of(title, about_title, given.get("branch", ""))
        if "copy" not in values:
            self.unnumbered[place] += 1
            values["copy"] = str(self.unnumbered[place])
        self.once((place, values["copy"], self._telling_location(given)), record)

        title = self.keep_title(title, about_title)
        branch = self.directory.branch(given.get("branch", ""))
        subscription = self._subscription(title, branch, values["copy"], given)
        self._warn_of_unknown_order(record, values)
        self._keep_doubtful_frequency(record, subscription, values)
        self._set_vendor(subscription, given, values)
        if plan and own:
            self._set_start(subscription, plan, own, given, values)
            self.patterns.take(RowPattern(title, subscription, plan, own, record.line), given, values)
        self.note(subscription, values)
        action = _action_values(given)
        if action:
            self.actions.append((subscription, action))

    def _telling_location(self, given: dict[str, Any]) -> str:
        """The row's location, if only that tells its copy from another in the sheet."""
        location = fold(given.get("unbound_location", ""))
        return location if location and copy_named(given) in self.in_several_places else ""

    def _subscription(self, title: Title, branch: Branch | None, copy: str, given: dict[str, Any]) -> Subscription:
        """The stored subscription that a row is about, or a new one."""
        namesakes = self.known[title.pk, branch.pk if branch else None, copy]
        location = fold(given.get("unbound_location", ""))
        for subscription in namesakes:
            if fold(subscription.unbound_location) == location:
                return subscription
        if namesakes and not self._telling_location(given):
            return namesakes[0]
        return Subscription(title=title, branch=branch)

    def _warn_of_unknown_order(self, record: Record, values: dict[str, Any]) -> None:
        if "order" in record.values and "order" not in values:
            message = _("There is no order {order}, so the subscription is not linked to one.").format(
                order=record.values["order"]
            )
            self.report.warn(record.line, message)

    def _set_vendor(self, subscription: Subscription, given: dict[str, Any], values: dict[str, Any]) -> None:
        """Adds the vendor to `values`. An order's vendor outranks the row's."""
        vendor = self._vendor(given)
        order = values.get("order") or subscription.order
        if order:
            vendor = order.vendor
        if vendor:
            values["vendor"] = vendor

    def _keep_doubtful_frequency(self, record: Record, subscription: Subscription, values: dict[str, Any]) -> None:
        """Words that the pattern does not hold go into the general note, after what is there."""
        frequency = frequency_of(record.values)
        if not frequency.doubt:
            return
        words = record.values["frequency"]
        message = f"frequency: {frequency.doubt_about(words)} " + _("The words are kept in the general note.")
        if not frequency.code:
            message += " " + _("Nothing is predicted from them; use words such as weekly, quarterly or 10 a year.")
        self.report.warn(record.line, message)
        note = values.get("general_note", subscription.general_note)
        remark = f"Frequency: {words}"
        if remark not in note:
            values["general_note"] = f"{note}\n{remark}".strip()

    def _check_last_issue(self, record: Record, own: Pattern | None) -> None:
        """Warns of a last issue that has no pattern, and refuses a date that could mean several issues."""
        typed = record.typed.get("last_date", "")
        names_an_issue = record.values.keys() & {"last_volume", "last_number", "last_date"}
        if not own and names_an_issue and not frequency_of(record.values).doubt:
            self.report.warn(
                record.line, _("Without a frequency or a pattern nothing is predicted from the last issue.")
            )
        if own and own.predicts and typed:
            _check_precision(typed, own)

    def _vendor(self, given: dict[str, Any]) -> Vendor | None:
        """The row's vendor, which gets the row's e-mail address if it has none."""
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

    def save(self, records: list[Subscription]) -> None:
        for subscription in records:
            subscription.title = subscription.title  # picks up the key of a title that has just been saved
        save_subscriptions(records, expect=False, change=self.vendor_change)
        newly_patterned = self.patterns.save()
        for subscription, action in self.actions:
            ActionDate.objects.update_or_create(subscription=subscription, kind=Kind.MAIN, defaults=action)
        expect_afresh([subscription.title_id for subscription in records] + newly_patterned)
        self.patterns.renumber()
        self.patterns.go_back_for_those_behind()
