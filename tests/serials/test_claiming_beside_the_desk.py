"""Long jobs keep the desk waiting for nothing. Each receipt here would hang if the job held its lock."""

import pytest

from acquisitions import letter_pdfs
from acquisitions.models import ClaimRun, Letter
from acquisitions.services import letters
from acquisitions.services.letter_files import letters_pdf
from acquisitions.services.outbox import mail_letters, take_out
from core.errors import Refusal
from core.models import LongRun, Title
from core.trials import trial
from serials.models import Claim
from serials.services.check_in import check_in
from serials.services.claim_run import run_claims
from serials.views import claims as pages
from tests import build
from tests.build import piece


def at_another_desk(wanted):
    build.at_once(lambda: check_in([wanted.pk]))


def named(made):
    return [line["issue"].split()[0] for letter in made for line in letter.content["lines"]]


@pytest.fixture
def typeset(monkeypatch):
    """Each document that is typeset."""
    documents = []
    real = letter_pdfs.typeset_each

    def counting(template, loads):
        documents.extend(document for load in loads for document in load)
        return real(template, loads)

    monkeypatch.setattr(letter_pdfs, "typeset_each", counting)
    return documents


def test_an_issue_that_comes_while_the_files_are_made_is_left_out(live_library):
    one = build.subscription()
    written = []

    def write(made):
        written.append(named(made))
        if len(written) == 1:
            at_another_desk(piece(one, 2))

    result = run_claims(write_files=write)
    assert len(written) == 2 and written[1] == named(Letter.objects.all()) == [
        "v.10:no.1",
        "v.10:no.3",
        "v.10:no.4",
        "v.10:no.5",
    ]
    assert (len(result.claims), Claim.objects.count(), piece(one, 2).claim_count, result.left) == (4, 4, 0, [])


def test_one_that_comes_in_the_last_moment_is_recorded_and_named(live_library):
    one = build.subscription()
    coming = iter([1, 2, 3])
    result = run_claims(write_files=lambda made: at_another_desk(piece(one, next(coming))))
    assert named(Letter.objects.all())[0] == "v.10:no.3" and "no.3" in result.left[0].name
    assert (piece(one, 3).state, piece(one, 3).claim_count, piece(one, 3).next_claim_date) == ("received", 1, None)


def test_nothing_is_claimed_if_the_files_cannot_be_written(live_library):
    build.subscription()

    def fail(made):
        raise Refusal("The disk is full.")

    with pytest.raises(Refusal):
        run_claims(write_files=fail)
    assert not (Letter.objects.exists() or Claim.objects.exists() or ClaimRun.objects.exists() or build.logged("31"))


def test_the_desk_works_while_letters_are_printed(live_library):
    one = build.subscription()
    made = run_claims().letters
    take_out([made[0].pk], lambda printed: at_another_desk(piece(one, 1)))
    assert (Letter.objects.get().state, piece(one, 1).state) == ("sent", "received")


def test_the_desk_works_during_a_dry_run(live_library):
    one = build.subscription()
    with trial():
        build.title("Only tried")
        at_another_desk(piece(one, 1))
    assert (Title.objects.count(), piece(one, 1).state) == (1, "received")


def test_a_letter_is_typeset_once(live_library, typeset, smtp):
    build.subscription()
    build.subscription("Tides", vendor=build.vendor("Ponant", channel="email", email="a@ponant.example"))
    printed, mailed = run_claims().letters
    take_out([printed.pk], letters_pdf)
    mail_letters([mailed.pk])
    assert (len(typeset), len(smtp.messages)) == (2, 1)


def test_a_long_letter_is_divided(library, monkeypatch):
    monkeypatch.setattr(letters, "MOST_LINES", 2)
    build.subscription()
    assert [letter.lines for letter in run_claims().letters] == [2, 2, 1]


def test_a_long_run_goes_to_the_worker_and_keeps_to_the_users_branch(client, library, monkeypatch):
    monkeypatch.setattr(pages, "MOST_CLAIMED_IN_A_PAGE", 2)
    ours, theirs = build.subscription(), build.subscription("Tides", branch=build.branch("Annexe"))
    client.force_login(build.user("mia", "claims", branches=[ours.branch]))
    ids = [late.pk for one in (ours, theirs) for late in build.pieces(one)[:3]]
    assert "Claims made: 3." in client.post("/claims/send/", {"ids": ids}, follow=True).text
    assert {entry.user_name for entry in build.logged("31")} == {"mia"}
    LongRun.objects.update(ended=False, progress=40)
    assert '<progress id="bar" max="100" value="40">' in client.get(LongRun.objects.get().get_absolute_url()).text
