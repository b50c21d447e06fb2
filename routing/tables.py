"""Tables of readers, routing lists and rounds."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from core import tables
from core.tables import DayColumn, StateColumn, TextColumn


class ReaderTable(tables.Table):
    name = TextColumn(_("Name"), order_by="search_text", linkify=True)
    code = TextColumn(_("Id"))
    department = TextColumn(_("Department"))
    room = TextColumn(_("Room"))
    email = TextColumn(_("E-mail"))
    absence = TextColumn(_("Away"), order_by="away_until")


class RoutingListTable(tables.Table):
    title = TextColumn(
        _("Title"),
        accessor="subscription__title",
        order_by="subscription__title__sort_name",
        linkify=lambda record: record.get_absolute_url(),
    )
    copy = TextColumn(_("Copy"), accessor="subscription__copy_name", orderable=False)
    name = TextColumn(_("Name"))
    leader = TextColumn(_("Leader"), orderable=False)
    members = TextColumn(_("Members"), orderable=False)
    standing = StateColumn(_("Status"))

    def render_members(self, value: Any) -> str:
        return "; ".join(map(str, value.all()))


class RoundTable(tables.Table):
    title = TextColumn(
        _("Title"), accessor="piece__subscription__title", order_by="piece__subscription__title__sort_name"
    )
    piece = TextColumn(_("Issue"), orderable=False, linkify=lambda record: record.get_absolute_url())
    holder = TextColumn(_("Now with"), order_by="holder__search_text", linkify=True)
    holder_due = DayColumn(_("Pass on by"))
    due = DayColumn(_("Due back"))
    reminded = DayColumn(_("Reminded"))
    standing = StateColumn()


class MemberTable(tables.Table):
    title = TextColumn(_("Title"), accessor="routing_list__subscription", orderable=False)
    routing_list = TextColumn(_("List"), orderable=False, linkify=True)
    reader = TextColumn(_("Reader"), order_by="reader__search_text", linkify=True)
    notice_only = TextColumn(_("Gets"), orderable=False)

    def render_notice_only(self, value: bool) -> str:
        return str(_("A notice") if value else _("The issue"))
