import sqlite3
from contextlib import closing

import pytest
from django.core.exceptions import ImproperlyConfigured

from signon.configuration import read_sign_on
from tests.processes import manage
from tests.sign_on.provider import variables

WHOLE = variables("https://login.example.edu/staff/")


def test_a_whole_configuration_and_none():
    found = read_sign_on(WHOLE | {"SERIALDESK_OIDC_NAME": ""})
    assert (found.issuer, found.name) == ("https://login.example.edu/staff", "login.example.edu")
    assert "secret" not in repr(found)
    assert read_sign_on({}) is read_sign_on(dict.fromkeys(WHOLE, "")) is None


@pytest.mark.parametrize(
    ("given", "said"),
    [
        (WHOLE | {"SERIALDESK_OIDC_CLIENT_SECRET": ""}, "Also set SERIALDESK_OIDC_CLIENT_SECRET"),
        ({"SERIALDESK_OIDC_NAME": "Campus"}, "Also set SERIALDESK_OIDC_ISSUER"),
        ({"SERIALDESK_PASSWORD_SIGN_IN": "off"}, "nobody could sign in"),
        (WHOLE | {"SERIALDESK_PASSWORD_SIGN_IN": "of"}, "on or off"),
        (variables("http://login.example.edu"), "such as https://"),
        (variables("login.example.edu"), "such as https://"),
        (variables("https://["), "such as https://"),
    ],
)
def test_a_half_made_configuration(given, said):
    with pytest.raises(ImproperlyConfigured, match=said):
        read_sign_on(given)


@pytest.mark.process
def test_start_up_names_the_fault_without_a_traceback(tmp_path):
    result = manage(tmp_path / "data", "check", SERIALDESK_OIDC_CLIENT_ID="serialdesk")
    assert result.returncode == 1 and result.stderr.startswith("Single sign-on is only partly set up.")


@pytest.mark.process
def test_the_tables_are_the_same_with_and_without(tmp_path):
    def tables(name, **more):
        assert manage(tmp_path / name, "migrate", **more).returncode == 0
        with closing(sqlite3.connect(tmp_path / name / "serialdesk.sqlite3")) as database:
            return set(database.execute("SELECT name, sql FROM sqlite_master"))

    assert tables("without") == tables("with", **variables("http://localhost:1", "off"))


@pytest.mark.process
def test_the_client_is_not_loaded_at_start_up(tmp_path):
    said = manage(tmp_path / "data", "check", PYTHONPROFILEIMPORTTIME="1")
    assert "no issues" in said.stdout and "allauth" in said.stderr and "providers.oauth2" not in said.stderr
