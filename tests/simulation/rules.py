"""What must be true after every step. Each failure begins with the number of its rule."""

from datetime import timedelta
from itertools import combinations

from acquisitions.models import Order
from actionlog.models import LogEntry
from serials.models import BoundVolume, Claim, Issue, Pattern, Piece, Subscription
from serials.services.claim_letters import draft_letters
from serials.services.claims import due_pieces
from serials.services.expecting import expect_afresh, predict_past_the_end
from serials.services.holdings import holdings_of
from serials.services.lateness import Queue, is_late, queued
from serials.services.records import MANY_PIECES
from tests.simulation.reading import issues_stated, name_in

FIRST_CLAIM_AFTER = timedelta(30)


def check_claim(world, copy, label):
    """Rule 1: no letter names an issue that is in hand, known to be unpublished, or not owed."""
    name = name_in(label)
    for issue in copy.shelf | copy.lost:
        assert not issue.is_called(name), f"1: {label} is claimed, but it came"
        assert not issue.name.shares_a_day(name), f"1: {label} is claimed, but came under another number"
    for issue in world.publisher.issues:
        if issue.told and not issue.published:
            assert not issue.name.shares_a_day(name), f"1: {label} is claimed, but is known to be unpublished"
    assert copy.owes(name.first_day) or copy.owes(name.last_day), f"1: {label} is claimed, but is not owed"


def check_letters(librarian, letters):
    copies = {copy.number: copy for copy in librarian.world.copies}
    labels = {int(line["reference"][1:]): line["issue"] for letter in letters for line in letter.content["lines"]}
    for pk, number in Piece.objects.filter(pk__in=labels).values_list("pk", "subscription__copy"):
        check_claim(librarian.world, copies[number], labels[pk])


def check_next_run(librarian):
    """The letters that a claim run would write now."""
    today = librarian.world.today
    drafts = draft_letters(MANY_PIECES.filter(pk__in=due_pieces(today)), today)
    check_letters(librarian, [letter for letter, _lines in drafts])


def check_nothing_is_forgotten(librarian, cards):
    """Rule 2: every owed issue that is overdue is claimed, or stands on a list for staff."""
    world = librarian.world
    late = set(Piece.objects.filter(is_late(world.today)).values_list("pk", flat=True))
    queues = (Queue.DUE, Queue.REVIEW, Queue.DECIDE, Queue.PROMISED)
    listed = {pk for queue in queues for pk in queued(queue, world.today).values_list("pk", flat=True)}
    for copy, card in cards.items():
        for issue in world.publisher.issues:
            if not _is_outstanding(world, copy, issue):
                continue
            pieces = [piece for piece, shown in card if issue.is_called(shown) and piece.claimable]
            assert pieces, f"2: {issue.name} is owed to copy {copy.number}, and is not awaited"
            piece = pieces[0]
            expected = copy.typed_dates.get(issue.name)
            if expected:
                assert piece.expected_date == expected, f"2: {piece} has lost the expected date that was typed"
            if piece.claim_count or piece.promised or _has_a_typed_date(copy, piece):
                continue
            expected = issue.name.first_day + timedelta(copy.delay)
            if expected < world.today:
                assert piece.pk in late, f"2: {piece} is overdue and is not listed as late"
            if max(expected + FIRST_CLAIM_AFTER, piece.put_off_until or expected) <= world.today:
                assert piece.pk in listed, f"2: {piece} is overdue and in no queue"


def _has_a_typed_date(copy, piece):
    return piece.expected_date in copy.typed_dates.values()


def _is_outstanding(world, copy, issue):
    if not issue.published or not copy.owes(issue.name.first_day) or not world.publisher.knowable(issue):
        return False
    if issue in copy.shelf or issue in copy.lost:
        return False
    return not any(issue.is_called(name) or issue.name.shares_a_day(name) for name in copy.excused)


