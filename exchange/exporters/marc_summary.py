"""Writes the public copies' holdings statements as MARC, for a catalogue to load."""

from collections.abc import Iterator
from datetime import date, datetime, time

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from pymarc import Field, Record

from actionlog.models import LogEntry, LogType
from core.models import Title
from exchange.marc_local import OUR_TAG
from exchange.report import Report
from serials.models import Subscription
from serials.models.subscriptions import Acquired, Keep
from serials.services.holdings import holdings_of

from . import marc
from .marc_card import data_field

PUBLIC = Subscription.objects.filter(public_display=True)
_IMPORT = "52"
_CHANGES = ("05", "32", "33", "35", "40", "41", "42", "43", "50", "95")
"""The types of log entry that may stand for a change of holdings."""
_METHODS = {Acquired.PAID: "p", Acquired.GIFT: "g", Acquired.EXCHANGE: "e", Acquired.DEPOSIT: "d"}
_UNITS = {Keep.ISSUES: "i", Keep.MONTHS: "m", Keep.YEARS: "y"}
_MOST_UNITS = 9  # that 008 has room for


def _retention(subscription: Subscription) -> str:
    """008/12 to 15: kept for good, or for a time, such as the latest six months."""
    if not subscription.keep:
        return "8   "
    count = (subscription.keep_count or 0) + (subscription.keep == Keep.YEARS)
    return f"6l{count}{_UNITS[Keep(subscription.keep)]}" if count <= _MOST_UNITS else "6   "


def _summary(subscription: Subscription) -> Record:
    status = marc.receipt_status_of(subscription)
    method = _METHODS[Acquired(subscription.acquired)]
    today = timezone.localdate()
    fixed = f"{subscription.created:%y%m%d}{status}{method}    {_retention(subscription)}0001uuund0{today:%y%m%d}"
    fields = [*marc.identifiers_of(subscription), Field("007", data="ta"), Field("008", data=fixed)]
    fields += data_field("852", "  ", *marc.place_of(subscription))
    statements = holdings_of(subscription, public=True)
    for tag, statement in sorted((marc.TEXT_TAGS[kind], statement) for kind, statement in statements.items()):
        fields += data_field(tag, "41", ("8", "0"), ("a", statement))
    return marc.holdings_record(fields)


def _changed_since(titles: QuerySet[Title], day: date) -> QuerySet[Title]:
    """Where the log cannot tell, as after an import or with a type switched off, every title may have changed."""
    entries = LogEntry.objects.filter(at__gte=timezone.make_aware(datetime.combine(day, time())))
    if entries.filter(type=_IMPORT).exists() or LogType.objects.filter(code__in=(*_CHANGES, _IMPORT), logged=False):
        return titles
    changes = entries.filter(type__in=_CHANGES)
    copies = Subscription.objects.filter(pk__in=changes.values("subscription"))
    return titles.filter(Q(pk__in=copies.values("title")) | Q(pk__in=changes.values("title")))


def public_titles(changed_since: date | None = None) -> Iterator[tuple[Title, list[Subscription]]]:
    """With all of each title's public copies, because a load replaces them all."""
    titles = Title.objects.filter(Exists(PUBLIC.filter(title=OuterRef("pk"))))
    if changed_since:
        titles = _changed_since(titles, changed_since)
    for title in titles.order_by("pk").iterator(500):
        yield title, list(title.subscriptions.filter(public_display=True).select_related("branch").order_by("pk"))


def summary_chunks(report: Report, xml: bool, changed_since: date | None = None) -> Iterator[bytes]:
    def records_of(title: Title, copies: list[Subscription]) -> list[tuple[str, Record]]:
        heading = marc.bibliographic(title)
        heading.remove_fields(OUR_TAG)  # which marks a file that can be read back whole
        return [("titles", heading), *(("holdings", _summary(copy)) for copy in copies)]

    return marc.written(
        ((title, records_of(title, copies)) for title, copies in public_titles(changed_since)), report, xml
    )
