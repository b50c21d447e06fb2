import io
import json

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from actionlog.models import LogEntry
from api.models import ApiKey
from tests import build
from tests.api.calling import Program, new_key, program
from tests.serialdesk.routes import OF_A_BRANCH, every_api_route, one_of_everything

METHODS = ("get", "post", "patch", "put", "delete")


def made_by_command(*arguments):
    out = io.StringIO()
    call_command("create_api_key", *arguments, "--json", stdout=out)
    return json.loads(out.getvalue())["key"]


def tried(caller, method, url):
    with transaction.atomic():
        response = caller.call(method, url)
        transaction.set_rollback(True)
    return response


def test_a_key_made_by_command_only_reads_unless_told(library):
    build.user("bea", "receiving")
    reading, writing = Program(made_by_command("bea")), Program(made_by_command("bea", "--write"))
    assert reading.get("titles/").status_code == 200
    assert reading.post("titles/", name="Tide Tables").json() == {"detail": "This key is read-only."}
    assert writing.post("titles/", name="Tide Tables").status_code == 201
    assert made_by_command("bea", "--dry-run") is None and ApiKey.objects.count() == 2
    with pytest.raises(CommandError, match="no user “nobody”"):
        made_by_command("nobody")


def test_a_key_is_shown_once_stored_hashed_and_revocable(staff):
    page = staff.post("/setup/api-keys/add/", {"name": "Kiosk", "user": build.user("bea", "claims").pk})
    secret = page.context["secret"]
    assert secret in page.text and page["Cache-Control"] == "private, no-store"
    stored = [ApiKey.objects.values().get(), *LogEntry.objects.values(), staff.get("/setup/api-keys/").text]
    assert secret[10:] not in str(stored)
    assert Program(secret).get("titles/").status_code == 200
    assert ApiKey.objects.get().last_used
    staff.post("/setup/api-keys/revoke/", {"ids": ApiKey.objects.get().pk})
    assert Program(secret).get("titles/").status_code == 401
    assert "was revoked" in LogEntry.objects.latest("pk").system_note


def test_a_key_stops_with_its_last_day_and_with_its_user(library):
    bea = build.user("bea", "claims")
    lapsing, lasting = Program(new_key(bea)), Program(new_key(bea))
    ApiKey.objects.filter(pk=ApiKey.objects.earliest("pk").pk).update(last_day="2020-01-01")
    assert (lapsing.get("log/").status_code, lasting.get("log/").status_code) == (401, 200)
    bea.is_active = False
    bea.save()
    assert lasting.get("log/").status_code == 401


def test_a_signed_in_browser_is_no_key(staff):
    response = staff.get("/api/v1/titles/")
    assert (response.status_code, response["WWW-Authenticate"]) == (401, 'Bearer realm="Serialdesk"')


def test_wrong_keys_are_throttled_and_right_ones_pass(api):
    answers = [Program(f"sd_{number}é").get("titles/") for number in range(12)]
    assert [answer.status_code for answer in answers] == [401] * 10 + [429] * 2
    assert int(answers[-1]["Retry-After"]) > 0
    assert api.get("titles/").status_code == 200


@pytest.mark.parametrize(
    "role", ["nobody", "read", "receiving", "claims", "acquisitions", "administrator", "read-only key"]
)
def test_every_route_as_every_role(library, role):
    routes = list(every_api_route(one_of_everything()))
    if role == "nobody":
        assert {tried(Program(""), method, url).status_code for _name, url, *_rest in routes for method in METHODS} == {
            401
        }
        return
    caller = program("administrator", writes=False) if role == "read-only key" else program(role)
    wrong = []
    for name, url, roles, _kind in routes:
        read, *written = (tried(caller, method, url).status_code for method in METHODS)
        written = set(written) - {405}
        if roles is None:
            expected = [set()]
        elif role == "administrator" or role in roles:
            expected = [{200}, {201}, {400}, {409}]
        else:
            expected = [{403}]
        if read not in (200, 405) or written not in expected:
            wrong.append((name, read, written))
    assert wrong == []


def test_another_branchs_records_can_be_neither_seen_nor_changed(library):
    routes = list(every_api_route(one_of_everything()))
    outsider = program("receiving", "claims", "acquisitions", branches=[build.branch("Annexe")])
    for name, url, _roles, kind in routes:
        if kind in OF_A_BRANCH:
            assert {tried(outsider, method, url).status_code for method in METHODS} == {404, 405}, name
    for path in ("subscriptions", "pieces", "pieces/late", "claims", "letters", "orders", "routing-lists", "rounds"):
        assert outsider.rows(f"{path}/") == []
    assert [invoice["lines"] for invoice in outsider.rows("invoices/")] == [[]]
    assert {entry["subscription"] for entry in outsider.rows("log/", limit=200)} == {None}


def test_query_counts_do_not_grow_with_the_rows(api):
    lists = [url for name, url, *_rest in every_api_route(one_of_everything()) if name.endswith(("-list", "-late"))]

    def counts():
        found = {}
        for url in lists:
            with CaptureQueriesContext(connection) as queries:
                assert api.rows(url, limit=200), url
            found[url] = len(queries)
        return found

    api.get("titles/")  # which notes the day of use
    few = counts()
    for name in "ABC":
        one_of_everything(name)
    assert counts() == few


def test_reloading_the_new_keys_page_makes_no_second_key(staff):
    sent = {"name": "Kiosk", "user": build.user("bo", "receiving").pk}
    staff.post("/setup/api-keys/add/", sent)
    assert "made already" in staff.post("/setup/api-keys/add/", sent).text
    assert ApiKey.objects.count() == 1
