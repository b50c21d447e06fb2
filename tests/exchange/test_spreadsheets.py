import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from openpyxl import load_workbook

from acquisitions.models import Order, Vendor
from exchange.importers.frequencies import frequency_code
from exchange.models import ImportJob
from routing.models import Reader
from serials.models import Subscription
from serials.services.check_in import check_in
from tests import build
from tests.build import day, labels
from tests.exchange.files import SUBSCRIPTIONS


def test_subscriptions_are_predicted_from_after_each_copys_last_issue(load):
    result = load("subscriptions", SUBSCRIPTIONS)
    assert result["created"] == {"titles": 3, "branches": 2, "vendors": 2, "subscriptions": 4, "patterns": 2}
    main, annexe, orchard, bare = Subscription.objects.order_by("pk")
    assert (labels(main, 1), labels(annexe, 1)) == (["v.10:no.4 (2026:Apr.)"], ["v.10:no.2 (2026:Feb.)"])
    assert labels(orchard) == ["v.4:no.7 (2026:July/Aug.)", "v.4:no.8 (2026:Sept.)", "v.4:no.9 (2026:Oct.)"]
    assert (labels(bare), bare.vendor, annexe.urgent_note, len(build.logged("32"))) == ([], None, "Ring the annexe", 4)


def test_a_second_import_and_a_dry_run_change_nothing(load, everything):
    empty = everything()
    assert load("subscriptions", SUBSCRIPTIONS, "--dry-run")["created"]["subscriptions"] == 4 and everything() == empty
    load("subscriptions", SUBSCRIPTIONS)
    loaded = everything()
    assert load("subscriptions", SUBSCRIPTIONS) == {
        "created": {},
        "updated": {},
        "skipped": {},
        "problems": [],
        "warnings": [],
    }
    assert everything() == loaded
    assert load("subscriptions", SUBSCRIPTIONS.replace("Ring the", "Tell the"))["updated"] == {"subscriptions": 1}


def test_bad_rows_are_named_and_can_be_mended_and_imported(load, tmp_path):
    rows = "title,frequency,last_number,last_date,delay,vendor\nGood,weekly,4,2026-06-11,,\nA,,,,sometimes,Ghost\nB,monthly,?,2026-01-01,,\nC,,,,99999,\n"
    result = load("subscriptions", rows, "--rejects", tmp_path / "rejects.csv")
    assert [problem["line"] for problem in result["problems"]] == [3, 4, 5] and not Vendor.objects.exists()
    mended = (
        (tmp_path / "rejects.csv")
        .read_text()
        .replace(",sometimes,", ",,")
        .replace(",?,", ",1,")
        .replace(",99999,", ",9,")
    )
    assert load("subscriptions", mended)["created"]["subscriptions"] == 3


def test_a_weekly_that_follows_the_calendar_has_a_no_53(load):
    load("subscriptions", "title,frequency,issues_per_volume,volume,number,last_date\nW,weekly,52,3,52,2026-12-24\n")
    assert labels(Subscription.objects.get(), 2) == ["v.3:no.53 (2026:Dec.:31)", "v.4:no.1 (2027:Jan.:7)"]


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("Bi-monthly", "b"),
        ("Fortnightly", "e"),
        ("10 issues a year", "10"),
        ("4x/yr", "q"),
        ("Three times a year", "t"),
        ("often", ""),
    ],
)
def test_frequency_words(words, code):
    assert frequency_code(words) == code


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_our_own_export_reads_back_here_and_elsewhere(load, tmp_path, suffix):
    def coming():
        return [
            (row["title"], row["copy"], row["issue"], row["expected_date"])
            for row in build.exported("pieces")
            if row["state"] == "expected"
        ]

    with transaction.atomic():
        load("subscriptions", SUBSCRIPTIONS)
        check_in([build.piece(Subscription.objects.earliest("pk"), 1).pk])
        build.command("export", "subscriptions", "--output", path := tmp_path / f"out{suffix}")
        result, before = build.command_json("import_subscriptions", path), coming()
        assert not any(result.values())
        transaction.set_rollback(True)
    assert not build.command_json("import_subscriptions", path)["problems"]
    assert sorted(coming()) == sorted(before) and Subscription.objects.filter(title__name="=Moth Notes")


