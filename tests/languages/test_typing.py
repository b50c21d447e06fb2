"""What staff type in their own language is read as the same thing in English is."""

from decimal import Decimal

import pytest

from acquisitions.models import Budget, ExchangeRate
from formats.cover_text import read_cover
from formats.frequencies import read_frequency
from serials.prediction import PatternError
from serials.prediction.day_words import read_days
from serials.services.jumping import piece_named
from tests import build


@pytest.mark.parametrize(
    "typed",
    [
        "Nr. 45, Mittwoch, den 16. Dezember 2026",
        "N° 45, mercredi 16 décembre 2026",
        "No 45 - 16 décembre 2026",
        "N.º 45, miércoles 16 de diciembre del 2026",
        "n.º 45 - 16 de diciembre de 2026",
    ],
)
def test_a_newspapers_cover(typed):
    cover = read_cover(typed)
    assert [value for _caption, value in cover.numbers] == ["45"]
    assert (cover.years, cover.periods, cover.days) == ([2026], [12], [16])


@pytest.mark.parametrize("months", ["Juli und August", "juillet et août", "julio y agosto de"])
def test_a_cover_with_two_months(months):
    assert read_cover(f"no. 5, {months} 2026") == read_cover("no. 5, July and August 2026")


@pytest.mark.parametrize(
    ("english", "others"),
    [
        ("1 January", ["1. Januar", "Neujahr", "1er janvier", "jour de l’an", "1 de enero"]),
        ("8 May 2027", ["8. Mai 2027", "le 8 mai 2027", "8 de mayo de 2027"]),
        ("Good Friday", ["Karfreitag", "Vendredi saint", "Viernes Santo"]),
        ("Easter +39", ["Ostern +39", "Christi Himmelfahrt", "Pâques +39", "Pascua +39", "Ascensión"]),
        ("Orthodox Easter", ["orthodoxes Ostern", "Pâques orthodoxe", "Pascua ortodoxa"]),
        ("last Monday of August", ["letzter Montag im August", "dernier lundi d’août", "último lunes de agosto"]),
        ("first Tuesday of March", ["erster Dienstag im März", "premier mardi de mars", "primer martes de marzo"]),
        ("24-26 December", ["24.-26. Dezember", "du 24 au 26 décembre", "del 24 al 26 de diciembre"]),
        ("weeks 31-32", ["KW 31-32", "Wochen 31 bis 32", "semaines 31-32", "semanas 31 y 32"]),
        ("July to August 2027", ["Juli bis August 2027", "juillet à août 2027", "julio a agosto de 2027"]),
    ],
)
def test_days_of_the_year(english, others):
    assert [read_days(typed) for typed in others] == [read_days(english)] * len(others)


@pytest.mark.parametrize("typed", ["vorletzter Montag im Mai", "jui", "Ostern Dienstag", "lundi"])
def test_a_day_that_is_not_understood_is_refused(typed):
    with pytest.raises(PatternError):
        read_days(typed)


@pytest.mark.parametrize(
    ("english", "others"),
    [
        ("every three weeks", ["alle drei Wochen", "toutes les trois semaines", "cada tres semanas"]),
        ("twice a month", ["zweimal im Monat", "deux fois par mois", "dos veces al mes"]),
        ("eleven issues a year", ["elf Hefte pro Jahr", "onze numéros par an", "once números al año"]),
        ("daily except Sundays", ["täglich außer sonntags", "quotidien sauf le dimanche", "diario excepto domingos"]),
        (
            "daily, Monday to Friday",
            ["Montag bis Freitag", "quotidien, du lundi au vendredi", "diario, de lunes a viernes"],
        ),
        (
            "monthly, July/August combined",
            [
                "monatlich, Juli/August als Doppelheft",
                "mensuel, numéro double juillet/août",
                "mensual, número doble julio/agosto",
            ],
        ),
    ],
)
def test_frequencies(english, others):
    assert read_frequency(english).code
    assert [read_frequency(typed) for typed in others] == [read_frequency(english)] * len(others)


@pytest.mark.parametrize(
    "typed", ["86. Jahrgang, Heft 3, März 2026", "86. Jg., Nr. 3, März 2026", "86e année, n° 3, mars 2026"]
)
def test_a_volume_whose_number_comes_first(typed):
    cover = read_cover(typed)
    assert ([value for _caption, value in cover.numbers], cover.periods) == (["86", "3"], [3])


@pytest.mark.parametrize("typed", ["1.3.", "1. März", "1er mars", "1 de marzo de 2026"])
def test_a_date_at_the_desk(library, typed):
    one = build.subscription()
    assert piece_named(one, "main", typed) == build.piece(one, 3)


@pytest.mark.parametrize(
    ("language", "typed", "stored"),
    [
        *((language, typed, "12.50") for language in ("de", "en") for typed in ("12,50", "12.50")),
        ("de", "1.250,00", "1250.00"),
        ("fr", "1\u202f250,5", "1250.50"),
        ("en", "1,250.00", "1250.00"),
        *((language, typed, None) for language in ("de", "en") for typed in ("1.250", "1,250", "12 USD", "1,2,3")),
    ],
)
def test_an_amount_is_read_with_either_mark_or_refused(staff, language, typed, stored):
    staff.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    form = staff.get("/budgets/add/").context["form"]
    assert 'type="text"' in str(form["amount"])
    staff.post("/budgets/add/", build.form_data(form, code="SER", amount=typed, currency="EUR"))
    assert [str(budget.amount) for budget in Budget.objects.all()] == ([stored] if stored else [])


def test_a_rate_with_three_places_is_shown_and_saved_again_in_german(staff):
    staff.defaults["HTTP_ACCEPT_LANGUAGE"] = "de"
    staff.post("/budgets/rates/add/", {"currency": "CHF", "rate": "1,075", "into": "EUR"})
    rate = ExchangeRate.objects.get()
    assert rate.rate == Decimal("1.075") and 'value="1,075"' in staff.get(f"/budgets/rates/{rate.pk}/").text


def test_a_new_vendor_is_written_to_in_the_language_of_the_page(staff):
    assert staff.get("/vendors/add/", headers={"Accept-Language": "de"}).context["form"]["language"].value() == "de"


def test_what_was_stored_or_set_up_in_english_is_shown_translated(staff):
    build.subscription()
    build.command("nightly")
    staff.defaults["HTTP_ACCEPT_LANGUAGE"] = "de"
    assert "Issues predicted" not in staff.get("/setup/upkeep/").text
    assert "(Main, Exemplar 1)" in staff.get("/log/").text
    replies = staff.get("/setup/stock-replies/").text
    assert "Vergriffen" in replies and "Effect" not in replies
