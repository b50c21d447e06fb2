"""The demo library as it stood fourteen months ago."""

import random
import re
from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone
from stdnum import issn

from acquisitions.models import Budget, Channel, Order, Vendor
from acquisitions.services.orders import save_orders
from acquisitions.services.vendors import save_vendors
from core.models import Branch, Library, Title
from core.services.titles import save_titles
from exchange.importers.frequencies import pattern_text
from routing.models import Reader, RoutingList
from routing.services.lists import add_member, save_list
from routing.services.readers import save_readers
from serials.models import ActionDate, Pattern, Subscription
from serials.prediction import Predicted
from serials.prediction.pattern import PER_YEAR
from serials.services.patterns import Plan
from serials.services.subscriptions import save_subscriptions

from .catalogue import BOOKS, READERS, TITLES, VENDORS

HISTORY = timedelta(425)
_OWN_PATTERNS = {
    "J": "$av.$bno.$u11$vr$i(year)$j(month)$wm$x01$ycm07/08",
    "S": "$av.$bno.$u4$vr$i(year)$j(season)$wq",
    "w": "$av.$bno.$u52$vr$i(year)$j(month)$k(day)$ww$x01",
    "x": "$ano.$wx",
}
_CAPTIONS = {"fr": ("t.", "no."), "de": ("Jahrg.", "Heft"), "es": ("vol.", "núm.")}
_PUBLISHERS = ("Lantern Press", "Quayside Academic", "Heron & Finch")
_Row = tuple[Vendor, str, str]  # with the title's name and its frequency


def _plan(code: str, language: str, rng: random.Random, since: date) -> Plan:
    """Begins in the January before the demo's history does."""
    volume = str(rng.randint(3, 88))
    day = date(since.year, 3 if code == "S" else 1, 1)
    text = _OWN_PATTERNS.get(code)
    if not text:
        first_number = "1" if PER_YEAR[code] > 1 else ""
        text = pattern_text(code, volume, first_number, None, None)
    first, second = _CAPTIONS.get(language, ("v.", "no."))
    levels = {"a": volume} | ({"b": "1"} if "$b" in text else {})
    return Plan(
        text.replace("$av.", f"$a{first}").replace("$bno.", f"$b{second}"),
        Predicted(levels, None if code == "x" else day),
        True,
    )


def _library() -> tuple[list[Branch], list[Vendor], Budget]:
    library = Library.current()
    library.name = "Eastmouth Institute Library (invented)"
    library.address = "2 College Green\nEastmouth EM1 3AB"
    library.email = "serials@eastmouth.example"
    library.phone = "01632 960 114"
    library.signature = "Serials Department"
    library.save()
    vendors = [
        Vendor(
            name=name,
            language=language,
            claim_address=address,
            account_number=f"EIL-{410 + 37 * n}",
            email=f"claims@{name.split()[0].lower()}.example",
        )
        for n, (name, language, address) in enumerate(VENDORS)
    ]
    vendors[2].channel = Channel.EDI
    vendors[2].edi_id = "FALKENRIED"
    vendors[2].edi_our_id = "EIL484"
    vendors[3].channel = Channel.SHEET
    vendors[0].claim_window_days = 90
    save_vendors(vendors)
    budget = Budget.objects.create(code="SER", name="Print serials", amount=Decimal(14_000), currency="EUR")
    return [Branch.objects.create(name=name) for name in ("Main", "Science")], vendors, budget


def _branch_for(branches: list[Branch], number: int, copy: int) -> Branch:
    """The first three titles have a copy at each branch. Every fourth of the rest goes to Science."""
    main, science = branches
    if number < 3:
        return main if copy == 1 else science
    return science if number % 4 == 3 else main


def _make_titles(rows: list[_Row], society: Vendor, rng: random.Random) -> list[Title]:
    titles = []
    for number, (vendor, name, _code) in enumerate(rows):
        stem = f"99{rng.randrange(100_000):05}"
        main, *part = re.split(r"\. (?=Part)", name)
        publisher = vendor.name if vendor is society else rng.choice(_PUBLISHERS)
        titles.append(
            Title(
                name=main,
                part="".join(part),
                issn=issn.format(stem + issn.calc_check_digit(stem)),
                publisher=publisher,
                catalogue_id=f"b{10_400 + number}",
            )
        )
    save_titles(titles)
    return titles


