"""Aleph's and OLE's items, where two rows name one issue in different ways."""

import pytest

from serials.models import Issue, Subscription
from serials.services.claims import claim_late_pieces
from serials.services.oddities import receive_double, receive_renumbered
from tests import build
from tests.exchange.shelves import copy_at, late, statement, warnings

Z30 = "REC_KEY|REC_KEY_2|MATERIAL|ENUMERATION_A|ENUMERATION_B|CHRONOLOGICAL_I|ISSUE_DATE|ARRIVAL_DATE"
Z16 = ["REC_KEY|SUB_LIBRARY|COPY_FROM_DATE|COPY_TO_DATE", "00000000100001001|QUAY|20200101|20991231"]
MILL = "00000000100002001|MILL|20200101|20991231"
Z08 = ["REC_KEY|NO_ISSUE_PER_VOLUME|INTERVAL_COUNT|INTERVAL_TYPE", "1|12|1|M"]


def table(name, header, *rows):
    columns = "|".join(f"{name}_{column}" for column in header.split("|"))
    return "\n".join([columns, *rows]).replace("|", "\t") + "\n"


def item(number, month, came=True, copy=1, material="ISSUE", status="", volume="8"):
    cover = f"2026{month:02}01" if month else "0"
    link = f"00000000100001{copy:05}" if copy else "0"
    return f"{link}|{material}|{volume}|{number}|2026|{cover}|{cover if came else 0}|{status}|QUAY"


def folder(*items, schedule=False):
    rows = [f"000000001{place:06}|{text}" for place, text in enumerate(items, 1)]
    files = {
        "z16.tsv": table("Z16", *Z16, MILL),
        "z30.tsv": table("Z30", Z30 + "|ITEM_PROCESS_STATUS|SUB_LIBRARY", *rows),
    }
    return files | ({"z08.tsv": table("Z08", *Z08)} if schedule else {})


@pytest.mark.parametrize(
    "held",
    [
        item("02", 2),
        item("II", 2),
        item("1/2", 1),
        item("1-2", 1),
        item("1-3", 0, material="ISSBD"),
        item("1/3", 0, material="ISSBD"),
        item("", 0, material="ISSBD"),
        item("1-3", 0, material="ISSBD", copy=0),
    ],
)
def test_an_outstanding_issue_that_is_held_in_another_form_is_not_claimed(load, everything, held):
    files = folder(item("2", 2, came=False), held)
    assert "is not claimed" in warnings(load("aleph", files))
    assert not [piece for one in Subscription.objects.all() for piece in late(one)]
    before = everything()
    load("aleph", files)
    assert everything() == before


def test_two_copies_share_an_issue_however_it_is_written(load):
    load("aleph", folder(item("03", 3), item("3", 3, copy=2)))
    assert Issue.objects.count() == 1


def test_numbers_that_begin_again_each_year_are_different_issues(load):
    load("aleph", folder(item("3", 3, came=False, volume=""), item("3", 3, volume="").replace("2026", "2025")))
    assert len(late(copy_at("QUAY"))) == 1 and not Issue.objects.exclude(twin=None)


def test_one_number_with_two_dates_is_listed_for_staff_and_not_claimed(load):
    files = folder(item("3", 3, came=False), item("3", 3))
    files["z30.tsv"] = files["z30.tsv"].replace("2026\t20260301\t20260301", "2025\t20251201\t20251201")
    assert "may be one issue" in warnings(load("aleph", files))
    assert not claim_late_pieces().claims


def test_a_copy_that_awaits_the_parts_of_a_double_issue_awaits_the_whole(load, everything):
    files = folder(item("1/2", 1), item("1", 1, came=False, copy=2), item("2", 2, came=False, copy=2))
    load("aleph", files)
    assert late(copy_at("MILL")) == ["v.8:no.1/2"]
    before = everything()
    load("aleph", files)
    assert everything() == before


def test_each_copy_goes_on_from_its_own_last_item(load, everything):
    load("aleph", files := folder(item("4", 4), item("2", 2, copy=2), schedule=True))
    assert late(copy_at("QUAY")) == ["v.8:no.5", "v.8:no.6"]
    assert late(copy_at("MILL")) == ["v.8:no.3", "v.8:no.4", "v.8:no.5", "v.8:no.6"]
    before = everything()
    load("aleph", files)
    assert everything() == before


def test_a_missing_item_is_neither_held_nor_claimed_until_it_is_found(load):
    load("aleph", folder(item("1", 1), item("2", 2, status="MI")))
    assert (statement(copy_at("QUAY")), late(copy_at("QUAY"))) == ("v.8:no.1(2026)", [])
    load("aleph", folder(item("1", 1), item("2", 2)))
    assert statement(copy_at("QUAY")) == "v.8:no.1(2026)-v.8:no.2(2026)"


def test_a_second_import_keeps_what_staff_joined_and_renumbered(load, everything):
    load("aleph", folder(item("1", 1), schedule=True))
    files = folder(item("1", 1), *(item(str(month), month, came=False) for month in (2, 3, 4)), schedule=True)
    assert "pieces" not in load("aleph", files)["created"]
    receive_double(build.piece(copy_at("QUAY"), 2))
    receive_renumbered(build.pieces(copy_at("QUAY"), state="expected")[0], {"a": "9", "b": "1"})
    before = everything()
    load("aleph", files)
    assert everything() == before


def ole(*rows):
    header = "SER_RCPT_HIS_REC_ID,SER_RCV_REC_ID,ENUM_LVL_1,CHRON_LVL_1,CHRON_LVL_2,RCPT_STAT,CLAIM_DATE"
    history = [f"{place},{row},{'2026-04-01' if 'Claimed' in row else ''}" for place, row in enumerate(rows, 1)]
    records = "SER_RCV_REC_ID,BIB_ID,CLAIM,SR_TITLE,COPY_NUM\n1,b-1,Y,Reed beds,1\n2,b-1,Y,Reed beds,2\n"
    return {"ole_ser_rcv_rec.csv": records, "history.csv": "\n".join([header, *history])}


@pytest.mark.parametrize("number", ["08", "7/8", "7-9"])
def test_ole_does_not_claim_again_what_came_under_another_spelling(load, everything, number):
    load("ole", files := ole("1,8,2026,,Claimed", f"1,{number},2026,,Received"))
    assert not late(Subscription.objects.get(copy="1"))
    before = everything()
    load("ole", files)
    assert everything() == before


def test_ole_months_without_captions_are_different_issues(load):
    load("ole", ole("1,,2026,Jan,Received", "1,,2026,Feb,Claimed", "2,,2026,Feb,Received"))
    assert (late(Subscription.objects.get(copy="1")), Issue.objects.count()) == (["2026:Feb."], 2)


def test_wide_digits_are_read_and_a_number_that_a_spreadsheet_rewrote_is_named(load):
    result = load("aleph", folder(item("１", 1), item("2.0E+00", 2)))
    assert "2.0E+00" in result["problems"][0]["message"] and Issue.objects.get().levels["b"] == "1"
