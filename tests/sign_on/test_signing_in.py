from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.test import Client

from tests import build
from tests.postgres import free_port
from tests.sign_on.provider import running_provider, signing_on

NEW_STAFF = {"username": "cy", "email": "cy@library.example", "roles": "read", "is_active": "on"}


@pytest.fixture
def provider(library):
    with running_provider() as issuer, signing_on(issuer):
        yield issuer


@pytest.fixture
def bo(library):
    return build.user("bo", "receiving")


def leave(client, **fields):
    return client.post("/login/", {"provider": "", **fields}, HTTP_HOST="localhost")


def way_back(client, subject, **fields):
    address = leave(client, **fields).context["address"]
    return requests.post(address, {"sub": subject}, allow_redirects=False, timeout=10).headers["Location"]


def sign_on(subject, **fields):
    client = Client()
    return client.get(way_back(client, subject, **fields), HTTP_HOST="localhost")


def who(response):
    return get_user(response.client).get_username()


def last_logged():
    return build.logged("55")[-1].system_note


def test_the_first_sign_in_links_and_later_ones_go_by_subject(provider, bo):
    response = sign_on("bo-1", next="/titles/?q=a", workstation="Desk 2")
    assert (who(response), response.url, response.client.session["workstation"]) == ("bo", "/titles/?q=a", "Desk 2")
    User.objects.update(email="new@library.example")
    User.objects.create(username="other", email="bo@library.example")
    assert who(sign_on("bo-1")) == "bo"
    assert [(entry.user_name, "was linked" in entry.system_note) for entry in build.logged("55")] == [("bo", True)]
    assert list(SocialAccount.objects.values_list("provider", "uid", "extra_data")) == [(provider, "bo-1", {})]


def test_pkce_is_asked_for_and_next_stays_on_this_site(provider, bo, client):
    assert parse_qs(urlsplit(leave(client).context["address"]).query)["code_challenge_method"] == ["S256"]
    assert sign_on("bo-1", next="https://elsewhere.example/").url == "/"


@pytest.mark.parametrize(
    ("subject", "reason"),
    [("stranger", "no account has"), ("unverified", "verified"), ("unsaid", "verified"), ("no-address", "no e-mail")],
)
def test_unknown_people_get_no_account(provider, bo, subject, reason):
    response = sign_on(subject)
    assert (response.status_code, who(response)) == (403, "") and reason in last_logged()
    assert (User.objects.count(), SocialAccount.objects.count()) == (1, 0)


def test_an_address_links_only_once_and_only_one_account(provider, bo):
    twin = User.objects.create(username="twin", email="BO@library.example", is_active=False)
    assert who(sign_on("bo-1")) == "" and "several accounts" in last_logged()
    twin.delete()
    assert who(sign_on("bo-1")) == "bo"
    assert who(sign_on("bo-2")) == "" and "linked to someone else" in last_logged()


def test_another_providers_subject_does_not_match(provider, bo, staff):
    SocialAccount.objects.create(user=bo, provider="https://former.example", uid="stranger")
    assert who(sign_on("stranger")) == ""
    assert "former provider" in staff.get(f"/setup/staff/{bo.pk}/").text


@pytest.mark.parametrize("linked", [False, True])
def test_a_disabled_account_stays_out(provider, bo, linked):
    if linked:
        sign_on("bo-1")
    User.objects.update(is_active=False)
    assert sign_on("bo-1").status_code == 403 and "bo may not sign in" in last_logged()
    assert SocialAccount.objects.exists() == linked


def test_an_answer_works_once_and_only_in_its_own_browser(provider, bo, client):
    address = way_back(client, "bo-1")
    assert [one.get(address, HTTP_HOST="localhost").status_code for one in (Client(), client, client)] == [
        400,
        302,
        400,
    ]


def test_a_provider_that_is_down_or_is_another(provider, client):
    for issuer in (f"http://127.0.0.1:{free_port()}", f"{provider}/wrong"):
        with signing_on(issuer):
            assert leave(client).status_code == 503


def test_a_provider_that_goes_down_half_way(bo, client):
    with running_provider() as issuer, signing_on(issuer):
        address = way_back(client, "bo-1")
    with signing_on(issuer):
        assert "Single sign-on is not working" in client.get(address, HTTP_HOST="localhost").text


def test_only_an_administrator_unlinks_and_that_signs_out(provider, bo, staff):
    theirs, url = sign_on("bo-1"), f"/setup/staff/{bo.pk}/unlink/"
    assert theirs.client.post(url).status_code == 403
    assert "Not linked" in staff.post(url, follow=True).text and "bo was unlinked" in last_logged()
    assert who(theirs) == ""
    assert "bo is not linked" in staff.post(url, follow=True).text


def test_staff_need_a_password_or_an_address(provider, staff):
    assert list(staff.post("/setup/staff/add/", NEW_STAFF | {"email": ""}).context["form"].errors) == ["email"]
    staff.post("/setup/staff/add/", NEW_STAFF)
    staff.post("/setup/staff/add/", NEW_STAFF | {"username": "di", "email": "", "new_password": build.PASSWORD})
    assert not User.objects.get(username="cy").has_usable_password()
    assert who(Client().post("/login/", {"username": "di", "password": build.PASSWORD})) == "di"


def test_an_address_is_neither_shared_nor_taken_from_someone_with_no_password(provider, staff):
    staff.post("/setup/staff/add/", NEW_STAFF)
    assert list(staff.post("/setup/staff/add/", NEW_STAFF | {"username": "di"}).context["form"].errors) == ["email"]
    page = f"/setup/staff/{User.objects.get(username='cy').pk}/"
    emptied = build.form_data(staff.get(page).context["form"], email="")
    assert list(staff.post(page, emptied).context["form"].errors) == ["email"]


def test_passwords_switched_off_and_on_again(provider, bo, staff):
    password = {"username": "bo", "password": build.PASSWORD}
    with signing_on(provider, passwords="off"):
        assert 'type="password"' not in Client().get("/login/").text + staff.get("/setup/staff/add/").text
        assert who(Client().post("/login/", password)) == ""
        for path in ("", "reset/", "reset/sent/", "reset/MQ/token/"):
            assert staff.get(f"/password/{path}").status_code == Client().post(f"/password/{path}").status_code == 404
        assert "Change password" not in staff.get("/").text
        assert staff.post("/setup/staff/add/", NEW_STAFF).status_code == 302
        assert who(sign_on("bo-1")) == "bo"
    assert who(Client().post("/login/", password)) == "bo"


def test_allauth_has_no_pages(provider, staff):
    for path in ("", "login/", "signup/", "email/", "password/reset/", "3rdparty/"):
        assert staff.get(f"/accounts/{path}").status_code == 404


def test_nothing_is_new_without_configuration(staff, bo):
    assert staff.get("/login/return/").status_code == staff.post(f"/setup/staff/{bo.pk}/unlink/").status_code == 404
    assert "Sign in with" not in Client().get("/login/").text
    assert "new_password" in staff.post("/setup/staff/add/", NEW_STAFF).context["form"].errors
