"""What the OpenAPI document says of every route beyond what the views declare."""

import json
from typing import Any

from django_filters import ModelChoiceFilter
from drf_spectacular.contrib.django_filters import DjangoFilterExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse
from rest_framework.utils.encoders import JSONEncoder

from .errors import ProblemSerializer

_ERRORS = {
    400: "A value is wrong. The answer names its field.",
    401: "There is no key, or it does not work.",
    404: "There is no such record or page, or it belongs to another branch.",
    429: "Too many wrong keys have come from this address.",
}
_ERRORS_OF_WRITES = {
    403: "The key is read-only, or its user lacks the role.",
    409: "It cannot be done to the record as it now stands.",
    415: "The request is not JSON.",
}


class WithErrors(AutoSchema):
    def get_response_serializers(self) -> Any:
        """For the lists and single records that a view set gives unasked."""
        return answers(super().get_response_serializers(), writes=False)


def answers(success: Any, status: int = 200, writes: bool = True) -> dict[Any, Any]:
    errors = _ERRORS | _ERRORS_OF_WRITES if writes else _ERRORS
    return {status: success} | {code: OpenApiResponse(ProblemSerializer, why) for code, why in errors.items()}


def file_answers(writes: bool) -> dict[Any, Any]:
    said = answers(None, writes=writes)
    del said[200]
    return {(200, "*/*"): {"type": "string", "format": "binary"}, **said}


class FiltersByTheirFields(DjangoFilterExtension):
    """Some filters choose a row's subscription, so the row's own model cannot tell their type."""

    priority = 1

    def resolve_filter_field(self, auto_schema: Any, model: Any, filterset: Any, name: str, field: Any) -> Any:
        if isinstance(field, ModelChoiceFilter):
            return [
                {"name": name, "in": "query", "description": f"{field.label}, by id", "schema": {"type": "integer"}}
            ]
        if callable(field.extra.get("choices")):  # which the library's own records decide
            return [{"name": name, "in": "query", "description": str(field.label), "schema": {"type": "string"}}]
        return super().resolve_filter_field(auto_schema, model, filterset, name, field)


def with_plain_strings(result: dict[str, Any], **rest: object) -> Any:
    """Translated text is a subclass of `str`, which YAML refuses to write."""
    return json.loads(json.dumps(result, cls=JSONEncoder))
