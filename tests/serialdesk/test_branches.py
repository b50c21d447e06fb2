"""Records that have no branch of their own, and those that move."""

import pytest

from acquisitions.models import Letter, Order, Vendor
from acquisitions.services.order_claims import claim_order
from actionlog.services.messages import add_note
from core.checks import check_branch_paths
from serials.services.subscriptions import save_subscriptions
from tests import build
from tests.build import day


@pytest.fixture
def main_staff(client, library):
    client.force_login(build.user("mia", "acquisitions", "claims", branches=[build.branch()]))
    return client


def test_an_order_with_no_branch_belongs_to_those_of_its_subscriptions(main_staff):
    order = build.order(kind="standing", order_date=day("2026-01-01"))
    build.subscription(title=order.title, order=order, branch=build.branch("Science"))
    claim_order(order.pk)
    assert main_staff.post(f"/orders/{order.pk}/status/", {"status": "LC"}).status_code == 404
    assert str(order) not in main_staff.get("/orders/").text + main_staff.get("/log/").text
    assert main_staff.get(Letter.objects.get().get_absolute_url()).status_code == 404


def test_an_order_for_two_branches_is_not_cancelled_by_one(main_staff):
    order = build.order(kind="serial")
    for name in ("Main", "Science"):
        build.subscription(title=order.title, order=order, branch=build.branch(name))
    assert (
        "also for another branch" in main_staff.post(f"/orders/{order.pk}/status/", {"status": "LC"}, follow=True).text
    )
    url = f"/orders/{order.pk}/edit/"
    main_staff.post(url, build.form_data(main_staff.get(url).context["form"], branch=build.branch().pk))
    assert Order.objects.values_list("status", "branch").get() == ("SV", None)


def test_a_new_order_is_for_the_users_branch(main_staff):
    assert main_staff.get("/orders/add/").context["form"]["branch"].value() == build.branch().pk


def test_history_and_messages_follow_a_subscription_that_moves(main_staff, later):
    one = build.subscription(branch=build.branch("Science"))
    add_note(one, "Ask the binder", day("2026-06-16"))
    later(1)
    assert "Ask the binder" not in main_staff.get("/messages/").text
    one.branch = build.branch()
    save_subscriptions([one])
    assert "Ask the binder" in main_staff.get("/messages/").text


def test_a_model_must_name_its_way_to_a_branch(monkeypatch):
    assert check_branch_paths() == []
    monkeypatch.delattr(Vendor, "branch_path")
    assert [error.obj for error in check_branch_paths()] == [Vendor]
