"""A provider on loopback, and Serialdesk set up to use it."""

import importlib
from contextlib import contextmanager

import oidc_provider_mock
from django.test import override_settings
from django.urls import clear_url_caches

import serialdesk.urls
import signon.urls
from signon.configuration import read_sign_on

PEOPLE = {
    "bo-1": {"email": "Bo@library.example", "email_verified": True},
    "bo-2": {"email": "bo@library.example", "email_verified": True},
    "unverified": {"email": "bo@library.example", "email_verified": False},
    "unsaid": {"email": "bo@library.example"},
    "no-address": {},
    "stranger": {"email": "stranger@campus.example", "email_verified": True},
}


@contextmanager
def running_provider():
    people = [oidc_provider_mock.User(sub=subject, claims=claims) for subject, claims in PEOPLE.items()]
    with oidc_provider_mock.run_server_in_thread(user_claims=people) as server:
        yield f"http://localhost:{server.server_port}"


def variables(issuer, passwords="on"):
    return {
        "SERIALDESK_OIDC_ISSUER": issuer,
        "SERIALDESK_OIDC_CLIENT_ID": "serialdesk",
        "SERIALDESK_OIDC_CLIENT_SECRET": "secret",
        "SERIALDESK_OIDC_NAME": "Campus Login",
        "SERIALDESK_PASSWORD_SIGN_IN": passwords,
    }


def _read_routes():
    importlib.reload(signon.urls)
    importlib.reload(serialdesk.urls)
    clear_url_caches()


@contextmanager
def signing_on(issuer, passwords="on"):
    try:
        with override_settings(SIGN_ON=read_sign_on(variables(issuer, passwords))):
            _read_routes()
            yield issuer
    finally:
        _read_routes()
