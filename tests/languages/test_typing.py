"""What staff type in their own language is read as the same thing in English is."""

import pytest

from formats.cover_text import read_cover
from formats.frequencies import read_frequency
from serials.prediction import PatternError
from serials.prediction.day_words import read_days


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
