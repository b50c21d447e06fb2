"""The OpenAPI document and the page that shows it. They hold no records, so they need no key."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.utils import translation
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView


class Schema(SpectacularAPIView):
    def dispatch(self, request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponseBase:
        with translation.override("en"):
            response: Any = super().dispatch(request, *arguments, **options)
            return response.render()  # here, since the labels in it are translated late


class Docs(SpectacularSwaggerSplitView):
    url_name = "api-schema"
    template_name = "api/docs.html"
