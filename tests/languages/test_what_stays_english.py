"""Whatever a person does in German, what is stored, exported or printed by a command is English."""

import io
import re

from django.apps import apps
from django.db import transaction
from django.test import Client
from openpyxl import load_workbook

from actionlog.models import LogEntry
from core.models import Staff
from core.phrases import said
from tests import build
from tests.processes import manage
from tests.pseudo import MARK
from tests.serialdesk.routes import every_route, one_of_everything
from tests.serialdesk.test_every_write import TRIED_ELSEWHERE, write_through

# These report to the one person who started the work.
OWN_REPORTS = {"LongRun", "ImportJob", "Session"}
FOR_PEOPLE = {"public_feed", "shelf_check", "pull_list_pdf", "slips"}


def stored_translations():
    for model in apps.get_models():
        if model.__name__ not in OWN_REPORTS:
            for row in model._base_manager.values():
                yield from (f"{model.__name__}.{name}: {value}" for name, value in row.items() if MARK in str(value))


def test_no_route_stores_a_translation(library, smtp, pseudo):
    admin = build.user("admin", "administrator")
    Staff.objects.filter(user=admin).update(language="de")
    faults = set()
    for name, url, _roles, _kind in every_route(one_of_everything()):
        if name in TRIED_ELSEWHERE:
            continue
        with transaction.atomic():
            client = Client()
            client.force_login(admin)
            write_through(client, name, url)
            faults |= {f"{name} {found[:300]}" for found in stored_translations()}
            for entry in LogEntry.objects.exclude(system_note=""):
                assert said(entry.recipe) == entry.system_note
            transaction.set_rollback(True)
    assert not faults, "\n".join(sorted(faults))


def test_no_page_has_a_german_number_in_an_attribute_and_no_export_is_translated(german):
    faults = []
    for name, url, _roles, _kind in every_route(one_of_everything()):
        if name in TRIED_ELSEWHERE:
            continue
        response = german.get(url)
        if "text/html" not in response.get("Content-Type", ""):
            if name not in FOR_PEOPLE and MARK.encode() in response.getvalue():
                faults.append(name)
            continue
        attributes = r' (?:x|y|y1|y2|width|height|value|min|max|step|transform)="[a-z(]*-?\d+,\d+\)?"'
        faults += [(name, found) for found in re.findall(attributes, response.text) if "value" not in found]
        for box in re.findall(r'<input[^>]*type="(?:date|number)"[^>]*>', response.text):
            faults += [(name, box)] if re.search(r'(value|min|max)="[^"]*(,|\.\d+\.|[a-z])', box) else []
        for query in re.findall(r'href="([^"]*=(?:csv|xlsx))"', response.text):
            file = german.get(url + query.replace("&amp;", "&")).getvalue()
            text = str(list(load_workbook(io.BytesIO(file)).active.values)) if "xlsx" in query else file.decode()
            faults += [(name, query)] if MARK in text else []
    assert faults == []


def test_a_command_is_english_in_a_german_library(tmp_path):
    (tmp_path / "in.csv").write_text("title,issn\nAtlas,\nBad,1234-5678\n")
    printed = manage(tmp_path / "data", "import_subscriptions", "in.csv", SERIALDESK_LANGUAGE="de").stdout
    assert "fails its check digit" in printed and "Created: titles 1, subscriptions 1." in printed
