"""Every route, who may use it, and a record to try it on."""

from decimal import Decimal

from django.contrib.auth.models import User
from django.urls import URLResolver, get_resolver, reverse

from acquisitions.models import (
    Budget,
    ExchangeRate,
    Invoice,
    InvoiceLine,
    LetterFormat,
    OrderClaim,
    ReplyCode,
    StockReply,
)
from acquisitions.services.invoices import save_invoice
from acquisitions.services.order_claims import claim_order
from actionlog.models import LogEntry, LogType
from actionlog.services.messages import add_note
from collection.models import BinderyLot, Consignment
from collection.services.decisions import mark
from collection.services.uses import count_use
from core.models import LongRun
from exchange.models import EdiFile, EdiResponse, ImportJob
from routing.models import Round
from serials.merging import mark_as_twins
from serials.models import Claim, CoverCode
from serials.services.binding import bind_volume
from serials.services.check_in import check_in
from serials.services.claims import claim_pieces
from tests import build

SETUP_TABLES = ("branches", "letter_formats", "stock_replies", "reply_codes", "log_types")

# Who may use a route besides administrators; then, by the record that it takes, its names.
ROUTES = {
    "nobody": {
        "": "login language password_reset password_reset_done public_holdings public_holdings_json health public_list public_arrivals public_feed api-schema api-docs",
        "token": "first_start",
        "reset": "password_reset_confirm",
    },
    "read receiving claims acquisitions": {
        "": """home search keys logout password_change titles vendors orders late_orders order_claims invoices budgets
            letters desk_matches pieces labels action_dates subscriptions renewals patterns_to_review claim_run late
            shelf_check shelf_walk claims scorecards rounds overdue slips routing_lists readers log messages messages_to_come
            issues_to_compare memberships invoice_lines ledger rates pull_list pull_list_pdf ready_to_bind bindery uses
            renewal_review statistics""",
        "twin": "issues_compare",
        "kind": "choices",
        "long run": "long_run",
        "lot": "bindery_lot",
        "title": "title",
        "vendor": "vendor scorecard",
        "order": "order",
        "invoice": "invoice",
        "budget": "budget",
        "letter": "letter letter_pdf",
        "run": "run",
        "piece": "piece",
        "subscription": "subscription",
        "volume": "volume",
        "round": "round",
        "list": "routing_list",
        "reader": "reader",
    },
    "receiving": {
        "": "desk receive_ticked desk_location link_code process_status labels_print labels_clear remind slip_scan reader_add import_readers import_memberships "
        "withdraw bindery_send bindery_return use_count uses_take_back",
        "action": "undo",
        "subscription": "desk_subscription special_issue other_issue bind routing_list_add routing_lists_order",
        "piece": """piece_edit receive unreceive double_issue renumber duplicate damaged not_published expect_again
            correct_issue joined_issue piece_lost piece_found issue_range issue_range_preview found_on_the_shelf
            piece_route volume_complete""",
        "twin": "issues_merge issues_apart",
        "volume": "unbind",
        "round": "round_pass round_return round_hand round_lost round_call_off round_undo",
        "list": "routing_list_edit routing_list_remove routing_list_copy member_add members_order",
        "member": "member_remove member_notice",
        "reader": "reader_edit reader_replace reader_remove reader_erase reader_join",
    },
    "claims": {
        "": "claims_preview claims_send pieces_give_up",
        "piece": "piece_give_up",
        "claim": "claim_reply claim_edit",
    },
    "acquisitions": {
        "": """order_add orders_status orders_send orders_cancellation invoice_add invoices_payment budget_add
            import_orders invoices_charge invoices_information rollover rate_add""",
        "order": "order_edit order_status order_send order_cancellation",
        "invoice": "invoice_edit invoice_payment invoice_charge invoice_information invoice_reopen invoice_void",
        "budget": "budget_edit budget_transfer",
        "rate": "rate_edit",
    },
    "receiving claims": {"": "pieces_claim", "piece": "piece_claim"},
    "receiving acquisitions": {
        "": """title_add subscription_add subscriptions_edit subscriptions_renew subscriptions_end pattern_preview
            import_subscriptions import_marc subscription_start subscription_start_preview review_renew review_cancel
            review_unmark review_apply""",
        "deed": "deed_undo",
        "title": "title_edit title_change",
        "title kind": "pattern pattern_learn",
        "code": "unlink_code",
        "order": "order_arrival",
        "subscription": """subscription_edit subscription_renew subscription_end subscription_resume
            subscription_remove subscription_delay subscription_cancellation""",
    },
    "claims acquisitions": {
        "": "vendor_add order_claims_preview order_claims_send edi_replies import_vendors import_edi",
        "vendor": "vendor_edit vendor_merge",
        "order": "order_claim",
        "order claim": "order_claim_reply order_claim_edit",
        "letter": "letter_void letter_reply",
        "piece": "piece_buy",
        "response": "edi_reply",
        "invoice": "invoice_references",
    },
    "receiving claims acquisitions": {
        "": "letters_print letters_again pieces_move note_add messages_handle imports statistics_count export_summary export_kbart",
        "letter": "letter_download letter_again letter_confirm",
        "piece": "claim_gap piece_move",
        "subscription kind": "action_date",
        "noted": "note_on",
        "sheet": "import_template",
        "job": "import_job import_confirm import_rejects",
    },
    "": {
        "": "library reader_mails holidays staff staff_add letter_format_preview upkeep test_mail nightly_now backup import_aleph import_ole "
        "export_aleph export_marc api_keys api_key_add api_keys_revoke "
        + " ".join(f"{table} {table}_add" for table in SETUP_TABLES),
        "user": "staff_edit staff_unlock",
        **{table: f"{table}_edit {table}_remove" for table in SETUP_TABLES},
    },
}
# The API's routes: for each, the record that it takes, and the roles that may write with it.
API_ROUTES = {
    "api-branch-list": ("", None), "api-branch-detail": ("branches", None),
    "api-title-list": ("", "receiving acquisitions"), "api-title-detail": ("title", "receiving acquisitions"),
    "api-subscription-list": ("", "receiving acquisitions"), "api-subscription-detail": ("subscription", "receiving acquisitions"),
    "api-piece-list": ("", None), "api-piece-late": ("", None), "api-piece-detail": ("piece", None),
    "api-piece-receive": ("piece", "receiving"), "api-piece-unreceive": ("piece", "receiving"),
    "api-piece-claim": ("piece", "receiving claims"), "api-scan": ("", "receiving"),
    "api-claim-list": ("", None), "api-claim-detail": ("claim", None), "api-claim-reply": ("claim", "claims"),
    "api-letter-list": ("", None), "api-letter-detail": ("letter", None), "api-letter-file": ("letter", None),
    "api-letter-download": ("letter", "receiving claims acquisitions"),
    "api-stock-reply-list": ("", None), "api-stock-reply-detail": ("stock_replies", None),
    "api-vendor-list": ("", None), "api-vendor-detail": ("vendor", None),
    "api-order-list": ("", None), "api-order-detail": ("order", None),
    "api-invoice-list": ("", None), "api-invoice-detail": ("invoice", None),
    "api-reader-list": ("", "receiving"), "api-reader-detail": ("reader", "receiving"),
    "api-routing-list-list": ("", None), "api-routing-list-detail": ("list", None),
    "api-round-list": ("", None), "api-round-detail": ("round", None), "api-round-pass": ("round", "receiving"),
    "api-log-list": ("", "receiving claims acquisitions"), "api-log-detail": ("entry", None),
    "api-log-done": ("entry", "receiving claims acquisitions"),
}  # fmt: skip
OF_A_BRANCH = {
    "order",
    "letter",
    "run",
    "piece",
    "subscription",
    "volume",
    "round",
    "list",
    "member",
    "action",
    "claim",
}
OF_A_BRANCH |= {"entry", "lot", "order claim", "subscription kind", "noted", "title kind", "twin"}


