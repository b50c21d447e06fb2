"""The addresses of the acquisitions pages."""

from django.urls import path
from django.utils.translation import gettext_lazy as _

from core.views.setup import setup_table

from .forms.letters import LetterFormatForm, ReplyCodeForm, StockReplyForm
from .views import letters, money, order_claims, orders, vendors

urlpatterns = [
    path("vendors/", vendors.Vendors.view(), name="vendors"),
    path("vendors/add/", vendors.edit_vendor, name="vendor_add"),
    path("vendors/<int:pk>/", vendors.show_vendor, name="vendor"),
    path("vendors/<int:pk>/edit/", vendors.edit_vendor, name="vendor_edit"),
    path("orders/", orders.Orders.view(), name="orders"),
    path("orders/add/", orders.edit_order, name="order_add"),
    path("orders/status/", orders.change_status, name="orders_status"),
    path("orders/send/", orders.send, name="orders_send"),
    path("orders/cancellation/", orders.cancellation, name="orders_cancellation"),
    path("orders/<int:pk>/send/", orders.send, name="order_send"),
    path("orders/<int:pk>/cancellation/", orders.cancellation, name="order_cancellation"),
    path("orders/<int:pk>/", orders.show_order, name="order"),
    path("orders/<int:pk>/edit/", orders.edit_order, name="order_edit"),
    path("orders/<int:pk>/status/", orders.change_status, name="order_status"),
    path("orders/<int:pk>/arrival/", orders.arrive, name="order_arrival"),
    path("orders/<int:pk>/claim/", order_claims.claim_by_hand, name="order_claim"),
    path("orders/late/", order_claims.LateOrders.view(), name="late_orders"),
    path("orders/late/preview/", order_claims.preview, name="order_claims_preview"),
    path("orders/late/send/", order_claims.send, name="order_claims_send"),
    path("orders/claims/", order_claims.OrderClaims.view(), name="order_claims"),
    path("orders/claims/<int:pk>/reply/", order_claims.reply, name="order_claim_reply"),
    path("orders/claims/<int:pk>/edit/", order_claims.alter, name="order_claim_edit"),
    path("invoices/", money.Invoices.view(), name="invoices"),
    path("invoices/add/", money.edit_invoice, name="invoice_add"),
    path("invoices/payment/", money.set_payment, name="invoices_payment"),
    path("invoices/<int:pk>/", money.show_invoice, name="invoice"),
    path("invoices/<int:pk>/edit/", money.edit_invoice, name="invoice_edit"),
    path("invoices/<int:pk>/payment/", money.set_payment, name="invoice_payment"),
    path("budgets/", money.Budgets.view(), name="budgets"),
    path("budgets/add/", money.edit_budget, name="budget_add"),
    path("budgets/<int:pk>/", money.show_budget, name="budget"),
    path("budgets/<int:pk>/edit/", money.edit_budget, name="budget_edit"),
    path("outbox/", letters.Letters.view(), name="letters"),
    path("outbox/print/", letters.print_letters, name="letters_print"),
    path("outbox/again/", letters.send_several_again, name="letters_again"),
    path("outbox/runs/<int:pk>/", letters.show_run, name="run"),
    path("outbox/<int:pk>/", letters.show_letter, name="letter"),
    path("outbox/<int:pk>/letter.pdf", letters.letter_pdf, name="letter_pdf"),
    path("outbox/<int:pk>/download/", letters.download, name="letter_download"),
    path("outbox/<int:pk>/again/", letters.send_again, name="letter_again"),
    path("outbox/<int:pk>/confirm/", letters.confirm, name="letter_confirm"),
    path("outbox/<int:pk>/void/", letters.void, name="letter_void"),
    path("outbox/<int:pk>/reply/", letters.reply, name="letter_reply"),
    path("setup/letter-formats/preview/", letters.format_preview, name="letter_format_preview"),
    *setup_table(
        "letter_formats",
        _("Letter formats"),
        LetterFormatForm,
        ["number", "subject", "kind", "language", "stage", "automatic"],
        _("A run takes the format for the vendor's language and the stage of the claim."),
        preview="letter_format_preview",
    ),
    *setup_table("stock_replies", _("Stock replies"), StockReplyForm, ["text", "outcome"]),
    *setup_table(
        "reply_codes",
        _("Reply codes"),
        ReplyCodeForm,
        ["code", "code_list", "label", "outcome", "vendor"],
        _("What the codes in vendors' EDI replies mean. Ask your agent for its list."),
    ),
]
