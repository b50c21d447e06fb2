"""Titles, subscriptions and branches."""

import django_filters as filters
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from acquisitions.models import Order
from api.inputs import example, input_for
from api.schema import answers
from api.shapes.serials import BranchSerializer, SubscriptionSerializer, TitleSerializer
from core.access import SUBSCRIBERS, page, visible
from core.forms.titles import TitleForm
from core.models import Branch, Title
from core.services.titles import save_titles
from core.views.titles import TitleFilter
from serials.filters import SubscriptionFilter
from serials.forms.subscriptions import SubscriptionForm
from serials.models import Subscription
from serials.services.subscriptions import blank_subscription, save_subscriptions, subscribe

from .base import Records, id_filter

TITLE = input_for("TitleInput", TitleForm)
SUBSCRIPTION = input_for("SubscriptionInput", SubscriptionForm, without=("new_title", "new_issn"), optional=("branch",))


class Branches(Records):
    """The branches that the key's user works for."""

    queryset = Branch.objects.all()
    serializer_class = BranchSerializer


def _save_title(form: TitleForm) -> None:
    save_titles([form.instance])


class _TitleFilter(TitleFilter):
    catalogue_id = filters.CharFilter()


class Titles(Records):
    """The titles that the library orders and subscribes to."""

    queryset = Title.objects.all()
    serializer_class = TitleSerializer
    filterset_class = _TitleFilter

    @extend_schema(request=TITLE, responses=answers(TitleSerializer, 201), examples=example(name="Tide Tables"))
    @page(*SUBSCRIBERS)
    def create(self, request: Request) -> Response:
        """Adds a title."""
        return self.add(TitleForm, self.values_sent(TITLE), Title(), _save_title)

    @extend_schema(request=TITLE, responses=answers(TitleSerializer), examples=example(publisher="Harbour Press"))
    @page(*SUBSCRIBERS)
    def partial_update(self, request: Request, pk: int) -> Response:
        """Changes the fields that are sent."""
        return self.change(TitleForm, self.values_sent(TITLE), _save_title)


def _save_subscription(form: SubscriptionForm) -> None:
    save_subscriptions([form.instance], form.cleaned_data["log_note"], change=form.vendor_change())


class _SubscriptionFilter(SubscriptionFilter):
    title = id_filter("title")


class Subscriptions(Records):
    """Each is one copy of a title, with its holdings statement."""

    queryset = Subscription.objects.select_related("title")
    serializer_class = SubscriptionSerializer
    filterset_class = _SubscriptionFilter

    @extend_schema(request=SUBSCRIPTION, responses=answers(SubscriptionSerializer, 201), examples=example(title=1))
    @page(*SUBSCRIBERS)
    def create(self, request: Request) -> Response:
        """Adds a subscription. Its issues are expected at once if the title has a pattern."""
        values = self.values_sent(SUBSCRIPTION)
        title = Title.objects.filter(pk=values["title"]).first()
        if not title:
            raise ValidationError({"title": ["There is no such title."]})
        order = visible(Order.objects.filter(pk=values.get("order") or 0)).first()
        return self.add(
            SubscriptionForm, values, blank_subscription(title, order), lambda form: subscribe(form.instance)
        )

    @extend_schema(request=SUBSCRIPTION, responses=answers(SubscriptionSerializer), examples=example(call_number="T 1"))
    @page(*SUBSCRIBERS)
    def partial_update(self, request: Request, pk: int) -> Response:
        """Changes the fields that are sent."""
        values = self.values_sent(SUBSCRIPTION)
        title_id = self.get_object().title_id
        if values.get("title", title_id) != title_id:
            raise ValidationError({"title": ["A subscription cannot be moved to another title."]})
        return self.change(SubscriptionForm, values, _save_subscription)
