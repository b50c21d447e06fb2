import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import translation

from core.long_runs import run_in_the_worker
from core.models import LongRun, Staff
from exchange.models import ImportJob
from exchange.tasks import work_on
from tests import build


def language_of(client, url="/login/", browser=""):
    return re.search('<html lang="(.*?)"', client.get(url, headers={"Accept-Language": browser}).text)[1]


@pytest.mark.parametrize(
    ("browser", "setting", "language"),
    [
        ("en-US,en;q=0.9", "en-gb", "en-gb"),
        ("en-US", "de", "en-gb"),
        ("en-GB", "en-us", "en-us"),
        ("nl,fr-CA;q=0.8,en;q=0.5", "en-gb", "fr"),
        ("de;q=0", "en-gb", "en-gb"),
        ("de", "de-ch", "de-ch"),
        ("nl", "es", "es"),
        ("!;;", "es", "es"),
    ],
)
def test_the_browser_decides_and_then_the_setting(client, library, settings, browser, setting, language):
    settings.LIBRARY_LANGUAGE = setting
    assert language_of(client, browser=browser) == language
    assert translation.get_language() == "en-gb"


def test_a_choice_follows_the_account(staff):
    assert staff.post("/language/", {"language": "es", "next": "/titles/"}).url == "/titles/"
    other_desk = Client()
    other_desk.force_login(Staff.objects.get().user)
    assert language_of(other_desk, "/", "de") == "es"


def test_a_choice_before_signing_in_goes_to_the_account_and_not_to_the_next_person(client, library):
    build.user("bo")
    assert 'value="fr"' in client.get("/login/").text
    client.post("/language/", {"language": "fr"})
    assert language_of(client, browser="de") == "fr"
    client.post("/login/", {"username": "bo", "password": build.PASSWORD})
    assert Staff.objects.get().language == "fr"
    client.post("/logout/")
    assert language_of(client, browser="de") == "de"


def test_bad_choices(staff):
    assert staff.post("/language/", {"language": "xx"}).status_code == 400
    assert staff.post("/language/", {"language": "de", "next": "//elsewhere.example/"}).url == "/"


def test_the_worker_reports_an_import_in_the_persons_language(german, django_capture_on_commit_callbacks):
    file = SimpleUploadedFile("in.csv", b"title,issn\nAtlas,\nBad,1234-5678\n")
    with django_capture_on_commit_callbacks() as waiting:
        german.post("/import/subscriptions/", {"file": file})
    job = ImportJob.objects.get()
    assert waiting[0].args == (job.pk, "de")
    work_on.call(*waiting[0].args)
    page = german.get(job.get_absolute_url()).text
    assert "‹The ISSN “1234-5678” fails its check digit" in page and "‹titles›" in page


def test_the_worker_reports_a_long_run_in_the_persons_language(german):
    run = LongRun.objects.create(name="Nightly", user=Staff.objects.get().user, leads_to="/")
    actor = {"name": "admin", "workstation": "", "branch_ids": None, "language": "de"}
    run_in_the_worker.call(run.pk, "serialdesk.views.nightly_in_the_worker", [], actor)
    assert "‹Issues predicted" in LongRun.objects.get().report
