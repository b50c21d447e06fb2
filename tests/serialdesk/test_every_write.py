"""Every route that writes is logged, and every edit form notices that someone else has saved."""

import re

import pytest
from django.contrib.auth.models import User
from django.contrib.messages import get_messages
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from acquisitions.models import InvoiceLine
from actionlog.models import LogEntry
from core.forms import RecordForm
from tests import build
from tests.serialdesk.filling import as_shown, filled_in, text_boxes
from tests.serialdesk.routes import every_route, one_of_everything
from tests.serialdesk.ways_to_write import WAYS

_WORKED_OUT = "It only stores what it has worked out from records."
UNLOGGED = {
    **dict.fromkeys(("pull_list", "pull_list_pdf", "ready_to_bind", "statistics", "statistics_count"), _WORKED_OUT),
    "login": "It counts wrong passwords. A lock-out is logged.",
    "language": "It only notes how one person likes to read.",
    "labels_clear": "It only notes that labels were printed.",
    "import_job": "It asks for a new preview, which is rolled back.",
    "import_confirm": "It starts the import, which logs what it changes.",
    "nightly_now": "It notes when it ran. Each claim or reminder that it makes is logged.",
}
CHANGES_NO_RECORD = """api-schema api-docs logout public_list public_arrivals public_feed test_mail long_run desk_location public_holdings public_holdings_json health issue_range_preview
    pattern_preview pattern_learn subscription_start_preview letter_format_preview claims_preview
    order_claims_preview import_readers import_memberships import_orders import_subscriptions import_marc
    import_vendors import_edi import_aleph import_ole"""
TRIED_ELSEWHERE = {"backup": "test_keeping.py", "first_start": "test_accounts.py"}


def form_at(client, url, **opening):
    response = client.post(url, {"open": "1", **opening}) if opening else client.get(url, follow=True)
    context = response.context if response.status_code == 200 else None
    return context["form"] if context and "form" in context else None


def is_a_form_page(client, url):
    response = client.get(url)
    templates = [template.name for template in response.templates]
    return response.status_code != 200 or "core/form.html" in templates


def tables_written(queries):
    found = (
        re.search(r'^(?:\d+ times: )?(?:INSERT.*? INTO|UPDATE|DELETE FROM) "?(\w+)', one["sql"]) for one in queries
    )
    return {match[1] for match in found if match} - {"django_session"}


def write_through(client, name, url):
    """The tables that it wrote to, whether it added to the log, and what the page said."""
    values = WAYS.get(name, dict)()
    url = reverse(name, args=values.pop("at")) if "at" in values else url
    url += values.pop("query", "")
    if name == "password_reset_confirm":
        url = client.get(url).url
    is_bulk = "ids" in values and client.get(url).status_code == 409
    form = form_at(client, url, ids=values["ids"]) if is_bulk else form_at(client, url)
    data = filled_in(form) if form else {}
    if isinstance(form, RecordForm) and form.instance.pk and not values:
        data[edited_box(form)] = "Changed"
    entries = LogEntry.objects.count()
    with CaptureQueriesContext(connection) as queries:
        response = client.post(url, data | values)
    return tables_written(queries), LogEntry.objects.count() > entries, objection_in(response)


def objection_in(response):
    form = response.context["form"] if response.context and "form" in response.context else None
    return form.errors.as_text() if form else [str(message) for message in get_messages(response.wsgi_request)]


def edited_box(form):
    names = [name for name in text_boxes(form) if name in form.stored_values() and not form.fields[name].disabled]
    return "name" if "name" in names else max(names, key=lambda name: form.fields[name].max_length or 0)


