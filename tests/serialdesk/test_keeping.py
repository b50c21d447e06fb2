"""Data survives killed processes, backups and upgrades."""

import json
import re
import sqlite3
import threading
from contextlib import closing, suppress
from datetime import date, timedelta
from http.client import HTTPException

import pytest

from tests.exchange.files import SUBSCRIPTIONS
from tests.processes import Visitor, manage, serving
from tests.serialdesk.libraries import rows

pytestmark = pytest.mark.process


def test_a_run_killed_midway_leaves_no_claim_without_its_letter_and_entry(tmp_path, new_database):
    data, database = tmp_path / "data", new_database()
    last_year = date.today() - timedelta(365)  # a process of its own keeps the real clock
    (tmp_path / "in.csv").write_text(f"title,vendor,frequency,number,last_date\nMoths,Kestrel,monthly,1,{last_year}\n")
    manage(data, "import_subscriptions", "in.csv", **database)
    code = "import os; from serials.services.claims import claim_late_pieces; claim_late_pieces(deliver=lambda letters: os._exit(9))"
    assert manage(data, "shell", "-c", code, **database).returncode == 9
    assert rows(data, "claims", **database) == rows(data, "letters", **database) == []
    made = json.loads(manage(data, "print_claim_letters", "--json", **database).stdout)["claims"]
    assert {claim["sequence"] for claim in made} == {1}
    assert len(made) == sum(row["type"] == "31" for row in rows(data, "log", **database))


def test_killing_the_server_loses_no_confirmed_receipt_and_its_backup_restores(tmp_path, new_database):
    data, database, other = tmp_path / "data", new_database(), new_database()
    password = json.loads(manage(data, "demo", "--json", **database).stdout)["password"]
    waiting = [row["id"] for row in rows(data, "pieces", **database) if row["state"] == "expected"]
    confirmed, busy = set(), threading.Event()
    with serving(data, **database) as server:
        visitor = Visitor(server.url, "demo", password)

        def receive():
            with suppress(OSError, HTTPException):
                for key in waiting:
                    assert b"Undo" in visitor.post(f"/issues/{key}/receive/", acknowledged=1)
                    confirmed.add(key)
                    busy.set()

        (thread := threading.Thread(target=receive)).start()
        assert busy.wait(60)
        before_backup = set(confirmed)
        (tmp_path / "backup").write_bytes(visitor.post("/setup/upkeep/backup/"))
        assert json.loads(visitor.get("/health/"))["status"] == "ok"
        server.kill()
        thread.join()
    assert confirmed <= {row["id"] for row in rows(data, "pieces", **database) if row["state"] == "received"}
    assert "A backup was downloaded." in [row["system_note"] for row in rows(data, "log", **database)]
    assert manage(tmp_path / "copy", "restore", "backup", **other).returncode == 0
    assert before_backup <= {
        row["id"] for row in rows(tmp_path / "copy", "pieces", **other) if row["state"] == "received"
    }


def test_a_sqlite_library_moves_into_the_other_database_and_goes_on(tmp_path, new_database):
    old, new, database = tmp_path / "old", tmp_path / "new", new_database()
    (tmp_path / "in.csv").write_text(SUBSCRIPTIONS)
    manage(old, "demo")
    manage(old, "backup", "backup")
    manage(new, "import_subscriptions", "in.csv", **database)
    assert "--replace" in manage(new, "restore", "backup", **database).stderr
    assert "not a usable" in manage(new, "restore", "in.csv", "--replace", **database).stderr
    assert "What was here is in" in manage(new, "restore", "backup", "--replace", **database).stdout
    for name in ("pieces", "log", "invoices"):
        assert rows(new, name, **database) == rows(old, name) != []
    assert manage(new, "import_subscriptions", "in.csv", **database).returncode == 0


def test_sqlite_is_backed_up_before_an_upgrade_and_a_newer_database_is_refused(tmp_path):
    data = tmp_path / "data"
    manage(data, "migrate")
    manage(data, "migrate", "core", "0001")
    assert re.search("Backed up before upgrading: .*before-upgrade", manage(data, "export", "titles").stderr)
    with closing(sqlite3.connect(data / "serialdesk.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('core', '0999_later', '2030-01-01')"
        )
    assert "newer Serialdesk" in manage(data, "export", "titles").stderr


def test_two_servers_on_one_database_behave_as_one(tmp_path, new_database):
    shared = new_database() or {"DATABASE_URL": f"sqlite:///{tmp_path}/one.sqlite3"}
    shared["SERIALDESK_SECRET_KEY"] = "the same on both servers, and long enough to be a key"
    password = json.loads(manage(tmp_path / "a", "demo", "--json", **shared).stdout)["password"]
    key = next(row["id"] for row in rows(tmp_path / "a", "pieces", **shared) if row["state"] == "expected")
    with serving(tmp_path / "a", **shared) as first, serving(tmp_path / "b", **shared) as second:
        visitor = Visitor(first.url, "demo", password)
        undo = re.search(rb"/check-in/undo/\d+/", visitor.post(f"/issues/{key}/receive/", acknowledged=1))[0]
        visitor.url = second.url
        assert b"Undone: Received" in visitor.post(undo.decode())
