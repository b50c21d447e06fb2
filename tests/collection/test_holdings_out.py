"""What leaves for catalogues and for readers."""

import csv
import io

import feedparser
import pymarc
import pytest

from core.models import Title
from serials.models import Piece
from serials.services.check_in import check_in
from serials.services.subscriptions import change_subscriptions
from serials.services.title_change import change_title
from tests import build
from tests.build import day, piece

pytestmark = pytest.mark.usefixtures("library")


@pytest.fixture
def public():
    """It has all of volume 9, and nos. 1, 3 and 4 of volume 10. Another title and another copy are not public."""
    one = build.subscription(
        last="$a8$b12$i2024$j12", issn="1234-5679", public_display=True, general_note="Secret", call_number="PER 1"
    )
    check_in([piece(one, number).pk for number in (*range(1, 14), 15, 16)])
    Piece.objects.update(note="Secret")
    for other in (build.subscription("Secret Gazette"), build.subscription(call_number="Secret")):
        check_in([piece(other, 1).pk])
    return one


def summary(path, *options):
    build.command("export_marc", path, "--summary", *options)
    records = pymarc.parse_xml_to_array(str(path)) if path.suffix == ".xml" else pymarc.MARCReader(path.read_bytes())
    return [record for record in records if record.leader[6] == "y"]


def kbart():
    return list(csv.DictReader(io.StringIO(build.command("export_kbart")), delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize("name", ["out.mrc", "out.xml"])
def test_the_summary_has_the_public_statement_and_no_staff_note(public, tmp_path, name):
    change_subscriptions([public.pk], {"keep": "years", "keep_count": 1, "acquired": "gift"})
    (record,) = summary(tmp_path / name)
    assert [field.tag for field in record] == ["001", "003", "004", "007", "008", "852", "866"]
    assert record["866"]["a"] == "v.9(2025)-v.10:no.1(2026:Jan.),v.10:no.3(2026:Mar.)-v.10:no.4(2026:Apr.)"
    assert (len(record["008"].data), record["008"].data[6:16], record["852"]["h"]) == (32, "4g    6l2y", "PER 1")
    assert b"Secret" not in (tmp_path / name).read_bytes()


def test_changed_since_gives_all_copies_of_the_titles_that_changed(public, tmp_path, later):
    others = [build.subscription("Tides", public_display=True) for _ in range(2)]
    later(3)
    assert summary(tmp_path / "out.mrc", "--changed-since", "2026-06-17") == []
    check_in([piece(others[0], 1).pk])
    changed = summary(tmp_path / "out.mrc", "--changed-since", "2026-06-18")
    assert [record["001"].data for record in changed] == [f"SDH{one.pk}" for one in others]


def test_kbart_has_a_row_for_each_run(public):
    rows = kbart()
    assert [list(row.values())[:9] for row in rows] == [
        ["Estuary Science", "1234-5679", "", "2025-01", "9", "1", "2026-01", "10", "1"],
        ["Estuary Science", "1234-5679", "", "2026-03", "10", "3", "2026-04", "10", "4"],
    ]
    assert len(rows[0]) == 25 and "Secret" not in str(rows)


@pytest.mark.parametrize(
    ("pattern", "last", "ends"),
    [
        ("$a(year)$b(month)$c(day)$wd", "$a2026$b06$c01", ["2026-06-02", "", "", "2026-06-03", "", ""]),
        ("$aHeft$i(year)$j(month)$wm", "$a70$i2026$j01", ["2026-02", "", "71", "2026-03", "", "72"]),
        ("$a(year)$bNr.$u12$vr$wm", "$a2026$b1", ["2026", "2026", "2", "2026", "2026", "3"]),
        ("$aJg.$bH.$u4$vr$i(year)$j(season)$wq", "$a7$b3$i2025$j23", ["2025-12", "7", "4", "2026-05", "8", "1"]),
    ],
)
def test_kbart_reads_other_numberings(pattern, last, ends):
    one = build.subscription("=Odd\tname", pattern, last, public_display=True)
    check_in([piece(one, 1).pk, piece(one, 2).pk])
    (row,) = kbart()
    assert (row["publication_title"], list(row.values())[3:9]) == ("'=Odd name", ends)


def test_both_are_on_the_export_page(public, staff):
    assert b"".join(staff.get("/export/kbart.txt").streaming_content).decode() == build.command("export_kbart")
    data = b"".join(staff.get("/export/summary-holdings/", {"mrc": ""}).streaming_content)
    assert [record.leader[6] for record in pymarc.MARCReader(data)] == ["a", "y"]


def test_the_a_to_z_list_follows_the_card_and_links_former_titles(public, client):
    assert "-v.10:no.4(2026:Apr.)" in client.get("/public/").text
    check_in([piece(public, 17).pk])
    change_title(public.title, later := Title(name="Tidal Science"), day("2026-07-01"))
    listed = client.get("/public/").text
    assert "-v.10:no.5(2026:May)" in listed and "Secret" not in listed
    assert [entry["title"] for entry in client.get("/public/", {"q": "tidal"}).context["entries"]] == ["Tidal Science"]
    assert f'?title={later.pk}"' in client.get("/public/holdings/", {"title": public.title_id}).text
    assert f'?title={public.title_id}"' in client.get("/public/holdings/", {"title": later.pk}).text
    assert client.get("/public/holdings/", {"title": Title.objects.get(name="Secret Gazette").pk}).status_code == 404


def test_the_feed_has_recent_public_arrivals(public, client, later):
    later(31)
    check_in([piece(public, number).pk for number in (17, 18)])
    Piece.objects.filter(pk=piece(public, 17).pk).update(public=False)
    Piece.objects.filter(pk=piece(public, 18).pk).update(public_note="<b>Map</b> & disc")
    feed = feedparser.parse(client.get("/public/arrivals.atom").content)
    assert (feed.bozo, feed.version) == (False, "atom10")
    assert [entry.title for entry in feed.entries] == ["Estuary Science: Vol. 10, no. 6, June 2026"]
    assert "&lt;b&gt;Map" in feed.entries[0].summary and "Vol. 10, no. 6" in client.get("/public/arrivals/").text
