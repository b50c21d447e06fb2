import re

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import is_valid_path

from core.listings import EXPORTS
from serials.models import Piece, Subscription
from serials.services.claims import claim_late_pieces
from tests import build
from tests.serialdesk.routes import API_ROUTES, OF_A_BRANCH, every_route, one_of_everything, route_names


@pytest.fixture
def routes(library):
    return list(every_route(one_of_everything()))


def signed_in(user):
    client = Client()
    client.force_login(user) if user else None
    return client


def tried(client, method, url, data=None):
    cookies = {name: cookie.value for name, cookie in client.cookies.items()}
    with transaction.atomic():
        response = getattr(client, method)(url, data)
        response.body = b"".join(response.streaming_content) if response.streaming else response.content
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.load(cookies)
    return response


def test_every_route_is_known(routes):
    assert sorted(route_names()) == sorted([*(name for name, *_rest in routes), *API_ROUTES])


@pytest.mark.parametrize("role", ["nobody", "read", "receiving", "claims", "acquisitions", "administrator"])
def test_every_url_as_every_role(routes, role):
    client, wrong = signed_in(role != "nobody" and build.user("visitor", role)), []
    for name, url, roles, _kind in routes:
        allowed = role == "administrator" or role in roles or roles == ["nobody"]
        # A backup needs a transaction of its own; test_keeping.py downloads one.
        for method in ("get",) if name == "backup" and allowed else ("get", "post"):
            response = tried(client, method, url)
            refused = response.status_code == 403 or response.get("Location", "").startswith("/login/?next=")
            wrong += [(name, method, response.status_code)] * (refused == allowed)
    assert wrong == []


def test_another_branchs_records_can_be_neither_seen_nor_changed(routes):
    outsider = signed_in(
        build.user("outsider", "receiving", "claims", "acquisitions", branches=[build.branch("Annexe")])
    )
    leaks = []
    for name, url, _roles, kind in routes:
        if kind in OF_A_BRANCH:
            leaks += [name] * (tried(outsider, "get", url).status_code not in (404, 405))
            with transaction.atomic():
                said = outsider.post(url, follow=True)
                leaks += [name] * (said.status_code != 404 and "belongs to another branch" not in said.text)
                transaction.set_rollback(True)
        elif not kind and name not in ("titles", "search", "backup"):
            for query in ({}, {"export": "csv"}, {"q": "estuary"}):
                leaks += [name] * (b"Estuary Science" in tried(outsider, "get", url, query).body and name != "log")
    assert leaks == []
    assert (
        b"copy 1"
        not in tried(outsider, "get", "/log/").body + tried(outsider, "get", "/search/", {"q": "estuary"}).body
    )


def test_bulk_actions_and_forms_keep_to_the_branch(library):
    theirs, ours = build.subscription(), build.subscription("Ours", branch=build.branch("Annexe"))
    client = signed_in(build.user("outsider", "receiving", "claims", branches=[ours.branch]))
    client.post("/subscriptions/end/", {"ids": theirs.pk, "status": "cancelled", "end_date": "2026-01-01"})
    url = f"/subscriptions/{ours.pk}/edit/"
    for branch in (theirs.branch_id, ""):
        client.post(url, build.form_data(client.get(url).context["form"], branch=branch))
    client.post("/claims/send/", {"ids": list(Piece.objects.values_list("pk", flat=True))})
    assert list(Subscription.objects.order_by("pk").values_list("status", "branch__name")) == [
        ("active", "Main"),
        ("active", "Annexe"),
    ]
    assert {claim["title"] for claim in claim_late_pieces().claims} == {"Estuary Science"}


def test_every_list_sorts_exports_and_survives_odd_filters(staff, routes):
    lists = 0
    for _name, url, _roles, kind in routes:
        context = {} if kind else tried(staff, "get", url).context or {}
        if "listing" in context:
            lists += 1
            sorts = [
                {"sort": sign + column.name}
                for column in context["table"].columns
                if column.orderable
                for sign in ("", "-")
            ]
            odd = (
                [dict.fromkeys(context["listing"].filters.form.fields, value) for value in ("9" * 30, "²'%", "1")]
                if context["listing"].filters
                else []
            )
            for query in [
                *sorts,
                *odd,
                {"export": "csv"},
                {"export": "xlsx"},
                {"page": "99999999999999", "sort": "nonsense"},
            ]:
                assert tried(staff, "get", url, query).status_code == 200, (url, query)
    assert lists > len(EXPORTS)


def test_query_counts_do_not_grow_with_the_rows(staff, routes):

    def counts():
        found = {}
        for name, url, _roles, kind in routes:
            if kind in ("", "subscription", "vendor") and not name.startswith("export_"):
                with CaptureQueriesContext(connection) as queries:
                    tried(staff, "get", url)
                found[name] = len(queries)
        return found

    few = counts()
    for name in "ABC":
        one_of_everything(name)
    assert counts() == few


def test_every_link_on_every_page_leads_somewhere(staff, routes):
    broken = set()
    for name, url, _roles, _kind in routes:
        response = tried(staff, "get", url) if name != "backup" else None
        if response and response.get("Content-Type", "").startswith("text/html"):
            links = re.findall(r'<a [^>]*?href="([^"#?]+)', response.text)
            broken |= {(name, link) for link in links if not link.startswith("mailto:") and not is_valid_path(link)}
    assert broken == set()
