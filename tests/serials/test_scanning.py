import pytest

from serials.models import Pattern
from serials.services.check_in import check_in
from tests import build
from tests.build import piece

COVER = "9771234567003"  # ISSN 1234-5679


def scanned(client, code):
    return client.get("/check-in/", {"q": code}, follow=True).context


@pytest.mark.parametrize(
    ("code", "issue"),
    [
        (COVER + "04", "v.10:no.4 (2026:Apr.)"),
        ("]E3" + COVER + "04", "v.10:no.4 (2026:Apr.)"),
        (COVER, "v.10:no.1 (2026:Jan.)"),
        (COVER + "77", "v.10:no.1 (2026:Jan.)"),
        ("1234-5679(202603)10:3;1-F", "v.10:no.3 (2026:Mar.)"),
        ("1234-5679(202605)<>1.0.TX;2-0", "v.10:no.5 (2026:May)"),
        ("123456799032026507691052", "v.10:no.1 (2026:Jan.)"),
    ],
)
def test_a_scan_finds_the_title_and_hints_at_the_issue(staff, code, issue):
    build.subscription(issn="1234-5679")
    assert str(scanned(staff, code)["piece"]) == issue


def test_scanning_an_issue_that_is_in_warns_of_a_duplicate(staff):
    one = build.subscription(issn="1234-5679", create_item=True)
    check_in([piece(one, 4).pk], barcode="31001")
    for code in (COVER + "04", "31001"):
        assert scanned(staff, code)["duplicate"].endswith("already received by ada on 15 Jun 2026.")


def test_the_meaning_of_an_add_on_is_remembered(staff):
    one = build.subscription(issn="1234-5679", pattern=build.MONTHLY.replace("$x01", ""), last="$a9$b2$i2025$j12")
    assert str(scanned(staff, COVER + "05")["piece"]) == "v.9:no.3 (2026:Jan.)"  # May, or no. 5?
    staff.post(f"/issues/{piece(one, 1).pk}/receive/", {"addon": "03"})
    assert Pattern.objects.get().addon_rules == "number"
    assert str(scanned(staff, COVER + "05")["piece"]) == "v.9:no.5 (2026:Mar.)"


def test_an_unknown_code_is_linked_once(staff):
    one = build.subscription()
    url = staff.get("/check-in/", {"q": "03600029145202"}).url
    assert str(staff.post(url, {"title": one.title_id}, follow=True).context["piece"]) == "v.10:no.2 (2026:Feb.)"
    assert str(scanned(staff, "03600029145203")["piece"]) == "v.10:no.3 (2026:Mar.)"
