import re

import pytest
from django.contrib.auth.models import User
from django.test import Client

from actionlog.models import LogEntry
from core.models import Library, Title
from core.views.accounts import new_first_start_path
from tests import build

pytestmark = pytest.mark.usefixtures("library")


def test_the_first_start_link_works_once(client):
    path, data = new_first_start_path(), {"library": "Eastmouth", "username": "first", "new_password": "short"}
    assert client.get("/start/guess/").status_code == 404
    assert "too short" in client.post(path, data).text
    assert client.post(path, data | {"new_password": build.PASSWORD}).url == "/"
    assert (Library.current().name, User.objects.get().is_superuser) == ("Eastmouth", True)
    assert (client.get(path).status_code, new_first_start_path()) == (404, "")


def test_five_wrong_passwords_lock_the_account_for_a_while(client, later):
    build.user("bea", "read")
    for _ in range(5):
        client.post("/login/", {"username": "bea", "password": "wrong"})
    right = {"username": "bea", "password": build.PASSWORD, "workstation": "Post room"}
    assert client.post("/login/", right).status_code == 429
    later(1)
    assert client.post("/login/", right).status_code == 302 and client.session["workstation"] == "Post room"


def test_a_password_is_reset_by_mail(client, smtp):
    build.user("bea", "read")
    client.post("/password/reset/", {"email": "bea@library.example"})
    url = client.get(re.search(r"/password/reset/\S+", smtp.messages[0].get_content())[0]).url
    client.post(url, {"new_password1": "another long phrase", "new_password2": "another long phrase"})
    assert User.objects.get().check_password("another long phrase")


def test_pages_carry_a_content_security_policy(staff):
    assert "default-src 'self'" in staff.get("/")["Content-Security-Policy"]


def test_an_administrator_cannot_lock_themselves_out(staff):
    url = f"/setup/staff/{User.objects.get().pk}/"
    assert "your own rights" in staff.post(url, build.form_data(staff.get(url).context["form"], roles=["read"])).text
    assert User.objects.get().is_superuser


def test_the_second_of_two_editors_is_told_and_loses_nothing(staff):
    url = f"/titles/{build.title('Moths').pk}/edit/"
    opened = staff.get(url).context["form"]
    staff.post(url, build.form_data(opened, publisher="Theirs", author="Theirs"))
    told = staff.post(url, build.form_data(opened, author="Mine", part="Mine too"))
    assert (
        "Someone else saved" in told.text
        and "Publisher: Theirs" in told.text
        and Title.objects.get().author == "Theirs"
    )
    staff.post(url, build.form_data(told.context["form"]))
    assert Title.objects.values_list("publisher", "author", "part").get() == ("Theirs", "Mine", "Mine too")


def test_a_tick_that_someone_else_changed_is_not_changed_back(staff):
    url = f"/subscriptions/{(one := build.subscription(public_display=True)).pk}/edit/"
    opened = staff.get(url).context["form"]
    staff.post(url, build.form_data(opened, public_display=False, create_item=True))
    staff.post(url, build.form_data(staff.post(url, build.form_data(opened, call_number="Mine")).context["form"]))
    one.refresh_from_db()
    assert (one.public_display, one.create_item, one.call_number) == (False, True, "Mine")


def test_with_no_mail_server_a_reset_says_so(client, settings):
    settings.EMAIL_BACKEND = "core.mail.NoMailServer"
    assert "No mail server is set up" in client.get("/password/reset/").text


def test_a_lock_out_is_logged_once_shown_and_lifted(staff):
    bea = build.user("bea", "read")
    stranger = Client()
    for _ in range(7):
        stranger.post("/login/", {"username": "bea", "password": "wrong"})
    assert ["bea was locked out" in entry.system_note for entry in build.logged("55")] == [True]
    assert "Locked out" in staff.get("/setup/staff/").text
    staff.post(f"/setup/staff/{bea.pk}/unlock/")
    assert stranger.post("/login/", {"username": "bea", "password": build.PASSWORD}).status_code == 302


def test_disabling_someone_ends_their_sign_ins_for_good(staff):
    bea = build.user("bea", "read")
    theirs = Client()
    theirs.force_login(bea)
    url = f"/setup/staff/{bea.pk}/"
    for active in (False, True):
        assert staff.post(url, build.form_data(staff.get(url).context["form"], is_active=active)).status_code == 302
    assert theirs.get("/").url.startswith("/login/")


def test_a_password_that_is_changed_by_command_is_logged(library, monkeypatch):
    build.user("bo", "receiving")
    monkeypatch.setattr("getpass.getpass", lambda prompt: "another long password")
    build.command("changepassword", "bo")
    assert LogEntry.objects.latest("pk").system_note.startswith("The password of bo was changed by a command")
