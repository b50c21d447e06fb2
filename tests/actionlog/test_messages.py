"""Handling messages, and what the log says of readers."""

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from actionlog.models import LogEntry
from actionlog.services.messages import add_note, assign, mark_done, postpone, reopen
from core.errors import Refusal
from exchange.models import ImportJob
from routing.services.readers import erase_reader, save_readers
from routing.services.rounds import pass_on
from serials.services.check_in import check_in
from tests import build
from tests.build import day, form_data

pytestmark = pytest.mark.usefixtures("library")


def message(record=None, until="2026-06-20"):
    add_note(record, "Ring them", day(until))
    return LogEntry.objects.latest("pk")


def shown_from(entry):
    return LogEntry.objects.get(pk=entry.pk).show_from


def test_done_can_be_undone():
    entry = message()
    mark_done([entry.pk])
    assert shown_from(entry) is None
    reopen([entry.pk])
    assert shown_from(entry) == day("2026-06-20")


def test_postponing_never_moves_a_message_earlier():
    soon, late = message(), message(until="2026-09-01")
    assert postpone([soon.pk, late.pk], day("2026-07-01")) == 1
    assert (shown_from(soon), shown_from(late)) == (day("2026-07-01"), day("2026-09-01"))


def test_mine_follows_an_assignment_and_survives_a_rename(staff, later):
    bea = build.user("bea", "claims")
    for text in ("Mine alone", "Handed on"):
        staff.post(reverse("note_add"), {"text": text, "action_date": "2026-06-16", "type": "00"})
    assign([LogEntry.objects.get(user_note="Handed on").pk], bea)
    User.objects.filter(username="admin").update(username="ada.new")
    later(1)
    mine = staff.get("/messages/", {"mine": "1"}).text
    assert "Mine alone" in mine and "Handed on" not in mine
    staff.force_login(bea)
    assert "Handed on" in staff.get("/messages/", {"mine": "1"}).text


def test_a_message_is_not_given_to_someone_who_cannot_see_it():
    entry = message(build.subscription())
    with pytest.raises(Refusal, match="does not work for that branch"):
        assign([entry.pk], build.user("bea", "claims", branches=[build.branch("Annexe")]))


def test_the_report_names_its_reader_in_sentences(tmp_path):
    one = build.subscription()
    build.routing_list(one, [build.reader("Abara"), build.reader("Ishikawa, Ren")])
    check_in([build.piece(one, 1).pk])
    pass_on(build.piece(one, 1).rounds.get().pk)
    build.command("order_log_report", "--reader", "Ishikawa, Ren", "--output", tmp_path / "log.pdf")
    (page,) = build.pdf_pages((tmp_path / "log.pdf").read_bytes())
    assert "Reader: Ishikawa, Ren" in page and "was passed on to Ishikawa, Ren." in page and "Abara" not in page


def test_a_readers_change_is_logged_without_its_values():
    reader = build.reader("Abara")
    reader.room = "B12"
    save_readers([reader])
    assert [entry.sentence for entry in build.logged("54")] == [
        "Abara was added.",
        "The record of Abara changed: room.",
    ]


def test_a_note_on_an_unchanged_order_is_logged(staff):
    url = f"/orders/{build.order().pk}/edit/"
    staff.post(url, form_data(staff.get(url).context["form"], log_note="Rang them"))
    assert LogEntry.objects.latest("pk").user_note == "Rang them"


def test_erasing_reaches_uploads_and_lists_the_notes(staff):
    reader = build.reader("Ishikawa, Ren")
    build.subscription(general_note="Ask Ishikawa first")
    add_note(None, "Ren wants the index")
    add_note(None, "See the reference")
    user = User.objects.get()
    for kind, content in (("readers", b"PK"), ("vendors", b"Ishikawa, Ren"), ("orders", b"nobody")):
        ImportJob.objects.create(kind=kind, file_name="x", content=content, user=user)
    page = staff.get(f"/readers/{reader.pk}/erase/").text
    assert "Ask Ishikawa first" in page and "Ren wants the index" in page and "See the reference" not in page
    erase_reader(reader.pk)
    assert [job.kind for job in ImportJob.objects.all()] == ["orders"]
