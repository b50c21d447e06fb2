"""For each route that needs it: what makes it write, given the records of `one_of_everything`.

A function changes the library as needed, and gives the form's values. `at` names another record for the address.
"""

from datetime import timedelta
from decimal import Decimal

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.utils.http import urlsafe_base64_encode

from acquisitions.models import Budget, Invoice, InvoiceLine, Letter, Order
from acquisitions.services import invoices
from actionlog.models import LogEntry, LogType
from api.models import ApiKey
from collection.models import Consignment, Use
from routing.models import Reader, Round
from routing.services.rounds import pass_on
from serials.models import Piece, Subscription
from serials.services.binding import bind_volume
from serials.services.check_in import Details, check_in
from serials.services.losses import mark_lost
from serials.services.oddities import mark_not_published
from tests import build
from tests.build import day

PASSWORDS = {"new_password1": "another long phrase", "new_password2": "another long phrase"}


def copy():
    return Subscription.objects.earliest("pk")


def piece(number):
    return build.piece(copy(), number)


def order():
    return Order.objects.earliest("pk")


def invoice():
    return Invoice.objects.earliest("pk")


def ticking(record, **values):
    return {"ids": record.pk, **values}


def at(record, **values):
    return {"at": [record.pk], **values}


def _reset_link():
    user = build.user("bea", "read")
    return {"at": [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)], **PASSWORDS}


def _on_the_shelf():
    check_in([piece(5).pk], details=Details(routed=False))
    return piece(5)


def _lost():
    mark_lost(_on_the_shelf())
    return at(piece(5))


def _unpublished():
    mark_not_published(piece(5))
    return at(piece(5))


def _labelled():
    Piece.objects.update(label_queued=True)
    return ticking(piece(1))


def _overdue():
    Round.objects.update(holder_due=day("2026-06-01"))
    Reader.objects.update(email="reader@library.example")
    return ticking(Round.objects.get())


def _waiting_round():
    build.routing_list(copy(), [build.reader("Castell")])
    check_in([piece(5).pk])
    return at(Round.objects.get(state="waiting"))


def _cancelled_order():
    Order.objects.update(status="LC")
    return order()


def _uncharged():
    made = Invoice(vendor=copy().vendor, number="2", total=9, currency="EUR")
    invoices.save_invoice(made, [InvoiceLine(description="Postage", amount=9)])
    return made


def _paid():
    invoices.set_payment_status([invoice().pk], "P")
    return {}


def _ending():
    Subscription.objects.update(end_date=day("2026-12-31"))
    return ticking(copy())


def _cancelled_copy():
    Subscription.objects.update(status="cancelled", end_date=day("2026-05-31"))
    return {}


def _with_a_later_vendor():
    one = copy()
    one.vendor = build.vendor("Ponant")
    build.save_subscriptions([one])
    return piece(3)


def _slow_post():
    one = build.subscription("Tides")
    for late in build.pieces(one)[:4]:
        check_in([late.pk], details=Details(late.expected_date + timedelta(30)))
    return at(one)


def _late_order():
    return build.order(order_date=day("2026-01-01"))


def _with_a_reference():
    Subscription.objects.update(order=order())
    InvoiceLine.objects.update(vendor_reference="S-1")
    return {}


def _failed_mail():
    Letter.objects.update(state="failed", channel="email")
    return ticking(Letter.objects.latest("pk"))


def _two_received(**rules):
    one = build.subscription("Tides", **rules)
    check_in([build.piece(one, number).pk for number in (1, 2)])
    return ticking(build.piece(one, 1))


def a_latecomer():
    late = build.piece(copy(), 6)
    check_in([build.piece(copy(), 5).pk], details=Details(routed=False))
    bind_volume(build.piece(copy(), 5), late)
    check_in([late.pk], details=Details(routed=False))
    return {"at": [late.pk]}


