"""Forms that are sent as a browser sends them."""

from django.urls import reverse

from acquisitions.models import OrderClaim
from acquisitions.services.order_claims import claim_order
from core.models import Title
from serials.models import BoundVolume
from serials.services.check_in import check_in
from tests import build
from tests.build import card, day, form_data, piece


def submit(client, route, pk, **changes):
    url = reverse(route, args=[pk])
    return client.post(url, form_data(client.get(url).context["form"], **changes))


def test_binding_makes_a_volume_that_names_what_it_lacks(staff):
    copy = build.subscription()
    check_in([piece(copy, 1).pk])
    check_in([piece(copy, 3).pk])
    response = submit(staff, "bind", copy.pk, first=piece(copy, 1).pk, last=piece(copy, 3).pk, label="Spring 2026")
    volume = BoundVolume.objects.get()
    assert response.url == volume.get_absolute_url()
    assert (volume.label, volume.pieces.count()) == ("Spring 2026", 2)
    assert [text.split(" (")[0] for text in volume.missing] == ["v.10:no.2"]


def test_a_special_issue_is_received_outside_the_numbering(staff):
    copy = build.subscription()
    submit(staff, "special_issue", copy.pk, name="Centenary number")
    assert build.labels(copy, state="received") == ["Centenary number"]
    assert card(copy, 2) == ["1 Jan.", "2 Feb."]


def test_a_title_change_divides_the_issues_at_its_date(staff):
    copy = build.subscription()
    submit(staff, "title_change", copy.title_id, name="Tidal Science", day="2026-03-01")
    new = Title.objects.get(continues=copy.title)
    assert new.name == "Tidal Science"
    assert card(copy, 9) == ["1 Jan.", "2 Feb."]
    assert card(new.subscriptions.get(), 1) == ["3 Mar."]


def test_an_altered_order_claim_is_logged_and_its_letter_stays_as_it_was(staff):
    letter = claim_order(build.order(order_date=day("2026-01-01")).pk, "Please hurry").letters[0]
    claim = OrderClaim.objects.get()
    submit(staff, "order_claim_edit", claim.pk, text="Asked by phone", log_note="Typed in error")
    claim.refresh_from_db()
    letter.refresh_from_db()
    assert (claim.text, letter.content["lines"][0]["text"]) == ("Asked by phone", "Please hurry")
    assert [entry.user_note for entry in build.logged("93")] == ["Typed in error"]


def test_a_corrected_barcode_is_saved_and_one_in_use_names_its_holder(staff):
    copy = build.subscription(create_item=True)
    check_in([piece(copy, 1).pk], barcode="A1")
    check_in([piece(copy, 2).pk], barcode="A2")
    refused = submit(staff, "piece_edit", piece(copy, 2).pk, barcode="A1")
    assert "v.10:no.1" in str(refused.context["form"].errors)

    submit(staff, "piece_edit", piece(copy, 2).pk, note="Creased")
    assert (piece(copy, 2).barcode, piece(copy, 2).note) == ("A2", "Creased")
    submit(staff, "piece_edit", piece(copy, 2).pk, barcode="A3")
    assert piece(copy, 2).barcode == "A3"
