"""Loads a spreadsheet of who is on which routing list. Readers join a list in the order of their rows."""

from typing import Any

from django.utils.translation import gettext as _

from core.errors import Refusal
from formats.spreadsheet.sheet import Column, Record
from formats.words import fold
from routing.models import Reader, RoutingList
from routing.services.lists import add_member, save_list, set_notice_only
from routing.services.readers import find_reader, save_readers
from serials.models import Subscription

from .records import check_values
from .sheet_columns import BRANCH_COLUMN, TITLE_COLUMNS
from .sheet_import import SheetImport, title_values


class MemberSheet(SheetImport):
    kind = "routing_members"
    columns = (
        *TITLE_COLUMNS[:2],
        BRANCH_COLUMN,
        Column("copy", "code", "copy number", "1"),
        Column("list", "code", "routing list,list name", "Partners"),
        Column("reader", aliases="member,reader name,patron,recipient", example="Example, Alex"),
        Column("reader_id", "code", "id,patron id,staff number"),
        Column("notice_only", "yes_no", "notice,alert"),
    )

    def begin(self, rows: list[dict[str, Any]]) -> None:
        self.find_titles(rows)

    def take(self, record: Record) -> None:
        values = record.values
        subscription = self._subscription(values)
        reader = self._reader(values)
        routing_list = self._list(subscription, values.get("list", ""))
        self.once((subscription.pk, routing_list.pk or routing_list.name, reader.pk or reader.name), record)
        if not reader.pk:
            save_readers([reader])
            self.report.count("readers", new=True)
            self.report.warn(
                record.line,
                _("“{reader}” is not among the readers, and is added with no e-mail address.").format(reader=reader),
            )
        if not routing_list.pk:
            routing_list.leader_reader = None if subscription.branch else reader
            save_list(routing_list)
            self.report.count("routing_lists", new=True)
        self.lines.setdefault((subscription.pk, routing_list.pk, reader.pk), record.line)
        member = routing_list.members.filter(reader=reader).first()
        if not member:
            add_member(routing_list.pk, reader, values.get("notice_only", False))
            self.report.count(self.kind, new=True)
        elif values.get("notice_only", member.notice_only) != member.notice_only:
            set_notice_only(member.pk, values["notice_only"])
            self.report.count(self.kind, new=False)

    def save(self, records: list[Any]) -> None:
        """Each row is saved as it is taken, since the next may name the same new list or reader."""

    def _subscription(self, values: dict[str, Any]) -> Subscription:
        title = self.find_title(title_values(values))
        copies = list(title.subscriptions.select_related("branch")) if title and title.pk else []
        if "branch" in values:
            copies = [copy for copy in copies if fold(str(copy.branch)) == fold(values["branch"])]
        if "copy" in values:
            copies = [copy for copy in copies if copy.copy == values["copy"]]
        copies = [copy for copy in copies if copy.status in Subscription.RUNNING] or copies
        if not copies:
            raise Refusal(_("There is no such subscription to “{title}”.").format(title=values["title"]))
        if len(copies) > 1:
            raise Refusal(
                _("“{title}” has {count} copies. Give the branch and the copy.").format(
                    title=values["title"], count=len(copies)
                )
            )
        return copies[0]

    def _reader(self, values: dict[str, Any]) -> Reader:
        """One who is not known yet is made, if the row gives a name."""
        name = values.get("reader", "")
        code = values.get("reader_id")
        if not name and not code:
            raise Refusal(_("The reader is missing."))
        if code and (known := Reader.objects.filter(code=code).first()):
            if name and sorted(fold(name).split()) != sorted(fold(known.name).split()):
                raise Refusal(
                    _("The id {code} is that of “{known}”, not of “{name}”.").format(code=code, known=known, name=name)
                )
            return known
        if not name:
            raise Refusal(_("No reader has the id {code}.").format(code=code))
        alike = [] if code else Reader.objects.filter(search_text__startswith=fold(name), erased=False)
        namesakes = [reader for reader in alike if fold(reader.name) == fold(name)]
        if namesakes:
            return namesakes[0] if len(namesakes) == 1 else find_reader(name)
        check_values(Reader, {"name": name, "code": code or ""})
        return Reader(name=name, code=code)

    def _list(self, subscription: Subscription, name: str) -> RoutingList:
        """By its name or number. With neither, the first."""
        for routing_list in subscription.routing_lists.order_by("position"):
            if not name or name == str(routing_list.sequence) or fold(name) == fold(str(routing_list)):
                return routing_list
        if name.isdecimal() and int(name) != subscription.routing_lists.count() + 1:
            raise Refusal(
                _("“{subscription}” has no list {name}. Give a name to make a new list.").format(
                    subscription=subscription, name=name
                )
            )
        check_values(RoutingList, {"name": name})
        return RoutingList(
            subscription=subscription, name="" if name.isdecimal() else name, leader_branch=subscription.branch
        )
