"""Where a spreadsheet's rows start their title's pattern."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from serials.models import Pattern
from serials.prediction import Predicted, parse_levels
from serials.services.oddities import receive_renumbered
from serials.services.patterns import Plan, set_pattern
from tests import build
from tests.exchange.shelves import copy_at, late, warnings

HEADER = "title,branch,frequency,last_volume,last_number,last_date\n"
AHEAD, BEHIND = "Reed beds,Ahead,monthly,8,4,2026-04-01\n", "Reed beds,Behind,monthly,8,2,2026-02-01\n"
STALE = "Reed beds,Stale,monthly,1,3,2019-03-01\n"


def test_a_last_issue_that_is_years_old_waits_for_review(load, everything):
    assert "from 2019" in warnings(load("subscriptions", HEADER + STALE))
    assert not late(copy_at("Stale")) and "2019" in Pattern.objects.get().review
    before = everything()
    load("subscriptions", HEADER + STALE)
    assert everything() == before


@pytest.mark.parametrize("rows", [[STALE + AHEAD], [AHEAD + STALE], [STALE, AHEAD], [AHEAD, STALE]])
def test_a_stale_copy_beside_a_current_one_has_no_years_late(load, everything, rows):
    for text in rows:
        load("subscriptions", HEADER + text)
    assert late(copy_at("Ahead")) == ["v.8:no.5", "v.8:no.6"] and len(late(copy_at("Stale"))) <= 2
    before = everything()
    for text in rows:
        load("subscriptions", HEADER + text)
    assert everything() == before


def test_our_export_keeps_years_that_are_really_late(load):
    with transaction.atomic():
        expected = late(build.subscription(last="$a4$b1$i2020$j01"))
        text = build.command("export", "subscriptions")
        transaction.set_rollback(True)
    load("subscriptions", text)
    assert late(copy_at("Main")) == expected


def test_a_copy_that_is_behind_does_not_undo_a_renumbering(load, everything):
    load("subscriptions", HEADER + AHEAD)
    receive_renumbered(build.piece(copy_at("Ahead"), 1), {"a": "20", "b": "1"})
    load("subscriptions", HEADER + AHEAD + BEHIND)
    assert late(copy_at("Ahead")) == ["v.20:no.2"]
    assert late(copy_at("Behind")) == ["v.8:no.3", "v.8:no.4", "v.20:no.1", "v.20:no.2"]
    before = everything()
    load("subscriptions", HEADER + AHEAD + BEHIND)
    assert everything() == before


@pytest.mark.parametrize("start", ["$a8$b6$i2026$j06", "$a30$b1$i2026$j06"])
def test_a_second_import_does_not_undo_a_pattern_set_here(load, everything, start):
    load("subscriptions", HEADER + BEHIND)
    set_pattern(copy_at("Behind").title, "main", Plan(Pattern.objects.get().text, Predicted(parse_levels(start))))
    before = everything()
    load("subscriptions", HEADER + BEHIND)
    assert everything() == before


def test_the_page_offers_skipped_rows_when_nothing_is_wrong(live_library, client):
    client.force_login(build.user("admin", "administrator"))
    rows = "title,volume,number\n" + "".join(f"Reed beds,8,{number}\n" for number in range(1, 8))
    page = client.post("/import/subscriptions/", {"file": SimpleUploadedFile("ours.csv", rows.encode())}, follow=True)
    assert "Download the skipped rows" in page.text
