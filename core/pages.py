"""The two shapes that most pages take: a form that does something, and a form that edits a record."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.db import models, transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django_htmx.middleware import HtmxDetails

from formats.errors import FormatError

from .access import lock
from .errors import Refusal, Text
from .questions import ANSWER_PREFIX, Question


class HtmxRequest(HttpRequest):
    """For annotations: a request as django-htmx's middleware leaves it."""

    htmx: HtmxDetails


def came_from(request: HttpRequest, default: str = "/") -> str:
    url = request.POST.get("next") or request.headers.get("Referer", "")
    return url if url_has_allowed_host_and_scheme(url, {request.get_host()}) else default


def done(request: HttpRequest, message: Text, to: Any = None) -> HttpResponse:
    messages.success(request, str(message))
    return redirect(to or came_from(request))


def submitted(request: HttpRequest) -> QueryDict | None:
    """The form's data. A list's bulk button posts too, but only to open the form."""
    return request.POST if request.method == "POST" and "open" not in request.POST else None


def key_in(text: str) -> int | None:
    """Plain digits, few enough for the database to take."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 18 else None


def number_in(query: QueryDict, name: str) -> int | None:
    return key_in(query.get(name, ""))


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Callable[[dict[str, Any]], HttpResponse],
    title: Text,
    template: str = "core/form.html",
    **context: Any,
) -> HttpResponse:
    """`save` gets the clean data. A refusal comes back beside its field, and a question above the form."""
    if form.is_valid():
        try:
            return save(form.cleaned_data)
        except Question as question:
            answered = [(name, value) for name, value in request.POST.items() if name.startswith(ANSWER_PREFIX)]
            context |= {"question": question, "answered": answered}
        except (Refusal, FormatError) as refusal:
            field = getattr(refusal, "field", None)
            form.add_error(field if field in form.fields else None, str(refusal))
    context.setdefault("back", came_from(request))
    return render(request, template, {"form": form, "title": title, **context})


def edit_page(
    request: HttpRequest,
    form_class: type[forms.ModelForm],
    record: models.Model,
    save: Callable[[Any], object],
    after: Callable[[Any], str] | None = None,
    **context: Any,
) -> HttpResponse:
    """`save` gets the valid form. `after` gives the next page, by default the record's own."""
    new = record._state.adding
    name = record._meta.verbose_name
    title = context.pop("title", _("Add {kind}").format(kind=name) if new else _("Edit {name}").format(name=record))

    def respond(instance: Any) -> HttpResponse:
        form = form_class(submitted(request), instance=instance)
        form.files = request.FILES

        def saved(data: dict[str, Any]) -> HttpResponse:
            with transaction.atomic():
                save(form)
            if "another" in request.POST:
                url = request.get_full_path()
            elif after:
                url = after(instance)
            else:
                url = instance.get_absolute_url()
            return done(request, _("Saved: {name}.").format(name=instance), url)

        return form_page(request, form, saved, title, **{"another": new, **context})

    if new or request.method != "POST":
        return respond(record)
    with transaction.atomic():
        return respond(lock(type(record)._default_manager.all(), [record.pk])[0])
