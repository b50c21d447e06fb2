"""Every error is JSON with `detail`. One about the input also has a list of messages under each field at fault."""

from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found
from rest_framework import serializers, views
from rest_framework.exceptions import NotAuthenticated, NotFound, ParseError, ValidationError
from rest_framework.response import Response

from core.errors import Refusal
from formats.errors import FormatError

NO_FIELD = "non_field_errors"


class ProblemSerializer(serializers.Serializer):
    """With 400, each field at fault is a further member: a list of messages."""

    detail = serializers.CharField()


def _summary(faults: dict[str, list[str]]) -> str:
    said = []
    for name, messages in faults.items():
        text = " ".join(messages)
        said.append(text if name == NO_FIELD else f"{name}: {text}")
    return " ".join(said)


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal) and error.field:
        error = ValidationError({error.field: [str(error)]})
    elif isinstance(error, Refusal | FormatError):
        return Response({"detail": str(error)}, status=409)
    elif isinstance(error, Http404):
        error = NotFound("There is no such record, or it belongs to another branch.")
    elif isinstance(error, RequestDataTooBig | RecursionError):
        error = ParseError("The request is too large or too deeply nested.")
    response = views.exception_handler(error, context)
    if response and isinstance(error, NotAuthenticated):
        response.data = {"detail": "Send a key in the header “Authorization: Bearer KEY”."}
    if response and isinstance(error, ValidationError):
        response.data = {**response.data, "detail": _summary(response.data)}
    return response


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """For an address that matches no route, which no view of the API gets to answer."""
    if request.path_info.startswith("/api/"):
        detail = "There is no such address. Each ends with a slash, and /api/v1/docs/ lists them."
        return JsonResponse({"detail": detail}, status=404)
    return page_not_found(request, exception)
