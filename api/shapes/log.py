"""The log's entries as JSON."""

from rest_framework import serializers

from actionlog.models import LogEntry


class LogEntrySerializer(serializers.ModelSerializer):
    user = serializers.CharField(source="user_name", allow_blank=True)
    system_note = serializers.CharField(source="sentence", allow_blank=True)
    pending = serializers.BooleanField(help_text="Whether it is a message that is not yet done.")
    colleague = serializers.CharField(source="assigned_to.username", allow_null=True, help_text="Whom it is for.")

    class Meta:
        model = LogEntry
        fields = (
            "id", "type", "description", "at", "user", "workstation", "label", "system_note", "user_note",
            "action_date", "pending", "done_by", "done_at", "title", "subscription", "order", "invoice", "vendor",
            "reader", "branch", "colleague",
        )  # fmt: skip
