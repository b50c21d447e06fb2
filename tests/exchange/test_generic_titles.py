import pytest
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse

from core.models import Title
from serials.models import Subscription
from tests import build
from tests.exchange.files import marc

BODIES = ("Moth Society", "Bat Trust")
NAMES = ["Newsletter (Moth Society)", "Newsletter (Bat Trust)"]


def records(*fields):
    """A record with holdings for each body, and with no 001 unless the fields give one."""
    made = [marc("as", *(field.format(body) for field in fields), "852   $bMain") for body in BODIES]
    return b"".join(record.as_marc() for record in made)


def names():
    return list(Title.objects.order_by("pk").values_list("name", flat=True))


@pytest.mark.parametrize(
    "fields",
    [
        ["130 0 $aNewsletter ({})", "245 10$aNewsletter."],
        ["245 00$aNewsletter.", "710 2 $aA. Donor Fund.$5XX", "710 2 $a{},$eissuing body."],
        ["245 00$aNewsletter /$c{}."],
        ["110 2 $a{}.", "245 10$aNewsletter."],
    ],
)
def test_titles_of_one_generic_name_stay_apart(load, everything, fields):
    load("marc", records(*fields))
    assert names() == NAMES
    loaded = everything()
    load("marc", records(*fields))
    assert everything() == loaded


def test_staff_can_tell_them_apart_in_lists_and_searches(load, staff):
    load("marc", records("245 00$aNewsletter /$c{}."))
    page = staff.get("/subscriptions/?q=newsletter").text
    assert NAMES[0] in page and NAMES[1] in page
    choices = staff.get(reverse("choices", args=["title"]), {"q": "newsletter bat"}).json()["choices"]
    assert [choice["label"] for choice in choices] == [NAMES[1]]


def test_desk_matches_name_the_body_once(load):
    load("marc", records("245 00$aNewsletter /$c{}."))
    load("subscriptions", "title,author\nNewsletter,Owl Club\n")
    page = render_to_string("serials/matches.html", {"found": Subscription.objects.all()})
    assert [page.count(body) for body in (*BODIES, "Owl Club")] == [1, 1, 1]


def test_a_name_of_its_own_is_qualified_only_by_a_130(load):
    load("marc", marc("as", "245 00$aNight flight /$cBat Trust.", "710 2 $aBat Trust.").as_marc())
    load("marc", records("130 0 $aWingbeat ({})", "245 10$aWingbeat."))
    assert names() == ["Night flight", "Wingbeat (Moth Society)", "Wingbeat (Bat Trust)"]


@pytest.mark.parametrize("file", ["out.xml", "out.mrc"])
def test_the_export_reads_back_the_same_names(load, tmp_path, file):
    def titles():
        return list(Title.objects.order_by("pk").values_list("name", "author"))

    with transaction.atomic():
        load("marc", records("245 00$aNewsletter /$c{}."))
        load("subscriptions", "title,author,catalogue_id\nAnnual report,Owl Club,\nYearbook,Owl Club,c9\n")
        before = titles()
        build.command("export_marc", tmp_path / file)
        build.command("import_marc", tmp_path / file)
        assert titles() == before
        transaction.set_rollback(True)
    build.command("import_marc", tmp_path / file)
    assert titles() == before


def test_a_spreadsheet_still_finds_the_titles_that_the_catalogue_has_qualified(load):
    rows = "title,author\nWingbeat,\nNewsletter,Bat Trust\n"
    load("subscriptions", rows)
    load("marc", marc("as", "001 w1", "130 0 $aWingbeat (Hull)", "245 10$aWingbeat.").as_marc())
    load("marc", records("245 00$aNewsletter /$c{}."))
    assert names() == ["Wingbeat (Hull)", NAMES[1], NAMES[0]]
    assert not load("subscriptions", rows)["created"]


def test_brackets_in_a_spreadsheet_may_name_another_title(load):
    load("subscriptions", "title\nWingbeat (Supplement)\n")
    load("subscriptions", "title\nWingbeat\n")
    assert names() == ["Wingbeat (Supplement)", "Wingbeat"]
