"""Readers, routing lists and rounds."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from api.inputs import example, input_for, key_field, read_input
from api.schema import answers
from api.shapes.routing import ReaderSerializer, RoundSerializer, RoutingListSerializer
from core.access import Role, page
from core.tables import choice_filter
from routing.filters import ReaderFilter, RoundFilter, RoutingListFilter
from routing.forms import READERS, ReaderForm
from routing.models import Reader, Round, RoutingList
from routing.services.readers import save_readers
from routing.services.rounds import pass_on

from .base import Records, id_filter

READER = input_for("ReaderInput", ReaderForm)


def _save_reader(form: ReaderForm) -> None:
    save_readers([form.instance])


class Readers(Records):
    """The people to whom issues are routed."""

    queryset = READERS
    serializer_class = ReaderSerializer
    filterset_class = ReaderFilter

    @extend_schema(request=READER, responses=answers(ReaderSerializer, 201), examples=example(name="A new reader"))
    @page(Role.RECEIVING)
    def create(self, request: Request) -> Response:
        """Adds a reader."""
        return self.add(ReaderForm, self.values_sent(READER), Reader(), _save_reader)

    @extend_schema(request=READER, responses=answers(ReaderSerializer), examples=example(room="B 12"))
    @page(Role.RECEIVING)
    def partial_update(self, request: Request, pk: int) -> Response:
        """Changes the fields that are sent."""
        return self.change(ReaderForm, self.values_sent(READER), _save_reader)


class _RoutingListFilter(RoutingListFilter):
    subscription = id_filter("subscription")


class RoutingLists(Records):
    """Each has its members in the order in which they get an issue."""

    queryset = RoutingList.objects.prefetch_related("members__reader")
    serializer_class = RoutingListSerializer
    filterset_class = _RoutingListFilter


class _RoundFilter(RoundFilter):
    piece = id_filter("piece")
    state = choice_filter("State", Round.State.choices)


class PassSerializer(serializers.Serializer):
    holder = key_field(required=False, help_text="Who has it now. If given, a request sent twice passes it on once.")


class Rounds(Records):
    """A round is one piece on its way through one routing list."""

    queryset = Round.objects.prefetch_related("stops")
    serializer_class = RoundSerializer
    filterset_class = _RoundFilter

    @extend_schema(request=PassSerializer, responses=answers(RoundSerializer))
    @action(["post"], detail=True, url_path="pass", url_name="pass")
    @page(Role.RECEIVING)
    def pass_on(self, request: Request, pk: int) -> Response:
        """Passes the issue to the next reader who is present or, after the last, back to the library."""
        pass_on(self.get_object().pk, read_input(request, PassSerializer).get("holder"))
        return self.afresh(pk)
