"""Reminders and notices to readers."""

import pytest

from acquisitions.models import Letter
from acquisitions.services.outbox import mail_letters
from routing.models import MailWording, Round
from routing.services import lists, readers
from routing.services.reminders import write_reminders
from routing.services.rounds import pass_on
from serials.services.check_in import check_in
from serials.services.undo import undo_action
from tests import build
from tests.build import day, piece

pytestmark = pytest.mark.usefixtures("library")


def sent_to(people, name="Estuary Science", **fields):
    one = build.subscription(name)
    build.routing_list(one, people, days=4, **fields)
    check_in([piece(one, 1).pk])
    return Round.objects.latest("pk")


def post():
    mail_letters(list(Letter.objects.filter(state="queued").values_list("pk", flat=True)))


def test_reminders_name_who_was_not_mailed(people, later):
    for reader in people:
        sent_to([reader], f"Journal of {reader}")
    people[0].email = ""
    people[1].away_until = day("2026-07-01")
    readers.save_readers(people)
    later(5)
    result = write_reminders()
    assert [letter.recipient for letter in result.letters] == ["Castell"]
    assert [(left.name, left.why) for left in result.left] == [
        ("Abara", "They have no e-mail address."),
        ("Bergström", "They are away until 1 Jul 2026."),
    ]


@pytest.mark.parametrize(("refused", "reminded"), [(True, None), (False, day("2026-06-20"))])
def test_a_reminder_counts_once_it_is_sent(people, later, smtp, refused, reminded):
    sent_to(people)
    later(5)
    write_reminders()
    assert Round.objects.get().reminded is None
    smtp.refuse = refused
    post()
    assert Round.objects.get().reminded == reminded


def test_a_reminder_for_an_issue_that_has_gone_on_does_not_leave(people, later, smtp):
    way = sent_to(people)
    later(5)
    write_reminders()
    pass_on(way.pk)
    post()
    assert (smtp.messages, Letter.objects.get().state) == ([], "void")


def test_a_loans_leader_is_reminded_in_the_librarys_words(people, later, smtp):
    way = sent_to(people, loan=True)
    wording = MailWording.current()
    wording.loan_opening = "Hello {name}, {0} {x}"
    wording.save()
    later(13)
    pass_on(way.pk)
    write_reminders()
    post()
    (mail,) = smtp.messages
    assert mail["To"] == "abara@library.example" and "Hello Abara, {0} {x}" in mail.get_content()


def test_a_reader_for_notice_only_gets_a_mail_and_no_turn(people, smtp):
    one = build.subscription()
    made = build.routing_list(one, people[:1])
    lists.add_member(made.pk, people[2], notice_only=True)
    check_in([piece(one, 1).pk])
    smtp.refuse = True
    undo_action(check_in([piece(one, 2).pk]).pk)
    smtp.refuse = False
    Letter.objects.filter(state="failed").update(state="queued")
    post()
    (mail,) = smtp.messages
    assert mail["To"] == "castell@library.example" and "Vol. 10, no. 1" in mail.get_content()
    assert [stop.reader for stop in Round.objects.get().stops.all()] == people[:1]
