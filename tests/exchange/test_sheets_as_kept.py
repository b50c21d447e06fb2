"""Spreadsheets with other people's headers, cells and layouts."""

import pytest

from core.models import Title
from serials.models import Pattern, Subscription
from tests.build import labels

KBART = (
    "publication_title\tprint_identifier\tonline_identifier\tdate_last_issue_online\ttitle_id\tpublisher_name\n"
    "Moths\t0317-8471\t2434-561X\t1999-12-01\t77\tLantern\n"
    "Moths\t0317-8471\t2434-561X\t2015-12-01\t77\tLantern\n"
    "Bats\t\t0028-0836\t\t78\tLantern\n"
)


def messages(result):
    return " ".join(warning["message"] for warning in result["warnings"])


def test_kbart_gives_one_subscription_for_each_title(load):
    result = load("subscriptions", KBART)
    assert result["created"] == {"titles": 2, "subscriptions": 2}
    assert list(Title.objects.order_by("pk").values_list("issn", "other_issns", "publisher", "catalogue_id")) == [
        ("0317-8471", "2434-561X", "Lantern", ""),
        ("0028-0836", "", "Lantern", ""),
    ]
    assert "left out: date_last_issue_online, title_id" in messages(result)


def test_a_title_is_found_by_its_online_issn(load):
    load("subscriptions", "title,issn\nMoths,2434-561X (online); 0317-8471 (print)\n")
    assert not load("subscriptions", "title,eISSN\nMoths,2434-561X\n")["created"]
    assert Title.objects.get().issn == "0317-8471"


def test_a_wrong_online_issn_warns_and_keeps_the_row(load):
    result = load("subscriptions", "title,eISSN\nMoths,2434-5610\n")
    assert result["created"]["subscriptions"] == 1 and "2434-5610" in messages(result)


@pytest.mark.parametrize(
    "header",
    [
        "Revista;Editor;Proveedor;Periodicidad;Existencias;Observaciones;Ubicación;Signatura",
        "Titre;Éditeur;Fournisseur;Périodicité;État de collection;Remarques;Localisation;Cote",
        "Zeitschrift;Verlag;Lieferant;Erscheinungsweise;Bestand;Bemerkungen;Standort;Signatur",
        "Titolo;Editore;Fornitore;Periodicità;Consistenza;Note;Ubicazione;Collocazione",
        "Título;Editora;Fornecedor;Periodicidade;Coleção;Observações;Localização;Cota",
    ],
)
def test_headers_in_other_languages_are_read(load, header):
    result = load("subscriptions", f"{header}\nMoths;Lantern;Kestrel;mensile;1980-;Bound;Hall;P 1\n")
    one = Subscription.objects.get()
    assert "--column" not in messages(result)
    assert (one.title.publisher, one.vendor.name, one.earlier_holdings) == ("Lantern", "Kestrel", "1980-")
    assert (one.general_note, one.unbound_location, one.call_number) == ("Bound", "Hall", "P 1")


def test_editor_is_not_the_publisher_where_another_column_is(load):
    load("subscriptions", "Título,Editor,Editorial\nMoths,A. Person,Lantern\n")
    assert Title.objects.get().publisher == "Lantern"


@pytest.mark.parametrize(
    ("frequency", "last", "coming"),
    [
        ("Monthly (except July and Aug.)", "6,2026-06-01", ["v.3:no.7 (2026:Sept.)", "v.3:no.8 (2026:Oct.)"]),
        ("Monthly (except July and Aug.)", "10,2025-12-01", ["v.4:no.1 (2026:Jan.)", "v.4:no.2 (2026:Feb.)"]),
        ("Semiannual (Mar. and Oct.)", "1,2026-03-01", ["v.3:no.2 (2026:Oct.)", "v.4:no.1 (2027:Mar.)"]),
        ("Monthly (July/Aug. combined)", "6,2026-06-01", ["v.3:no.7 (2026:July/Aug.)", "v.3:no.8 (2026:Sept.)"]),
        ("Weekly (except Aug.)", "31,2026-07-31", ["v.3:no.32 (2026:Sept.:4)", "v.3:no.33 (2026:Sept.:11)"]),
        ("Weekly (except Aug.)", "48,2025-12-26", ["v.4:no.1 (2026:Jan.:2)", "v.4:no.2 (2026:Jan.:9)"]),
        ("Daily (except Sunday)", "140,2026-06-12", ["v.3:no.141 (2026:June:13)", "v.3:no.142 (2026:June:15)"]),
    ],
)
def test_named_months_and_days_shape_the_prediction(load, frequency, last, coming):
    load("subscriptions", f"title,frequency,volume,number,last_date\nMoths,{frequency},3,{last}\n")
    assert labels(Subscription.objects.get(), 2) == coming


def test_a_doubtful_frequency_keeps_the_row_its_words_and_the_stored_note(load, everything):
    load("subscriptions", "title,note\nMoths,Gift\n")
    rows = "title,frequency,number,last_date\nMoths,Trimonthly,4,2026-05-01\n"
    result = load("subscriptions", rows)
    assert not result["problems"] and "every three months" in messages(result)
    assert Subscription.objects.get().general_note == "Gift\nFrequency: Trimonthly"
    assert not Pattern.objects.exists()
    loaded = everything()
    load("subscriptions", rows)
    assert everything() == loaded


def test_a_list_of_issues_gives_one_subscription_from_its_latest_row(load, everything, tmp_path):
    issues = [f"Moths,monthly,{year - 1970},{n},{year}-{n:02}-01\n" for year in range(1976, 2026) for n in range(1, 13)]
    rows = "title,frequency,volume,number,last_date\n" + "".join(reversed(issues))
    result = load("subscriptions", rows, "--rejects", tmp_path / "rest.csv")
    assert (result["skipped"], result["problems"], len(result["warnings"])) == ({"repeated_rows": 599}, [], 1)
    assert labels(Subscription.objects.get(), 1) == ["v.56:no.1 (2026:Jan.)"]
    assert (tmp_path / "rest.csv").read_text().count("Moths") == 599
    loaded = everything()
    load("subscriptions", rows)
    assert everything() == loaded


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ("title\nMoths\nMoths\nMoths\n", False),
        ("title,number\nMoths,4\nMoths,4\nMoths,3\n", False),
        ("title,copy,number\nMoths,1,4\nMoths,2,3\nMoths,3,2\n", False),
        ("title,location,number\nMoths,Hall,4\nMoths,Lab,3\nMoths,Store,2\n", False),
        ("title,frequency,number\nMoths,weekly,4\nMoths,weekly,3\nMoths,weekly,2\n", True),
    ],
)
def test_several_copies_of_a_title_stay_copies(load, rows, warned):
    result = load("subscriptions", rows)
    assert result["created"]["subscriptions"] == 3
    assert ("list of issues" in messages(result)) == warned
