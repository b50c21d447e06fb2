"""Fills an empty database with an invented library: `python -m benchmarks.library SUBSCRIPTIONS`.

Each subscription is a monthly with 50 pieces and 50 log entries; every second one has an issue due for claiming.
There are half as many letters as subscriptions, and a quarter as many issues are with readers. All are public,
one in twenty has a rule for keeping, and one in twenty a binding unit.
"""

import json
import random
import sys
import time
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import django

django.setup()

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.utils import timezone

from acquisitions.models import Budget, ClaimRun, Invoice, Letter, Order, Vendor
from actionlog.models import LogEntry
from collection.models import Use
from collection.services.shelf_lists import review_shelves
from collection.services.statistics import count_months
from core.bulk import insert_rows
from core.models import Branch, Library, Staff, Title, Upkeep
from core.planner import refresh_statistics
from routing.models import Member, Reader, Round, RoutingList, Stop
from serialdesk.database import prepare_database
from serials.models import ActionDate, Claim, Issue, Pattern, Piece, Subscription
from serials.prediction import label_of, parse_captions
from serials.services.claim_counts import take_claims_back
from serials.services.expecting import top_up

from .names import PASSWORD, title_name

PATTERN = "$av.$bno.$u12$vr$i(year)$j(month)$wm$x01"
PAST = 37
TODAY = timezone.localdate()


def month(ago: int) -> tuple[date, dict[str, str]]:
    year, index = divmod(TODAY.year * 12 + TODAY.month - 1 - ago, 12)
    return date(year, index + 1, 1), {
        "a": str(year - 1990),
        "b": str(index + 1),
        "i": str(year),
        "j": f"{index + 1:02}",
    }


def fill(model: Any, count: int, **columns: Any) -> None:
    """Rows 1 to `count`; a column is a value, or a function of the row's number."""
    rows = ([value(n) if callable(value) else value for value in columns.values()] for n in range(1, count + 1))
    insert_rows(model, list(columns), rows)