def check_cards(librarian, cards):
    """Rule 3: each issue is on a copy's card once, and the holdings statement expands to exactly the shelf."""
    issues = librarian.publisher.issues
    repeated = {issue.name.first for issue in issues if issue.repeated}
    # Nothing can show that a number was used twice until the second cover is seen.
    published = [issue for issue in issues if issue.published and (issue.told or not issue.repeated)]
    for copy, card in cards.items():
        for (piece, name), (other_piece, other) in combinations(card, 2):
            by_date = not name.first and not other.first and name.shares_a_day(other)
            on_purpose = name.first in repeated and not name.shares_a_day(other)
            twins = by_date or (name.shares_a_number(other) and not on_purpose)
            assert not twins, f"3: {piece} and {other_piece} are both on the card"
        stated = []
        for subscription in librarian.subscriptions(copy):
            statement = holdings_of(subscription).get("main", "")
            own = [issue for issue in published if librarian.titles[issue.title].pk == subscription.title_id]
            found = issues_stated(statement, own)
            for issue in found:
                assert issue in copy.shelf, f"3: the holdings state {issue.name}, which is not there: {statement}"
            stated += found
        assert len(stated) == len(copy.shelf), f"3: the holdings state {len(stated)} of {len(copy.shelf)} issues"


def check_orders():
    """Rule 6: an order has arrived as often as its issues have."""
    for piece in Piece.objects.filter(bought_on__isnull=False, state="reordered").select_related("bought_on"):
        assert not piece.bought_on.arrived, f"6: order {piece.bought_on} has arrived, and its issue has not"
        assert not piece.bought_on.ended, f"6: an issue waits for order {piece.bought_on}, which has ended"
    for order in Order.objects.filter(kind="standing"):
        assert order.arrived == order.arrivals.count(), f"6: order {order} miscounts its arrivals"
        counted = Piece.objects.filter(pk__in=order.arrivals.values("piece_key"), state="expected")
        assert not counted.exists(), f"6: order {order} counts an issue that is still expected"


def stored_rows():
    """All that an undo must put back."""
    rows = {}
    for model in (Pattern, Issue, Piece, Claim, BoundVolume):
        rows[model.__name__] = list(model.objects.order_by("pk").values())
    return rows


def predict_all_that_can_be():
    for pattern in Pattern.objects.filter(current=True):
        predict_past_the_end(pattern.title_id, pattern.kind)
        expect_afresh([pattern.title_id])


def check_undo(before):
    """Rule 4: an undo restores what was there."""
    for model, rows in stored_rows().items():
        assert len(rows) == len(before[model]), f"4: undo left {len(rows)} of {len(before[model])} {model} rows"
        for was, now in zip(before[model], rows, strict=True):
            differences = {name: (was[name], now[name]) for name in was if was[name] != now[name]}
            assert not differences, f"4: undo left a {model} changed: {differences}"


def what_staff_see():
    """For each subscription, its own values and those of its pieces."""
    seen = {}
    for row in Subscription.objects.values("pk", "status", "start_date", "end_date", "delay_days"):
        seen[row["pk"]] = {"subscription": row}
    columns = ("state", "process_status", "volume", "claim_count", "duplicates", "expected_date", "issue__label")
    for subscription, pk, *values in Piece.objects.values_list("subscription", "pk", *columns):
        seen[subscription][pk] = values
    return seen


def last_log_entry():
    return LogEntry.objects.order_by("pk").values_list("pk", flat=True).last() or 0


def check_log(before, since):
    """Rule 4: each change has its log entry. A piece that prediction adds is no change."""
    logged = set(LogEntry.objects.filter(pk__gt=since).values_list("subscription", flat=True))
    for pk, now in what_staff_see().items():
        was = before.get(pk, {"subscription": None})
        changed = [(values, now.get(key)) for key, values in was.items() if now.get(key) != values]
        assert pk in logged or not changed, f"4: subscription {pk} has no log entry for {changed[0]}"
