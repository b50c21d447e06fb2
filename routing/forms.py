"""Forms for readers and routing lists."""

from django.utils.translation import gettext_lazy as _

from core.forms import Form, RecordForm, SearchedChoice

from .models import Reader, RoutingList

READERS = Reader.objects.filter(erased=False)


class ReaderForm(RecordForm):
    class Meta:
        model = Reader
        fields = ["name", "code", "department", "email", "away_until"]


class RoutingListForm(RecordForm):
    leader_reader = SearchedChoice(READERS, label=_("Leader"), required=False)
    fieldsets = (
        (_("List"), ("leader_reader", "leader_branch", "budget", "note", "active")),
        (_("Timing"), ("days", "loan")),
    )

    class Meta:
        model = RoutingList
        fields = ["leader_reader", "leader_branch", "budget", "note", "active", "days", "loan"]
        field_classes = {"budget": SearchedChoice}


class ChooseReaderForm(Form):
    reader = SearchedChoice(READERS, label=_("Reader"))