def test_exports_keep_formulas_as_text(load, staff):
    load("subscriptions", SUBSCRIPTIONS)
    assert "'=Moth Notes" in [row["title"] for row in build.exported("titles")]
    cell = load_workbook(io.BytesIO(staff.get("/subscriptions/?q=moth&export=xlsx").content)).active["A2"]
    assert (cell.value, cell.data_type) == ("=Moth Notes", "s")
    assert {row["type"] for row in build.exported("log") if row["title"] == "Estuary Science"} == {"32", "50"}


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        (
            "vendors",
            'Supplier;E-mail;Language;Send by;Address\nPonant;a@ponant.example;French;E-mail;"8 quai\nPort"\nMute;;;email;\n',
        ),
        ("readers", "Surname,First name,Staff number,Dept\nAbara,Nkechi,007,Law\nAgain,,007,\n"),
        (
            "orders",
            "Title;Supplier;Date ordered;Cost;Fund\nTidal Mills;Ponant;31.01.2026;1.200,50 GBP;B1\nNo vendor;;;;\n",
        ),
    ],
)
def test_vendors_readers_and_orders_load_once_and_read_their_export(load, kind, rows):
    first = load(kind, rows)
    assert first["created"][kind] == 1 and len(first["problems"]) == 1
    again = load(kind, rows)
    assert not again["created"] and not again["updated"]
    assert not any(load(kind, build.command("export", kind)).values())
    stored = {
        "vendors": (
            Vendor.objects.values_list("language", "channel", "claim_address"),
            ("fr", "email", "8 quai\nPort"),
        ),
        "readers": (Reader.objects.values_list("name", "code", "department"), ("Abara, Nkechi", "007", "Law")),
        "orders": (
            Order.objects.values_list("status", "order_date", "price", "currency"),
            ("SV", day("2026-01-31"), 1200.5, "GBP"),
        ),
    }[kind]
    assert list(stored[0]) == [stored[1]]


def test_the_page_previews_asks_what_it_must_and_then_imports(live_library, client):
    client.force_login(build.user("admin", "administrator"))
    file = SimpleUploadedFile("ours.csv", b"Blatt,Ends\nMoths,01/02/2027\n,01/02/2027\n")
    url = client.post("/import/subscriptions/", {"file": file}).url
    assert client.get(url).context["form"].headers == ["Blatt", "Ends"]
    matched = {"column0": "title", "column1": "end_date"}
    assert "cannot be told apart" in client.post(url, matched, follow=True).text
    assert "Download the rejected rows" in client.post(url, matched | {"date_order": "dmy"}, follow=True).text
    assert not Subscription.objects.exists()
    client.post(url + "confirm/")
    assert (Subscription.objects.get().end_date, ImportJob.objects.get().state) == (day("2027-02-01"), "done")
    assert (
        "The title is missing." in client.get(url + "rejected.csv").text and build.logged("32")[0].user_name == "admin"
    )


@pytest.mark.parametrize("kind", ["subscriptions", "vendors", "orders", "readers"])
def test_the_templates_import_cleanly(load, staff, kind):
    result = load(kind, staff.get(f"/import/templates/{kind}.xlsx").content)
    assert (result["created"][kind], result["problems"], result["warnings"]) == (1, [], [])


def test_loose_dates_and_double_numbers_are_not_misread(load):
    rows = "title,frequency,volume,number,last_date,end_date\nA,monthly,1,7,2026,\nB,monthly,1,7/8,Jul 2026,2026\nC,,1,7,,\n"
    result, one = load("subscriptions", rows), Subscription.objects.get(title__name="B")
    assert [[one["line"] for one in result[kind]] for kind in ("problems", "warnings")] == [[2], [4]]
    assert (labels(one, 1), one.end_date) == (["v.1:no.9 (2026:Sept.)"], day("2026-12-31"))
    assert (
        "another pattern" in load("subscriptions", rows.replace("B,monthly", "B,quarterly"))["warnings"][0]["message"]
    )


def test_a_currency_sign_is_kept(load):
    assert "read as USD" in load("orders", "title,vendor,price\nA,K,$4.50\nB,K,CA$3\n")["warnings"][0]["message"]
    assert list(Order.objects.order_by("pk").values_list("currency", flat=True)) == ["USD", "CAD"]
