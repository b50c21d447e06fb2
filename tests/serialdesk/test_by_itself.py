"""What the server does with no timer, what it warns of, and how it stops."""

import json
import shutil
import signal
import sqlite3
import threading
import time
from collections import namedtuple
from contextlib import closing
from datetime import timedelta
from urllib.request import ProxyHandler, build_opener

import pytest
from django.utils import timezone

from core.models import Upkeep
from serialdesk import upkeep
from tests import build
from tests.processes import Visitor, manage, serving
from tests.serialdesk.libraries import eventually, names_in, rows, small_library

MAKE_ADA = (
    f"from django.contrib.auth.models import User; User.objects.create_superuser('ada', password='{build.PASSWORD}')"
)


def health(server):
    with build_opener(ProxyHandler({})).open(f"{server.url}/health/", timeout=60) as answer:
        return json.load(answer)


@pytest.fixture
def backups(settings, tmp_path, live_library):
    settings.BACKUPS = tmp_path / "backups"
    settings.BACKUPS_KEPT = 2
    build.title()
    return settings.BACKUPS


def test_each_is_done_once_a_day_and_only_our_own_backups_are_removed(backups, later):
    backups.mkdir()
    others = [
        backups / name
        for name in ("serialdesk-20200101-000000-manual.sqlite3", "serialdesk-20200101-000000-daily-00000000.sqlite3")
    ]
    for path in others:
        path.touch()
    for days in (0, 1, 40):
        later(days)
        assert upkeep.do_what_is_due() == {"backup": True, "nightly": True}
        assert upkeep.do_what_is_due() == {"backup": False, "nightly": False}
    assert [path.name[11:19] for path in sorted(backups.iterdir())] == ["20200101", "20200101", "20260616", "20260726"]


def test_what_a_timer_has_done_is_not_done_again(backups):
    build.command("backup")
    build.command("nightly")
    assert upkeep.do_what_is_due() == {"backup": False, "nightly": False}


def test_a_failed_backup_is_shown_and_tried_again_after_an_hour(backups, client, later):
    client.force_login(build.user("bea", "read"))
    backups.touch()
    assert upkeep.do_what_is_due() == {"backup": False, "nightly": True}
    assert client.get("/health/").json()["warnings"] == ["backup_failed"]
    assert "The last backup failed" in client.get("/").text
    backups.unlink()
    assert not upkeep.do_what_is_due()["backup"]
    later(0.05)
    assert upkeep.do_what_is_due()["backup"] and client.get("/health/").json()["warnings"] == []


def test_an_old_backup_a_full_disk_and_a_dead_worker_are_shown(staff, monkeypatch):
    Upkeep.note(backup_made=timezone.now() - timedelta(3), worker_seen=timezone.now() - timedelta(minutes=5))
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: namedtuple("Usage", "free")(5_000_000))
    assert staff.get("/health/").json()["warnings"] == ["backup_old", "disk_nearly_full", "worker_dead"]
    home = staff.get("/").text
    assert all(words in home for words in ("is from 12 Jun 2026", "4 MB are free", "The worker has stopped"))


def test_a_test_mail(staff, smtp):
    assert (
        "has taken a test mail" in staff.post("/setup/upkeep/test-mail/", {"to": "a@library.example"}, follow=True).text
    )
    smtp.refuse = True
    assert (
        "550 No such mailbox" in staff.post("/setup/upkeep/test-mail/", {"to": "a@library.example"}, follow=True).text
    )
    assert [mail["To"] for mail in smtp.messages] == ["a@library.example"]


@pytest.mark.process
def test_two_servers_make_one_backup_that_restores(tmp_path, new_database):
    database = new_database()
    data = small_library(tmp_path, **database)
    with serving(data, **database) as first, serving(data, **database):
        eventually(lambda: health(first)["nightly_ran"])
    (backup,) = (data / "backups").iterdir()
    manage(tmp_path / "copy", "restore", backup)
    assert names_in(tmp_path / "copy") == ["Moths"]


@pytest.mark.process
def test_the_worker_shares_a_relative_data_folder(tmp_path):
    small_library(tmp_path)
    with serving(tmp_path / "x", SERIALDESK_DATA="data") as server:
        eventually(lambda: health(server)["nightly_ran"])


@pytest.mark.process
def test_the_server_finishes_the_mail_in_hand_when_it_is_stopped(tmp_path, smtp, settings):
    data = small_library(tmp_path)
    (tmp_path / "vendors.csv").write_text("name,email,channel\nKestrel,claims@kestrel.example,email\n")
    manage(data, "import_vendors", "vendors.csv")
    manage(data, "shell", "-c", "from serials.services.claim_run import run_claims; run_claims()")
    smtp.go_on.clear()
    with serving(data, EMAIL_URL=f"smtp://127.0.0.1:{settings.EMAIL_PORT}") as server:
        eventually(lambda: smtp.messages)
        server.send_signal(signal.SIGTERM)
        time.sleep(1.5)
        smtp.go_on.set()
        assert server.wait(60) == 0
    assert [row["state"] for row in rows(data, "letters")] == ["sent"]


@pytest.mark.process
def test_pages_are_answered_while_more_receipts_wait_than_there_are_threads(tmp_path):
    data = small_library(tmp_path)
    manage(data, "shell", "-c", MAKE_ADA)
    keys = [row["id"] for row in rows(data, "pieces") if row["state"] == "expected"][:4]
    with serving(data, "--threads", "2") as server, closing(sqlite3.connect(data / "serialdesk.sqlite3", 60)) as job:
        visitor = Visitor(server.url, "ada", build.PASSWORD)
        job.execute("BEGIN IMMEDIATE")
        desks = [threading.Thread(target=visitor.post, args=[f"/issues/{key}/receive/"]) for key in keys]
        for desk in desks:
            desk.start()
        time.sleep(1)
        assert health(server)["status"] == "ok" and b"Moths" in visitor.get("/subscriptions/")
        assert all(desk.is_alive() for desk in desks)
        job.rollback()
        for desk in desks:
            desk.join()
