"""What every route of the API shares."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import django_filters as filters
from django import forms
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from drf_spectacular.utils import extend_schema_field
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView
from rest_framework.viewsets import ReadOnlyModelViewSet

from api.inputs import LARGEST_KEY, read_input, valid_form
from api.models import ApiKey
from core.access import fetch, lock, visible
from core.actor import acting_as
from core.rights import actor_of


class _IdFilter(filters.Filter):
    field_class = forms.IntegerField


def id_filter(path: str, comparison: str = "exact", **options: Any) -> filters.Filter:
    """The API's lists have the pages' filters, and these to go from a record to those that belong to it."""
    id_field = _IdFilter(path, comparison, min_value=0, max_value=LARGEST_KEY, **options)
    return extend_schema_field(int)(id_field)


class AsTheKeysUser(APIView):
    """The middleware has named its actor before the key is read, so the view names another."""

    def dispatch(self, request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponseBase:
        with ExitStack() as self.until_answered:
            return super().dispatch(request, *arguments, **options)

    def perform_authentication(self, request: Request) -> None:
        key = request.auth
        if isinstance(key, ApiKey):
            actor = actor_of(key.user, workstation=f"API: {key.name}")
            self.until_answered.enter_context(acting_as(actor))


class Records(AsTheKeysUser, ReadOnlyModelViewSet):
    """A list and its single records, kept to the user's branches."""

    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet:
        return visible(super().get_queryset())

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        """A misspelt filter is refused, since all rows would pass for its answer."""
        filterset = getattr(self, "filterset_class", None)
        known = [*(filterset.base_filters if filterset else ()), "limit", "cursor"]
        unknown = [name for name in self.request.query_params if name not in known]
        if unknown:
            refusal = f"There is no such filter. This list has {', '.join(known)}."
            raise ValidationError({name: [refusal] for name in unknown})
        return super().filter_queryset(queryset)

    def get_object(self) -> Any:
        return fetch(self.get_queryset(), self.kwargs["pk"])

    def afresh(self, pk: int, status: int = 200) -> Response:
        """A record as it stands after a change."""
        return Response(self.get_serializer(fetch(self.get_queryset(), pk)).data, status)

    def values_sent(self, shape: type[Serializer]) -> dict[str, Any]:
        """A program may send back all that it has read. What cannot be written is passed over."""
        return read_input(self.request, shape, ignored=self.get_serializer().fields)  # type: ignore[attr-defined]

    def add(
        self,
        form_class: type[forms.ModelForm],
        values: dict[str, Any],
        blank: models.Model,
        save: Callable[[Any], object],
    ) -> Response:
        with transaction.atomic():
            save(valid_form(form_class, values, instance=blank))
        return self.afresh(blank.pk, status=201)

    def change(
        self, form_class: type[forms.ModelForm], values: dict[str, Any], save: Callable[[Any], object]
    ) -> Response:
        record = self.get_object()
        with transaction.atomic():
            [locked] = lock(type(record).objects.all(), [record.pk])
            save(valid_form(form_class, values, instance=locked))
        return self.afresh(record.pk)
