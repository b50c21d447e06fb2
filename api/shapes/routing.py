"""Readers, routing lists and the rounds that issues make, as JSON."""

from rest_framework import serializers

from routing.models import Member, Reader, Round, RoutingList, Stop


class ReaderSerializer(serializers.ModelSerializer):
    email = serializers.CharField(allow_blank=True)

    class Meta:
        model = Reader
        fields = ("id", "name", "code", "department", "room", "email", "away_from", "away_until")


class MemberSerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="reader.name")

    class Meta:
        model = Member
        fields = ("reader", "name", "notice_only")


class RoutingListSerializer(serializers.ModelSerializer):
    members = MemberSerializer(many=True)

    class Meta:
        model = RoutingList
        fields = (
            "id",
            "subscription",
            "name",
            "position",
            "active",
            "loan",
            "days",
            "leader_reader",
            "note",
            "members",
        )


class StopSerializer(serializers.ModelSerializer):
    class Meta:
        model = Stop
        fields = ("reader", "pass_on_by", "passed", "skipped")


class RoundSerializer(serializers.ModelSerializer):
    code = serializers.CharField(help_text="The barcode on the slip.")
    stops = StopSerializer(many=True)

    class Meta:
        model = Round
        fields = (
            "id", "code", "piece", "routing_list", "state", "holder", "holder_due", "started", "due", "returned",
            "stops",
        )  # fmt: skip
