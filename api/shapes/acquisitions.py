"""Vendors, orders, invoices and letters as JSON. Amounts are strings, so that no cent is lost."""

from rest_framework import serializers

from acquisitions.models import Invoice, InvoiceLine, Letter, Order, StockReply, Vendor


class VendorSerializer(serializers.ModelSerializer):
    email = serializers.CharField(allow_blank=True)
    order_email = serializers.CharField(allow_blank=True)

    class Meta:
        model = Vendor
        fields = (
            "id", "name", "code", "active", "account_number", "language", "channel", "claim_address", "email",
            "order_address", "order_email", "delivery_days", "claim_window_days", *Vendor.INTERVALS, "note",
        )  # fmt: skip


class OrderSerializer(serializers.ModelSerializer):
    title_name = serializers.CharField(source="title.full_name")
    status = serializers.CharField(help_text="An imported order may have a code of its former system.")
    budget_code = serializers.CharField(source="budget.code", allow_null=True)

    class Meta:
        model = Order
        fields = (
            "id", "number", "title", "title_name", "kind", "volume", "vendor", "vendor_reference", "branch", "status",
            "order_date", "quantity", "arrived", "price", "currency", "budget", "budget_code", "encumbered",
            "next_claim_date", "promised_date", "note",
        )  # fmt: skip


class InvoiceLineSerializer(serializers.ModelSerializer):
    class Meta:
        model = InvoiceLine
        fields = ("id", "order", "budget", "description", "period", "amount", "share")


class InvoiceSerializer(serializers.ModelSerializer):
    lines = InvoiceLineSerializer(many=True)

    class Meta:
        model = Invoice
        fields = (
            "id", "vendor", "number", "date", "total", "currency", "rate", "payment_status", "credits",
            "for_information", "voided", "charged", "uncharged", "note", "lines",
        )  # fmt: skip


class LetterSerializer(serializers.ModelSerializer):
    number = serializers.CharField(source="__str__")
    email = serializers.CharField(allow_blank=True)
    file = serializers.HyperlinkedIdentityField("api-letter-file")

    class Meta:
        model = Letter
        fields = (
            "id", "number", "kind", "vendor", "recipient", "email", "channel", "lines", "date", "state", "left",
            "error", "detour", "file",
        )  # fmt: skip


class StockReplySerializer(serializers.ModelSerializer):
    class Meta:
        model = StockReply
        fields = ("id", "text", "outcome")