def route_names(patterns=None):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        yield from route_names(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern.name]


def one_of_everything(name="Estuary Science"):
    """The arguments for each kind of route. All that belongs to a branch belongs to Main."""
    budget = Budget.objects.create(code=f"Fund {name[:1]}", amount=100, currency="EUR")
    one, reader = (
        build.subscription(
            name, create_item=True, print_label=True, keep="issues", keep_count=1, bind="issues", bind_count=2
        ),
        build.reader("Abara"),
    )
    check_in([build.piece(one, 4).pk])
    volume = bind_volume(build.piece(one, 3), build.piece(one, 4))
    routing_list = build.routing_list(one, [reader], days=3)
    order = build.order(
        title=one.title, branch=one.branch, budget=budget, price=Decimal(5), order_date=build.day("2026-01-01")
    )
    claim_order(order.pk)
    letter = claim_pieces([build.piece(one, 2).pk]).letters[0]
    action = check_in([build.piece(one, 1).pk])

    save_invoice(
        invoice := Invoice(vendor=one.vendor, number=name[:1], total=5, currency="EUR"),
        [InvoiceLine(order=order, amount=5)],
    )
    mark_as_twins(twin := build.piece(one, 9).issue, build.piece(one, 10).issue)
    add_note(one, "Look into it", build.day("2026-06-16"))
    lot = BinderyLot.objects.create(bindery="Harbour Street")
    Consignment.objects.create(volume=volume, lot=lot)
    count_use(name)
    file = EdiFile.objects.create(name="x", digest=name, content=b"")
    user = User.objects.create(username=f"owner-{name[:3]}")
    keys = {
        "twin": twin, "title": one.title, "vendor": one.vendor, "order": order, "invoice": invoice, "budget": budget, "letter": letter,
        "run": letter.run, "piece": build.piece(one, 3), "subscription": one, "volume": volume, "reader": reader,
        "round": Round.objects.latest("pk"), "list": routing_list, "member": routing_list.members.get(), "action": action,
        "claim": Claim.objects.latest("pk"), "order claim": OrderClaim.objects.latest("pk"), "user": user,
        "code": CoverCode.objects.create(code=name[:13], title=one.title), "branches": one.branch,
        "response": EdiResponse.objects.create(file=file, fingerprint=name, about="A line", text="Sent", date="2026-06-01"),
        "job": ImportJob.objects.create(kind="readers", file_name="x.csv", content=b"name", user=user, state="previewed"),
        "long run": LongRun.objects.create(name="Claim run", user=User.objects.earliest("pk"), leads_to="/"),
        "entry": LogEntry.objects.filter(user_note="Look into it").latest("pk"), "lot": lot, "deed": mark([one.pk], "renew"),
        "rate": ExchangeRate.objects.get_or_create(currency="USD", into="EUR", rate=1)[0],
        "letter_formats": LetterFormat.objects.first(), "stock_replies": StockReply.objects.first(),
        "reply_codes": ReplyCode.objects.create(code=name[:9], label="Sent"), "log_types": LogType.objects.first(),
    }  # fmt: skip
    return {kind: [record.pk] for kind, record in keys.items()} | {
        "": [], "token": ["x"], "reset": ["x", "y"], "kind": ["order"], "sheet": ["readers"],
        "title kind": [one.title_id, "main"], "subscription kind": [one.pk, "main"], "noted": ["subscription", one.pk],
    }  # fmt: skip


def every_route(arguments):
    """Each route's name, URL, roles and kind of record."""
    for roles, kinds in ROUTES.items():
        for kind, names in kinds.items():
            yield from ((name, reverse(name, args=arguments[kind]), roles.split(), kind) for name in names.split())


def every_api_route(arguments):
    """The same for the API. The roles are None where a route only reads."""
    for name, (kind, roles) in API_ROUTES.items():
        yield name, reverse(name, args=arguments[kind]), roles and roles.split(), kind
