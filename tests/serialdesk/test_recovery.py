"""The bad day: damaged files, wrong settings and second starts, with real processes."""

import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import pytest
from django.db import OperationalError, connection

from serialdesk.mail_url import read_mail_url
from tests.processes import Visitor, manage, serving
from tests.serialdesk.libraries import names_in, rows, small_library

pytestmark = pytest.mark.process


def zeroed(path):
    path.write_bytes(bytes(path.stat().st_size))


def cut_short(path):
    os.truncate(path, path.stat().st_size // 3)


def emptied(path):
    os.truncate(path, 0)


@pytest.mark.parametrize("damage", [zeroed, cut_short, emptied])
def test_a_damaged_database_says_how_to_restore_and_is_restored(tmp_path, damage):
    data = small_library(tmp_path)
    manage(data, "backup")
    (backup,) = (data / "backups").iterdir()
    damage(data / "serialdesk.sqlite3")
    for command in (["export", "titles"], ["backup"]):
        refused = manage(data, *command)
        assert f"restore --replace {backup}" in refused.stderr and "Traceback" not in refused.stderr
    assert manage(data, "restore", backup, "--replace").returncode == 0
    assert names_in(data) == ["Moths"]
    assert damage is emptied or list(data.glob("unusable-*"))


def test_a_newer_database_is_moved_aside(tmp_path, new_database):
    database = new_database()
    data = small_library(tmp_path, **database)
    manage(data, "backup", "copy", **database)
    code = "from django.db.migrations.recorder import *; from django.db import connection as c; MigrationRecorder(c).record_applied('core', '0999_later')"
    manage(data, "shell", "-c", code, **database)
    assert "--replace" in manage(data, "restore", "copy", **database).stderr
    assert "unusable" in manage(data, "restore", "copy", "--replace", **database).stdout
    assert names_in(data, **database) == ["Moths"]


def test_a_backup_that_could_not_be_restored_is_not_written(tmp_path):
    data = small_library(tmp_path)
    with closing(sqlite3.connect(data / "serialdesk.sqlite3")) as database:
        (page,) = database.execute("SELECT rootpage FROM sqlite_master WHERE name = 'serials_piece'").fetchone()
        (size,) = database.execute("PRAGMA page_size").fetchone()
    with (data / "serialdesk.sqlite3").open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    result = manage(data, "backup", "copy")
    assert result.returncode == 1 and "No backup was written" in result.stderr and not (tmp_path / "copy").exists()


def test_two_imports_at_once_take_turns(tmp_path, new_database):
    database = new_database()
    data = small_library(tmp_path, **database)
    (tmp_path / "many.csv").write_text("title\n" + "".join(f"Journal {number}\n" for number in range(600)))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: manage(data, "import_subscriptions", "many.csv", **database), range(2)))
    assert len(names_in(data, **database)) == 601


def test_commands_read_the_settings_file_and_name_their_database(tmp_path):
    (tmp_path / "settings").write_text(f"SERIALDESK_DATA={tmp_path}/real\n")
    named = {"SERIALDESK_SETTINGS": "settings", "SERIALDESK_DATA": None}
    database = tmp_path / "real" / "serialdesk.sqlite3"
    assert f"There was no library in {database}" in manage(tmp_path / "x", "nightly", **named).stderr
    assert manage(tmp_path / "x", "nightly", **named).stderr == f"Database: {database}\n"
    assert "cannot be read" in manage(tmp_path / "x", "nightly", SERIALDESK_SETTINGS="absent").stderr


def test_a_second_demo_leaves_the_first_alone(tmp_path):
    with serving(tmp_path / "data", "--demo") as first:
        inode = (tmp_path / "data/demo/serialdesk.sqlite3").stat().st_ino
        with serving(tmp_path / "data", "--demo") as second:
            assert "demo-2" in second.said
        assert (tmp_path / "data/demo/serialdesk.sqlite3").stat().st_ino == inode
        assert b"Check in" in Visitor(first.url, "demo", first.said.split("Password: ")[1].split()[0]).get("/")


def test_a_database_that_cannot_hold_accents_is_refused(tmp_path, new_database):
    database = new_database("ENCODING SQL_ASCII TEMPLATE template0 LOCALE 'C'")
    if not database:
        pytest.skip("This is about PostgreSQL.")
    assert "SQL_ASCII" in manage(tmp_path / "data", "export", "titles", **database).stderr


def test_health_says_503_to_someone_with_a_cookie(client, db, monkeypatch):
    def fail(*arguments):
        raise OperationalError

    client.cookies["sessionid"] = "a" * 32
    with connection.execute_wrapper(fail), monkeypatch.context() as patch:
        patch.setattr(connection, "close", lambda: None)  # which would end the test's transaction
        assert client.get("/health/").status_code == 503


@pytest.mark.parametrize(
    ("url", "server"),
    [
        ("smtp://relay", ("relay", 25, "", "", False, False)),
        ("smtp+tls://ada:p#ss/w?rd@x@relay", ("relay", 587, "ada", "p#ss/w?rd@x", True, False)),
        ("smtps://ada%40x:a%23b@relay/", ("relay", 465, "ada@x", "a#b", False, True)),
        ("smtps://relay:587", ("relay", 587, "", "", True, False)),
        ("smtp+ssl://[::1]:2465", ("::1", 2465, "", "", False, True)),
    ],
)
def test_a_mail_servers_address(url, server):
    assert read_mail_url(url) == server


@pytest.mark.parametrize("name", ["EMAIL_URL", "DATABASE_URL"])
def test_a_wrong_address_does_not_show_its_password(tmp_path, name):
    result = manage(tmp_path / "data", "check", **{name: "postgres://ada:hush#hush@127.0.0.1:port/x"})
    assert result.returncode == 1 and name in result.stderr and "hush" not in result.stderr


def test_a_database_that_lacks_a_table_is_restored(tmp_path, new_database):
    database = new_database()
    data = small_library(tmp_path, **database)
    manage(data, "backup", "copy", **database)
    code = "from django.db import connection; connection.cursor().execute('DROP TABLE serials_actiondate')"
    manage(data, "shell", "-c", code, **database)
    assert "restore --replace" in manage(data, "export", "action_dates", **database).stderr
    assert "unusable" in manage(data, "restore", "copy", "--replace", **database).stdout
    assert names_in(data, **database) == ["Moths"]


def test_a_restore_needs_no_folder_for_backups_and_mails_nothing_twice(tmp_path):
    data = small_library(tmp_path)
    (tmp_path / "vendors.csv").write_text("name,email,channel\nKestrel,claims@kestrel.example,email\n")
    manage(data, "import_vendors", "vendors.csv")
    manage(data, "shell", "-c", "from serials.services.claim_run import run_claims; run_claims()")
    manage(data, "backup", "copy")
    assert manage(data, "restore", "copy", "--replace", SERIALDESK_BACKUPS="copy/no folder").returncode == 0
    assert [(row["state"], "may or may not" in row["error"]) for row in rows(data, "letters")] == [("failed", True)]


def test_a_page_that_meets_damage_says_so_and_health_warns(staff, monkeypatch):
    def fail():
        raise sqlite3.DatabaseError("database disk image is malformed")

    monkeypatch.setattr("serialdesk.health._met_damage", Event())
    monkeypatch.setattr("serials.views.claims.top_up", fail)
    response = staff.get("/claims/")
    assert response.status_code == 503 and "tell an administrator" in response.text
    assert staff.get("/health/").json()["warnings"] == ["database_damaged"]
