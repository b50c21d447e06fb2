"""Titles, subscriptions, pieces and claims as JSON. A record names others by their ids."""

from django.db.models import Manager
from rest_framework import serializers

from core.models import Branch, Title
from serials.models import Claim, Issue, Piece, Subscription
from serials.services.holdings import holdings_of, holdings_of_many


class BranchSerializer(serializers.ModelSerializer):
    class Meta:
        model = Branch
        fields = ("id", "name", "address")


class TitleSerializer(serializers.ModelSerializer):
    class Meta:
        model = Title
        fields = (
            "id", "name", "subtitle", "part", "variant_names", "author", "publisher", "issn", "other_issns", "isbn",
            "catalogue_id", "claim_window_days", "continues",
        )  # fmt: skip


class _Subscriptions(serializers.ListSerializer):
    def to_representation(self, data: list[Subscription] | Manager) -> list:  # type: ignore[override]
        subscriptions = list(data.all() if isinstance(data, Manager) else data)
        self.context["holdings"] = holdings_of_many(subscriptions)  # type: ignore[index]
        return super().to_representation(subscriptions)


class SubscriptionSerializer(serializers.ModelSerializer):
    title_name = serializers.CharField(source="title.full_name")
    holdings = serializers.SerializerMethodField(help_text="A statement for each kind of issue that is held.")

    class Meta:
        model = Subscription
        list_serializer_class = _Subscriptions
        fields = (
            "id", "title", "title_name", "branch", "copy", "status", "start_date", "end_date", "order", "vendor",
            "vendor_reference", "delay_days", "acquired", "urgent_note", "treatment_note", "general_note", "claim_note",
            "claim_policy", *Subscription.INTERVALS, "receipt_location", "unbound_location", "bound_location",
            "call_number", "earlier_holdings", "earlier_withdrawn", "keep", "keep_count", "bind", "bind_count",
            "create_item", "print_label", "public_display", "holdings",
        )  # fmt: skip

    def get_holdings(self, subscription: Subscription) -> dict[str, str]:
        if "holdings" in self.context:
            return self.context["holdings"][subscription.pk]
        return holdings_of(subscription)


class IssueSerializer(serializers.ModelSerializer):
    levels = serializers.DictField(child=serializers.CharField(allow_blank=True), help_text="By MARC 863 subfield.")

    class Meta:
        model = Issue
        fields = ("id", "title", "kind", "label", "levels", "cover_date", "special")


class PieceSerializer(serializers.ModelSerializer):
    title_name = serializers.CharField(source="subscription.title.full_name")
    issue = IssueSerializer()

    class Meta:
        model = Piece
        fields = (
            "id", "subscription", "title_name", "issue", "state", "expected_date", "received_date", "received_by",
            "barcode", "process_status", "note", "public_note", "public", "claim_count", "last_claim_date",
            "next_claim_date", "promised_date", "claim_deadline",
        )  # fmt: skip


class ClaimSerializer(serializers.ModelSerializer):
    subscription = serializers.IntegerField(source="piece.subscription_id")
    issue = serializers.CharField(source="piece.issue.label", allow_blank=True)
    letter_state = serializers.CharField(
        source="letter.state", allow_null=True, help_text="A claim counts once its letter is “sent”."
    )

    class Meta:
        model = Claim
        fields = (
            "id", "piece", "subscription", "issue", "sequence", "date", "reason", "text", "letter", "letter_state",
            "reply", "reply_date",
        )  # fmt: skip
