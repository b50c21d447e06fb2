"""A copy starts after the whole of its last issue or bound volume."""

import pytest
from django.db import transaction

from serials.models import Subscription
from serials.services.oddities import receive_renumbered, receive_typed
from tests import build
from tests.exchange.shelves import copy_at, late, of_v8
from tests.exchange.test_same_issue import Z30, folder, item, table

JOINED = {"a": "8", "b": "8/10", "i": "2026", "j": "08/10"}
HEADER = "title,vendor,branch,frequency,last_volume,last_number,last_date\n"


def read_back(settled, other, work):
    with transaction.atomic():
        rows = f"Reed,K,Main,monthly,8,7,2026-07-01\nReed,K,{other},monthly,8,6,2026-06-01\n"
        settled("subscriptions", HEADER + rows)
        work(copy_at("Main"))
        header, *rows = build.command("export", "subscriptions").splitlines()
        transaction.set_rollback(True)
    settled("subscriptions", "\n".join([header, *sorted(rows, key=lambda row: ("Main" in row) == (other < "Main"))]))


@pytest.mark.parametrize("other", ["Annex", "Quay"])
def test_a_joined_last_issue_reads_back(settled, other):
    read_back(settled, other, lambda main: receive_typed(main, "main", JOINED))
    assert late(copy_at("Main")) == of_v8(11, 12)
    assert late(copy_at(other))[0] == "v.8:no.7"


@pytest.mark.parametrize("other", ["Annex", "Quay"])
def test_a_renumbered_last_issue_reads_back(settled, other):
    read_back(settled, other, lambda main: receive_renumbered(build.piece(main, 1), {"a": "9", "b": "1"}))
    later = [f"v.9:no.{number}" for number in range(2, 6)]
    assert (late(copy_at("Main")), late(copy_at(other))) == (later, ["v.8:no.7", "v.9:no.1", *later])


def test_one_copy_number_in_two_locations_is_two_subscriptions(settled):
    rows = "title,branch,copy,unbound_location,earlier_holdings\nReed,Main,1,Stacks,v.1-5\nReed,Main,1,Hall,v.6-\n"
    settled("subscriptions", rows)
    settled("subscriptions", build.command("export", "subscriptions"))
    found = Subscription.objects.order_by("pk").values_list("unbound_location", "earlier_holdings")
    assert list(found) == [("Stacks", "v.1-5"), ("Hall", "v.6-")]


def aleph(*items):
    """Each item ends in its CHRONOLOGICAL_J."""
    rows = [f"000000001{place:06}|{text}" for place, text in enumerate(items, 1)]
    header = Z30 + "|ITEM_PROCESS_STATUS|SUB_LIBRARY|CHRONOLOGICAL_J"
    return folder(schedule=True) | {"z30.tsv": table("Z30", header, *rows)}


def test_aleph_goes_on_after_both_months_of_a_double_issue(settled):
    settled("aleph", aleph(item(8, 8) + "|08", item("9/10", 9) + "|09/10"))
    assert str(build.pieces(copy_at("QUAY"), state="expected")[0]) == "v.8:no.11 (2026:Nov.)"


@pytest.mark.parametrize(("month", "months"), [(0, ""), (3, ""), (3, "03-10"), (0, "03-10")])
def test_aleph_goes_on_after_a_bound_run(settled, month, months):
    bound = item("3-10", month, material="ISSBD") + f"|{months}"
    settled("aleph", aleph(item(2, 2) + "|02", bound, item(11, 11, copy=2) + "|11"))
    assert (late(copy_at("QUAY")), late(copy_at("MILL"))) == (of_v8(11, 12), of_v8(12))
