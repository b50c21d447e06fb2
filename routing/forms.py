"""Forms for readers and routing lists."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import Form, RecordForm, SearchedChoice
from serials.models import Subscription

from .models import MailWording, Reader, RoutingList

READERS = Reader.objects.filter(erased=False)


class ReaderForm(RecordForm):
    class Meta:
        model = Reader
        fields = ["name", "code", "department", "room", "email", "away_from", "away_until"]


class RoutingListForm(RecordForm):
    leader_reader = SearchedChoice(READERS, label=_("Leader"), required=False)
    fieldsets = (
        (_("List"), ("name", "leader_reader", "leader_branch", "budget", "note", "active")),
        (_("Timing"), ("days", "loan")),
    )

    class Meta:
        model = RoutingList
        fields = ["name", "leader_reader", "leader_branch", "budget", "note", "active", "days", "loan"]
        field_classes = {"budget": SearchedChoice}


class ChooseReaderForm(Form):
    reader = SearchedChoice(READERS, label=_("Reader"))


def _notice_only() -> forms.BooleanField:
    return forms.BooleanField(label=_("For notice only"), required=False)


class AddMemberForm(ChooseReaderForm):
    notice_only = _notice_only()


class JoinListForm(Form):
    routing_list = SearchedChoice(RoutingList.objects.all(), label=_("Title or list"))
    notice_only = _notice_only()


class CopyListForm(Form):
    subscription = SearchedChoice(Subscription.objects.all(), label=_("To the subscription"))


class RouteByHandForm(Form):
    lists = forms.ModelMultipleChoiceField(
        RoutingList.objects.none(), label=_("Through these lists"), required=False, widget=forms.CheckboxSelectMultiple
    )
    reader = SearchedChoice(READERS, label=_("Or to one reader"), required=False)
    days = forms.IntegerField(label=_("For so many days"), min_value=1, max_value=99, required=False)

    def __init__(self, data: Any, subscription: Subscription) -> None:
        super().__init__(data)
        lists: Any = self.fields["lists"]
        lists.queryset = subscription.routing_lists.order_by("position")
        if not lists.queryset:
            del self.fields["lists"]
            self.fields["reader"].label = _("Reader")


_PARTS = ("subject", "opening", "closing")
_MAILS = {
    "reminder": _("Reminder to a reader who has kept an issue too long"),
    "loan": _("Reminder to the leader of an overdue loan"),
    "notice": _("Notice that an issue has arrived"),
}


class MailWordingForm(RecordForm):
    fieldsets = [(legend, [f"{mail}_{part}" for part in _PARTS]) for mail, legend in _MAILS.items()]

    class Meta:
        model = MailWording
        fields = [f"{mail}_{part}" for mail in _MAILS for part in _PARTS]