WAYS = {
    "api_keys_revoke": lambda: {"ids": ApiKey.objects.create(name="Kiosk", user=User.objects.earliest("pk")).pk},
    "volume_complete": a_latecomer,
    "language": lambda: {"language": "fr"},
    "password_reset": lambda: {"email": "admin@library.example"},
    "password_reset_confirm": _reset_link,
    "password_change": lambda: {"old_password": build.PASSWORD, **PASSWORDS},
    "receive_ticked": lambda: ticking(piece(5)),
    "link_code": lambda: {"query": "?scan=4006381333931"},
    "process_status": lambda: ticking(piece(1), status="missing"),
    "labels_clear": _labelled,
    "remind": _overdue,
    "slip_scan": lambda: {"code": Round.objects.get().code},
    "desk_subscription": lambda: {"a": "10", "b": "5", "i": "2026", "j": "05"},
    "other_issue": lambda: {"b": "5", "j": "05"},
    "bind": lambda: {"first": _on_the_shelf().pk, "last": piece(5).pk},
    "routing_list_add": lambda: {"leader_branch": copy().branch_id},
    "routing_lists_order": lambda: ticking(copy().routing_lists.get()),
    "unreceive": lambda: at(piece(1)),
    "double_issue": lambda: at(piece(5)),
    "joined_issue": lambda: at(piece(5)),
    "duplicate": lambda: at(piece(1)),
    "expect_again": _unpublished,
    "piece_lost": lambda: at(piece(1)),
    "piece_found": _lost,
    "piece_route": lambda: at(_on_the_shelf(), reader=build.reader("Castell").pk),
    "round_hand": lambda: {"reader": build.reader("Castell").pk},
    "round_call_off": _waiting_round,
    "round_undo": lambda: at(pass_on(Round.objects.get().pk)),
    "routing_list_remove": lambda: at(build.routing_list(copy(), [])),
    "member_add": lambda: {"reader": build.reader("Castell").pk},
    "members_order": lambda: ticking(copy().routing_lists.get().members.get()),
    "reader_replace": lambda: {"reader": build.reader("Castell").pk},
    "reader_erase": lambda: at(build.reader("Castell")),
    "reader_join": lambda: {"routing_list": build.routing_list(copy(), []).pk},
    "claims_send": lambda: ticking(piece(3)),
    "pieces_claim": lambda: ticking(piece(3)),
    "pieces_give_up": lambda: ticking(piece(3)),
    "piece_move": lambda: at(_with_a_later_vendor()),
    "pieces_move": lambda: ticking(_with_a_later_vendor()),
    "claim_reply": lambda: {"text": "Sent"},
    "order_claim_reply": lambda: {"text": "Sent"},
    "letter_reply": lambda: {"text": "Sent"},
    "orders_status": lambda: ticking(order(), status="LC"),
    "orders_send": lambda: ticking(build.order(status="NEW")),
    "orders_cancellation": lambda: ticking(_cancelled_order()),
    "order_cancellation": lambda: at(_cancelled_order()),
    "order_claim": lambda: at(_late_order()),
    "order_claims_send": lambda: ticking(_late_order()),
    "invoice_payment": lambda: {"status": "P"},
    "invoices_payment": lambda: ticking(invoice(), status="P"),
    "invoices_charge": lambda: ticking(_uncharged()),
    "invoices_information": lambda: ticking(invoice()),
    "invoice_reopen": _paid,
    "invoice_references": _with_a_reference,
    "budget_transfer": lambda: {"target": Budget.objects.create(code="B", amount=1, currency="EUR").pk},
    "rate_edit": lambda: {"rate": Decimal(2)},
    "subscription_add": lambda: {"title": build.title("Tides").pk},
    "subscriptions_edit": lambda: ticking(copy(), chosen=["call_number"], call_number="PER 1"),
    "subscriptions_renew": _ending,
    "subscription_renew": _ending,
    "subscriptions_end": lambda: ticking(copy()),
    "subscription_resume": _cancelled_copy,
    "subscription_cancellation": _cancelled_copy,
    "subscription_remove": lambda: at(build.subscription("Tides")),
    "subscription_delay": _slow_post,
    "title_change": lambda: {"name": "Tides"},
    "vendor_merge": lambda: {"kept": build.vendor("Ponant").pk},
    "letters_print": lambda: ticking(Letter.objects.latest("pk")),
    "letters_again": _failed_mail,
    "letter_confirm": _failed_mail,
    "messages_handle": lambda: ticking(LogEntry.objects.get(user_note="Look into it"), do="done"),
    "withdraw": lambda: _two_received(keep="issues", keep_count=1),
    "bindery_send": lambda: _two_received(bind="issues", bind_count=2),
    "bindery_return": lambda: ticking(Consignment.objects.get()),
    "use_count": lambda: {"code": "Estuary"},
    "uses_take_back": lambda: ticking(Use.objects.get()),
    "review_renew": lambda: ticking(copy()),
    "review_cancel": lambda: ticking(copy()),
    "review_unmark": lambda: ticking(copy()),
    "holidays": lambda: {"holidays": "25 December"},
    "letter_formats_add": lambda: {"number": "77"},
    "branches_remove": lambda: at(build.branch("Annexe")),
    "staff_add": lambda: {"new_password": build.PASSWORD},
    "staff_edit": lambda: at(build.user("bea", "read"), roles=["claims"]),
    "log_types_remove": lambda: at(LogType.objects.create(code="ZZ", description="Ours")),
}
