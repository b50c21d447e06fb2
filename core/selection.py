"""Reads which rows of a list were ticked."""

from django.http import HttpRequest, QueryDict

from .pages import key_in


def ticked(request: HttpRequest) -> list[int]:
    return keys_in(request.POST)


def keys_in(query: QueryDict) -> list[int]:
    values = ",".join(query.getlist("ids")).split(",")
    return [key for key in map(key_in, values) if key is not None]
