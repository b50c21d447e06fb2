"""The sign-in page with the provider's button, the way there and back, and unlinking."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from core.access import Role, action, fetch
from core.pages import done
from core.views import accounts

from . import pages
from .configuration import configured
from .forms import DeskForm
from .services import unlink


class SignIn(accounts.SignIn):
    template_name = "signon/sign_in.html"

    def _is_for_the_provider(self) -> bool:
        return configured().passwords_off or "provider" in self.request.POST

    def get_form(self, form_class: Any = None) -> Any:
        if not self._is_for_the_provider():
            return super().get_form()
        return DeskForm(self.request.POST or None, initial=self.get_initial())

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        shown = {"provider": configured().name, "offer_password": not self._is_for_the_provider()}
        return super().get_context_data(**context) | shown

    def form_valid(self, form: Any) -> HttpResponse:
        if self._is_for_the_provider():
            return _leave_for_provider(self.request, self.get_redirect_url(), form.cleaned_data["workstation"])
        return super().form_valid(form)


def _leave_for_provider(request: HttpRequest, next_url: str, desk: str) -> HttpResponse:
    from . import client

    try:
        address = client.address_to_sign_in(request, next_url, desk)
    except client.FAULTS as fault:
        return pages.provider_failed(request, fault, next_url)
    # Not a redirect: Chromium holds each redirect after a form to form-action, and a provider may pass people on to
    # hosts that we cannot know.
    response = render(request, "signon/leaving.html", {"address": address, "provider": configured().name})
    response["Refresh"] = f"0; url={address}"
    return response


@login_not_required
@require_GET
def come_back(request: HttpRequest) -> HttpResponse:
    from . import client

    try:
        return client.finish(request)
    except client.FAULTS as fault:
        return pages.provider_failed(request, fault, "")


@login_not_required
def switched_off(request: HttpRequest) -> HttpResponse:
    raise Http404


@action(Role.ADMINISTRATOR)
def unlink_staff(request: HttpRequest, pk: int) -> HttpResponse:
    unlink(fetch(User, pk))
    return done(request, _("The link is removed."), reverse("staff_edit", args=[pk]))
