import csv
import re

import pytest

from core import listings
from core.models import Title
from serials import filters
from serials.models import Subscription
from serials.services.claims import claim_late_pieces
from serials.services.subscriptions import save_subscriptions
from tests import build

pytestmark = pytest.mark.usefixtures("library")


def test_a_list_of_keys_can_be_of_any_length():
    title = build.title()
    assert list(Title.objects.filter(pk__in=range(title.pk, title.pk + 300_000))) == [title]
    assert not Title.objects.exclude(pk__in=range(title.pk, title.pk + 1000))


def test_claims_and_exports_reach_over_more_than_a_thousand_subscriptions(staff):
    april = {"start_date": build.day("2026-04-01"), "end_date": build.day("2026-04-30")}
    first = build.subscription(**april)
    save_subscriptions(
        [Subscription(title=first.title, vendor=first.vendor, copy=f"c{number}", **april) for number in range(1100)]
    )
    assert len(claim_late_pieces(deliver=lambda letters: None).claims) == 1101
    for path in ("/issues/", "/claims/made/"):
        text = b"".join(staff.get(path, {"export": "csv"}).streaming_content).decode("utf-8-sig")
        assert len({row["copy"] for row in csv.DictReader(text.splitlines())}) == 1101


@pytest.mark.parametrize("few", [0, 1000])
def test_a_filtered_page_is_the_same_whether_few_rows_match_or_many(staff, monkeypatch, few):
    monkeypatch.setattr(filters, "FEW_SUBSCRIPTIONS", few)
    monkeypatch.setattr(listings, "MOST_COUNTED", few)
    monkeypatch.setattr(listings.Listing, "page_size", 2)
    build.subscription("Estuary Science")
    build.subscription("Estuary Letters", vendor=build.vendor("Ponant"))
    wanted = build.subscription("Estuary Birds", branch=build.branch("North"))
    query = {"q": "estuary", "vendor": wanted.vendor_id, "branch": wanted.branch_id, "kind": "main", "page": 2}
    page = staff.get("/issues/", query | {"sort": "-expected_date"}).text
    assert re.findall(r'href="/issues/(\d+)/"', page) == [str(one.pk) for one in build.pieces(wanted)[-3:-5:-1]]
