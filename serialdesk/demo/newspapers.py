"""The demo's newspapers, and the magazines whose patterns need more than MARC."""

import random
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

from django.utils import timezone

from acquisitions.models import Vendor
from core.models import Branch, Library, Title
from core.services.titles import save_titles
from serials.models import Kind, Piece, Subscription
from serials.pattern_words import Words
from serials.prediction import Level, Predicted
from serials.prediction.day_words import read_days, read_stretches
from serials.services.patterns import Plan, set_pattern
from serials.services.subscriptions import save_subscriptions

_HOLIDAYS = "1 January\nGood Friday\nEaster Monday\nfirst Monday of May\n25-26 December"
_HISTORY = timedelta(63)
_NUMBERED = [Level("", "no.")]
_DAILY = Words("d", "year month day", levels=_NUMBERED, weekdays=list(range(6)), holidays=read_days(_HOLIDAYS))
_WEEKLY = Words("w", "year month day", levels=_NUMBERED, joined_dates=read_stretches("18-31 December"))
# name, pattern, delivery delay
_TITLES = (
    ("The Eastmouth Morning Post", _DAILY, 0),
    ("Harbour Gazette", _DAILY, 0),
    ("The Estuary Times", replace(_DAILY, weekdays=[]), 0),
    ("Le Courrier du Ponant", _DAILY, 1),
    ("Falkenrieder Tageblatt", _DAILY, 1),
    ("The Larkfield Spectator", _WEEKLY, 0),
    ("Allotment Life", Words("weeks", "year month day", levels=_NUMBERED, weeks_apart=3), 2),
    ("Model Boatbuilder", Words("m", "year month", levels=_NUMBERED), -20),
)


def _subscribe(since: date) -> list[Subscription]:
    rng = random.Random(5)
    titles = [Title(name=name) for name, _words, _delay in _TITLES]
    titles[0].variant_names = "The Post\nEastmouth Advertiser"
    save_titles(titles)
    subscriptions = [
        Subscription(
            title=title,
            branch=Branch.objects.get(name="Main"),
            vendor=Vendor.objects.get(name="Meridian World Press"),
            delay_days=delay,
            claim_after_days=14,
            receipt_location="Serials desk",
            unbound_location="Newspaper rack",
            call_number=f"NEWS {place}",
        )
        for place, (title, (_name, _words, delay)) in enumerate(zip(titles, _TITLES, strict=True), 1)
    ]
    save_subscriptions(subscriptions)
    for title, (_name, words, _delay) in zip(titles, _TITLES, strict=True):
        number = rng.randrange(9_000, 40_000) if words.frequency == "d" else rng.randrange(200, 900)
        set_pattern(title, Kind.MAIN, Plan(words.text(), Predicted({"a": str(number)}, since), in_hand=True))
    return subscriptions


def newspaper_arrivals() -> dict[date, list[int]]:
    """Subscribes, and says which pieces come on each day before today. A few never do."""
    today = timezone.localdate()
    Library.objects.update(holidays=_HOLIDAYS)
    pieces = Piece.objects.filter(subscription__in=_subscribe(today - _HISTORY), expected_date__lt=today)
    rng = random.Random(3)
    days = defaultdict(list)
    for piece in pieces.order_by("pk"):
        if piece.expected_date and rng.random() < 0.97:
            days[piece.expected_date].append(piece.pk)
    return days