def _subscribe(branches: list[Branch], vendors: list[Vendor], budget: Budget, since: date) -> list[Subscription]:
    rng = random.Random(7)
    today = timezone.localdate()
    rows: list[_Row] = []
    for vendor, text in zip(vendors, TITLES, strict=True):
        for entry in text.split(";"):
            name, code = entry.strip().split("|")
            rows.append((vendor, name, code))
    titles = _make_titles(rows, vendors[-1], rng)
    Pattern.objects.bulk_create(
        _plan(code, vendor.language, rng, since).pattern(title)
        for title, (vendor, _name, code) in zip(titles, rows, strict=True)
    )
    orders = [
        Order(
            title=title,
            vendor=vendor,
            kind=Order.Kind.SERIAL,
            status=Order.Status.SENT,
            order_date=since,
            budget=budget,
            price=Decimal(rng.randrange(60, 380)),
        )
        for title, (vendor, _name, _code) in zip(titles, rows, strict=True)
    ]
    save_orders(orders)
    subscriptions = [
        Subscription(
            title=order.title,
            order=order,
            branch=_branch_for(branches, number, copy),
            copy=str(copy),
            vendor_reference=f"{order.vendor.name[0]}{rng.randrange(10**6):06}",
            start_date=since,
            end_date=today + timedelta(20 + 3 * number) if number % 9 == 5 else None,
            delay_days=3 if rows[number][2] in "we" else rng.choice([7, 10, 14]),
            claim_after_days=14 if rows[number][2] in "we" else None,
            receipt_location="Post room" if number % 4 == 3 else "Serials desk",
            unbound_location="Current periodicals",
            bound_location="Lower stacks",
            call_number=f"PER {100 + 13 * number}",
            public_display=True,
        )
        for number, order in enumerate(orders)
        for copy in ([1, 2] if number < 3 else [1])
    ]
    named = {subscription.title.name: subscription for subscription in reversed(subscriptions)}
    named["Practical Beekeeper"].urgent_note = "A seed packet is glued to the cover: take it off first."
    named["Railway Heritage"].treatment_note = "Stamp the fold-out map too."
    named["Urban Soil"].general_note = "A gift from the Soil Laboratory until further notice."
    named["The Eastmouth Economist"].claim_note = "The publisher answers by telephone only."
    named["Harbour Planning"].create_item = named["Harbour Planning"].print_label = True
    named["Poetry North-East"].claim_policy = Subscription.Policy.REVIEW
    save_subscriptions(subscriptions)
    ActionDate.objects.create(subscription=named["Hedgerow Survey Reports"], interval=180, date=today - timedelta(12))
    ActionDate.objects.create(subscription=named["Railway Heritage"], interval=45, date=today)
    return subscriptions


def _order_books(vendors: list[Vendor]) -> None:
    budget = Budget.objects.create(code="MON", name="Books", amount=Decimal(3000), currency="EUR")
    today = timezone.localdate()
    titles = [Title(name=name, author=author) for name, author, _price in BOOKS]
    save_titles(titles)
    orders = [
        Order(
            title=title,
            vendor=vendors[max(n - 1, 0) % 3],
            budget=budget,
            price=Decimal(book[2]),
            status=Order.Status.SENT,
            order_date=today - timedelta(110 - 22 * n),
        )
        for n, (title, book) in enumerate(zip(titles, BOOKS, strict=True))
    ]
    orders[-1].status = Order.Status.NEW
    orders[-1].order_date = None
    save_orders(orders)


def route(subscriptions: list[Subscription]) -> None:
    readers = [
        Reader(name=name, department=department, code=f"R{n:03}", email=f"{name.split()[-1].lower()}@eastmouth.example")
        for n, (name, department) in enumerate(READERS, 1)
    ]
    for number, reader in enumerate(readers):
        reader.room = f"{number % 3 + 1}.{number + 10}"
    save_readers(readers)
    for place, subscription in enumerate(subscriptions[index] for index in (0, 2, 6, 9)):
        members = readers[2 * place % 5 :][:3]
        routing_list = RoutingList(
            subscription=subscription,
            name=members[0].department,
            leader_reader=members[0],
            days=4,
            loan=place % 2 == 0,
            note="Please do not remove inserts.",
        )
        save_list(routing_list)
        for reader in members:
            add_member(routing_list.pk, reader)
    # On a list that rests, so that the demo writes no mail.
    resting = RoutingList(
        subscription=subscriptions[1], name="New issue alerts", leader_reader=readers[0], active=False
    )
    save_list(resting)
    add_member(resting.pk, readers[1], notice_only=True)


def set_up() -> list[Subscription]:
    branches, vendors, budget = _library()
    subscriptions = _subscribe(branches, vendors, budget, timezone.localdate() - HISTORY)
    _order_books(vendors)
    return subscriptions
