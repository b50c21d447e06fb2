"""Looking an ISSN up in the library's catalogue."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from core import catalogue
from core.models import Library
from serials.models import Subscription
from tests import build
from tests.postgres import free_port
from tests.zebra import needs_zebra, zebra

NEW = "/subscriptions/new/"


@pytest.fixture(scope="module")
def zebra_url(tmp_path_factory):
    with zebra(tmp_path_factory.mktemp("zebra")) as url:
        yield url


def opened(staff, url, issn="1234-5679", hit="", **settings):
    Library.objects.filter(pk=Library.current().pk).update(catalogue_url=url, **settings)
    return staff.get(NEW, {"q": issn, "hit": hit}).context


@needs_zebra
def test_an_issn_fills_in_title_publisher_id_and_frequency(staff, zebra_url):
    form = opened(staff, zebra_url)["form"]
    staff.post(NEW, build.form_data(form, cover="Heft 7, Juli 2026"))
    one = Subscription.objects.get()
    assert (one.title.name, one.title.publisher, one.title.catalogue_id) == ("Küstenforschung", "Lantern Press", "b100")
    assert build.labels(one, 2) == ["2026:Heft 7 (July)", "2026:Heft 8 (Sept.)"]


@needs_zebra
def test_staff_choose_among_several_records(staff, zebra_url):
    forms = [opened(staff, zebra_url, "0000-0019", hit)["form"] for hit in (0, 1)]
    assert [(form["name"].value(), form["frequency"].value()) for form in forms] == [
        ("Moth notes", "quarterly"),
        ("Moth notes online", ""),
    ]


@needs_zebra
@pytest.mark.parametrize(
    ("issn", "settings", "cause"),
    [
        ("0000-0027", {}, "has no record with the ISSN 0000-0027"),
        ("1234-5679", {"catalogue_index": "bath.other"}, "Unsupported index"),
        ("1234-5679", {"catalogue_schema": "mods"}, "Unknown schema"),
    ],
)
def test_the_catalogues_refusal_is_shown_and_the_form_still_opens(staff, zebra_url, issn, settings, cause):
    page = opened(staff, zebra_url, issn, **settings)
    assert cause in page["trouble"] and page["form"]["issn"].value() == issn


@contextmanager
def answering(status, parts):
    """A server on loopback that sends these parts, or drips without end if there are none."""
    stop = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            with suppress(OSError):
                self.send_response(status)
                self.send_header("Location", "/elsewhere")
                self.end_headers()
                self.wfile.write(parts)
                while not parts and not stop.wait(0.05):
                    self.wfile.write(b" ")

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        stop.set()
        server.shutdown()


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [
        (200, b"<html><p>Sign in</p></html>", "not one of an SRU catalogue"),
        (200, b"plain words", "not one of an SRU catalogue"),
        (200, b"<a><numberOfRecords>1", "could not be asked"),
        (200, b'<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', "could not be asked"),
        (200, b" " * (catalogue.MOST_BYTES + 1), "larger than 2 MB"),
        (500, b"Oops", "status 500"),
        (302, b"Moved", "status 302"),
    ],
    ids=range(7),
)
def test_a_bad_answer_fails_softly(staff, status, body, cause):
    with answering(status, body) as url:
        assert cause in opened(staff, url)["trouble"]


def test_an_answer_that_never_ends_is_given_up(staff, monkeypatch):
    monkeypatch.setattr(catalogue, "SECONDS", 0.3)
    with answering(200, b"") as url:
        assert "within 0.3 seconds" in opened(staff, url)["trouble"]


def test_a_catalogue_that_is_down_and_none_at_all(staff):
    assert "cannot be reached" in opened(staff, f"http://127.0.0.1:{free_port()}/")["trouble"]
    assert "trouble" not in opened(staff, "")