def test_every_route_that_writes_is_logged_or_says_why_not(library, smtp):
    admin = build.user("admin", "administrator")
    faults = {}
    for name, url, _roles, _kind in every_route(one_of_everything()):
        if name in TRIED_ELSEWHERE:
            continue
        with transaction.atomic():
            client = Client()
            client.force_login(admin)
            should_write = is_a_form_page(client, url) and name not in CHANGES_NO_RECORD.split()
            tables, logged, objection = write_through(client, name, url)
            transaction.set_rollback(True)
        if not tables and not logged and (should_write or name in WAYS):
            faults[name] = f"wrote nothing, so give it a way to write: {objection}"
        elif tables and logged == (name in UNLOGGED):
            faults[name] = f"wrote to {tables}; logged: {logged}"
    assert not faults, "\n".join(f"{name} {fault}" for name, fault in faults.items())


def test_every_edit_form_tells_the_second_of_two_editors(staff):
    faults = []
    edits = [(name, url) for name, url, _roles, _kind in every_route(one_of_everything())]
    edits = [(name, url) for name, url in edits if name.endswith("_edit") or name in ("library", "reader_mails")]
    for name, url in edits:
        if name == "subscriptions_edit":  # which sets only the fields that are ticked
            continue
        with transaction.atomic():
            staff.force_login(User.objects.get(username="admin"))
            opened = form_at(staff, url)
            theirs = {"staff_edit": {"username": "bea"}, "rate_edit": {"rate": 2}}.get(name)
            theirs = theirs or {edited_box(opened): "Theirs"}
            saved = staff.post(url, as_shown(opened) | theirs)
            told = staff.post(url, as_shown(opened))
            if saved.status_code != 302 or "Someone else saved" not in told.text:
                faults.append(name)
            transaction.set_rollback(True)
    assert faults == [] and len(edits) > 15


@pytest.mark.parametrize("theirs", [{"lines-0-amount": 4}, {"lines-0-DELETE": "on"}])
def test_an_invoices_lines_are_not_overwritten(staff, theirs):
    url = reverse("invoice_edit", args=one_of_everything()["invoice"])
    opened = as_shown(form_at(staff, url))
    staff.post(url, opened | theirs)
    stored = list(InvoiceLine.objects.values_list("amount", flat=True))
    told = staff.post(url, opened | {"note": "Mine"})
    assert "Someone else saved" in told.text
    assert staff.post(url, as_shown(told.context["form"])).status_code == 302
    assert list(InvoiceLine.objects.values_list("amount", flat=True)) == stored != [5]


def test_withdrawn_rights_do_not_come_back(staff):
    bea = build.user("bea", "claims", "acquisitions")
    url = reverse("staff_edit", args=[bea.pk])
    opened = as_shown(form_at(staff, url))
    staff.post(url, opened | {"roles": ["claims"], "branches": [build.branch().pk]})
    told = staff.post(url, opened | {"email": "new@library.example"})
    staff.post(url, as_shown(told.context["form"]))
    bea = User.objects.get(pk=bea.pk)
    assert (bea.email, bea.staff.roles, bea.staff.branches.count()) == ("new@library.example", ["claims"], 1)


def test_a_pattern_tells_the_second_of_two_editors(staff):
    url = reverse("pattern", args=[build.subscription().title_id, "main"])
    opened = as_shown(form_at(staff, url))
    assert staff.post(url, opened | {"caption2": "Heft"}).status_code == 302
    assert "Someone else saved this pattern" in staff.post(url, opened).text


def test_no_route_fails_on_a_huge_number(library):
    admin = build.user("admin", "administrator")
    names = "ids holder step read first last reader routing_list member piece claim colleague do"
    faults = []
    for name, url, _roles, _kind in every_route(one_of_everything()):
        if name in TRIED_ELSEWHERE:
            continue
        with transaction.atomic():
            client = Client(raise_request_exception=False)
            client.force_login(admin)
            form = form_at(client, url)
            fields = as_shown(form) if form else {}
            keys = [key for key, value in fields.items() if str(value).isdigit() and "FORMS" not in key]
            huge = dict.fromkeys([*names.split(), *keys, *(form.fields if form else ())], 10**20)
            if client.post(url, fields | huge).status_code == 500:
                faults.append(name)
            transaction.set_rollback(True)
    assert faults == []
