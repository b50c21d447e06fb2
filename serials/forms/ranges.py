"""The form for several issues at once."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from serials.models import Piece, State
from serials.services.offering import other_running_copies

from .issues import DetailsForm, PieceChoice, copy_with_its_note


class CopiesChoice(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, copy: Any) -> str:
        return copy_with_its_note(copy)


class RangeForm(DetailsForm):
    RECEIVED = "received"
    NOT_PUBLISHED = "not_published"
    NUMBERS_UNUSED = "numbers_unused"

    what = forms.ChoiceField(
        label=_("These issues"),
        initial=RECEIVED,
        widget=forms.RadioSelect,
        choices=[
            (RECEIVED, _("Have come")),
            (NOT_PUBLISHED, _("Were not published")),
            (NUMBERS_UNUSED, _("Were not published, and the next issue takes the first one's number")),
        ],
    )

    def __init__(self, data: Any, piece: Piece, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        subscription = piece.subscription
        own = subscription.pieces.filter(issue__kind=piece.issue.kind, issue__special=False)
        pieces = own.exclude(state=State.COMBINED).select_related("issue").order_by("issue__sort_key")
        self.fields["first"] = PieceChoice(pieces, label=_("From"), empty_label=None)
        self.fields["last"] = PieceChoice(pieces, label=_("Up to and including"), empty_label=None)
        self.fields["last"].widget.attrs["autofocus"] = True
        copies = other_running_copies(subscription)
        if copies:
            self.fields["copies"] = CopiesChoice(copies, label=_("They have come for these too"), required=False)
        if subscription.urgent_note:
            label = _("I have read the urgent note: {note}").format(note=subscription.urgent_note)
            self.fields["acknowledged"] = forms.BooleanField(label=label, required=False)
        self.order_fields(["first", "last", "what", "copies"])