def records(size: int) -> None:
    vendors, (start, levels), readers = size // 80, month(0), size // 20

    def vendor(n: int) -> int:
        return (n // 2) % vendors + 1

    def folded(n: int) -> str:
        return title_name(n).lower()

    fill(Branch, 4, name="Branch {}".format)
    fill(Budget, 20, code="B{}".format, amount=10**6, currency="EUR")
    fill(
        Vendor, vendors, name="Vendor {}".format, sort_name="vendor {}".format, claim_address="1 Quay Street\nEastmouth"
    )
    fill(
        Title,
        size,
        name=title_name,
        sort_name=folded,
        search_text=folded,
        issn=lambda n: f"{n // 1000:04}-{n % 1000:03}0",
    )
    fill(
        Order,
        size // 2,
        number="PO-{}".format,
        title=int,
        vendor=vendor,
        kind="serial",
        status="SV",
        currency="EUR",
        budget=lambda n: n % 20 + 1,
    )
    fill(
        Invoice,
        size // 10,
        vendor=vendor,
        number=str,
        date=lambda n: TODAY - timedelta(n % 900),
        currency="EUR",
        total=100,
        uncharged=100,
    )
    fill(
        Pattern,
        size,
        title=int,
        text=PATTERN,
        predicts=True,
        start_levels=levels,
        last_levels=levels,
        start_date=start,
        last_date=start,
    )
    fill(
        Subscription,
        size,
        title=int,
        vendor=vendor,
        branch=lambda n: n % 4 + 1,
        delay_days=0,
        keep=lambda n: "years" if n % 20 == 1 else "",
        keep_count=2,
        bind=lambda n: "volume" if n % 20 == 2 else "",
        public_display=True,
        vendor_reference="R{}".format,
        order=lambda n: n if n <= size // 2 else None,
        receipt_location=lambda n: f"Desk {n % 3}",
        end_date=lambda n: TODAY + timedelta(400 + n % 300) if n % 50 else TODAY + timedelta(n % 90),
    )
    fill(
        ActionDate, size // 10, subscription=lambda n: n * 10, interval=45, date=lambda n: TODAY + timedelta(n % 60 - 5)
    )
    fill(Reader, readers, name="Reader {}".format, search_text="reader {}".format)
    fill(RoutingList, readers, subscription=lambda n: n * 20, sequence=1, position=1, leader_reader=int, days=3)
    fill(
        Member,
        readers * 3,
        routing_list=lambda n: n % readers + 1,
        reader=lambda n: (n + (n - 1) // readers) % readers + 1,
        position=int,
    )


def history(size: int) -> None:
    first, rng, captions = Issue.objects.latest("pk").pk, random.Random(1), parse_captions(PATTERN)
    months = [month(ago) for ago in range(PAST - 1, -1, -1)]
    issues = [(levels, label_of(captions, levels), day, f"{day:%Y%m%d}") for day, levels in months]
    columns = ["title", "pattern", "predicted", "levels", "label", "cover_date", "sort_key"]
    insert_rows(Issue, columns, ((n, n, True, *issue) for issue in issues for n in range(1, size + 1)))

    def pieces() -> Iterator[tuple[Any, ...]]:
        for place, (day, _levels) in enumerate(months):
            for n in range(1, size + 1):
                late = n % 2 == 0 and place == PAST - 3 - n // 2 % 3
                state = (
                    ("expected", None, day + timedelta(30))
                    if late
                    else ("received", min(day + timedelta(rng.randrange(9)), TODAY), None)
                )
                yield n, first + place * size + n, day, *state

    known = Piece.objects.latest("pk").pk
    insert_rows(
        Piece, ["subscription", "issue", "expected_date", "state", "received_date", "next_claim_date"], pieces()
    )
    fill(Claim, size, piece=lambda n: known + 30 * size + n, sequence=1, date=lambda n: TODAY - timedelta(100 + n % 60))
    now, total = timezone.now(), size * 50
    fill(
        LogEntry,
        total,
        type=lambda n: "31" if n % 25 == 0 else "40",
        description="Issue received",
        user_name=lambda n: f"staff{n % 20}",
        at=lambda n: now - timedelta(days=1100) * (1 - n / total),
        system_note="Received v.36:no.4 (2026:Apr.).",
        label=lambda n: title_name(n % size + 1),
        subscription=lambda n: n % size + 1,
        branch=lambda n: n % 4 + 1,
        vendor=lambda n: n // 2 % (size // 80) + 1,
        show_from=lambda n: TODAY - timedelta(n % 9) if n % 5000 == 0 else None,
    )


def letters_and_rounds(size: int) -> None:
    content = {"kind": "serial", "lines": [{"title": title_name(n)} for n in range(40)]}
    fill(ClaimRun, 100, made_by="bench")
    fill(
        Letter,
        size // 2,
        run=lambda n: n % 100 + 1,
        kind="serial",
        vendor=lambda n: n % (size // 80) + 1,
        recipient="Vendor {}".format,
        channel="print",
        content=content,
        lines=40,
        date=lambda n: TODAY - timedelta(n % 900),
        state=lambda n: "sent" if n % 20 else "ready",
        left=lambda n: TODAY - timedelta(n % 900) if n % 20 else None,
    )
    fill(Letter.branches.through, size // 2, letter=int, branch=lambda n: n % 4 + 1)
    readers = size // 20
    routed = Piece.objects.filter(state="received", subscription__routing_lists__isnull=False)
    pieces = list(routed.order_by("-pk").values_list("pk", flat=True)[:size])
    fill(
        Round,
        size,
        piece=lambda n: pieces[n - 1],
        position=1,
        loan=False,
        made=TODAY - timedelta(9),
        state=lambda n: "returned" if n > size // 4 else "out",
        holder=lambda n: None if n > size // 4 else n % readers + 1,
        holder_due=lambda n: None if n > size // 4 else TODAY + timedelta(n % 9 - 3),
    )
    fill(Use, size * 2, subscription=lambda n: n % size + 1, date=lambda n: TODAY - timedelta(n % 700))
    fill(Stop, size, round=int, reader=lambda n: n % readers + 1, position=1)


def unclaim() -> None:
    with transaction.atomic():
        for letter in Letter.objects.filter(pk__in=Claim.objects.values("letter")).defer("content"):
            take_claims_back(letter, "")


def main() -> None:
    prepare_database()
    if sys.argv[1] == "unclaim":
        return unclaim()
    if sys.argv[1] == "one-agent":
        Subscription.objects.update(vendor=1)
        return unclaim()
    if sys.argv[1] == "run-out":  # so that the nightly job has every subscription to look at
        Subscription.objects.update(predicted_until=TODAY)
        Subscription.objects.filter(pk__gt=1000).update(public_display=False)  # a first night states them all
        return
    size = int(sys.argv[1])
    User.objects.create_superuser("bench", password=PASSWORD)
    with transaction.atomic():
        records(size)
    limited = User.objects.create_user("branch", password=PASSWORD)
    Staff.objects.create(user=limited, roles=["receiving", "claims", "acquisitions"], limited=True).branches.set([1])
    Upkeep.note(backup_made=timezone.now())  # or the server would begin with these two
    Library.current()
    Library.objects.update(nightly_ran=timezone.now())
    refresh_statistics()
    started = time.perf_counter()
    made = top_up()
    seconds = time.perf_counter() - started
    with transaction.atomic():
        history(size)
        letters_and_rounds(size)
    refresh_statistics()
    review_shelves()
    count_months()
    if connection.vendor == "postgresql":  # or the server would tidy up after the load while pages are timed
        with connection.cursor() as cursor:
            cursor.execute("VACUUM")
            cursor.execute("CHECKPOINT")
    refresh_statistics()
    coming = (
        Piece.objects.filter(state="expected", expected_date=month(-1)[0]).order_by("pk").values_list("pk", flat=True)
    )
    late = Piece.objects.filter(next_claim_date__lte=TODAY).order_by("pk").values_list("pk", flat=True)
    counts = {"predicted": made, "predict_seconds": seconds, "pieces": Piece.objects.count()}
    print(json.dumps({**counts, "coming": list(coming[:3000]), "late": list(late[:400])}))


if __name__ == "__main__":
    main()
