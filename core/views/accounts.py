"""Signing in, passwords, and the first administrator."""

import hashlib
import secrets
from typing import Any

from django.conf import settings
from django.contrib.auth import forms, login, views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse, reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _

from core.access import ANYONE, Role, page
from core.actor import Actor, acting_as
from core.forms.base import Fieldsets
from core.forms.setup import FirstStartForm, SignInForm
from core.models import Library
from core.pages import form_page, submitted
from core.services.accounts import report_use
from core.services.setup import save_staff

NO_MAIL_SERVER = "core.mail.NoMailServer"
_TEMPLATE = "core/account.html"


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def new_first_start_path() -> str:
    """A path that works once, while the library has no administrator."""
    if User.objects.filter(is_superuser=True).exists():
        return ""
    token = secrets.token_urlsafe(24)
    Library.objects.filter(pk=Library.current().pk).update(first_start_token=_digest(token))
    return reverse("first_start", args=[token])


@login_not_required
def first_start(request: HttpRequest, token: str) -> HttpResponse:
    waiting = Library.objects.filter(first_start_token=_digest(token))
    if not waiting.exists() or User.objects.filter(is_superuser=True).exists():
        raise Http404
    form = FirstStartForm(submitted(request))

    @transaction.atomic
    def save(data: dict[str, Any]) -> HttpResponse:
        if not waiting.update(first_start_token="", name=data["library"]):
            raise Http404
        with acting_as(Actor(data["username"])):
            save_staff(form.instance, [Role.ADMINISTRATOR])
        login(request, form.instance, settings.AUTHENTICATION_BACKENDS[-1])
        return redirect("home")

    intro = _("Name your library and make the first administrator. This link works once.")
    return form_page(request, form, save, _("Welcome to Serialdesk"), _TEMPLATE, intro=intro, submit=_("Start"))


def remember_desk(request: HttpRequest, response: HttpResponse, desk: str) -> None:
    request.session["workstation"] = desk
    if desk.isascii():
        response.set_signed_cookie("workstation", desk, max_age=365 * 86400, httponly=True, samesite="Lax")


class SignIn(views.LoginView):
    form_class = SignInForm
    template_name = _TEMPLATE
    extra_context = {"title": _("Sign in"), "submit": _("Sign in"), "offer_reset": True}

    def get_context_data(self, **more: Any) -> dict[str, Any]:
        context = super().get_context_data(**more)
        if not User.objects.exists():
            context["intro"] = _("Nobody has an account yet. Open the link that Serialdesk printed when it started.")
        return context

    def get_initial(self) -> dict[str, Any]:
        return {"workstation": self.request.get_signed_cookie("workstation", "")}

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        remember_desk(self.request, response, form.cleaned_data["workstation"])
        return response


class ChangePassword(views.PasswordChangeView):
    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        report_use(_("{name} changed their password").format(name=form.user))
        return super().form_valid(form)


@method_decorator(login_not_required, name="dispatch")
class AskForReset(views.PasswordResetView):
    def dispatch(self, request: HttpRequest, *arguments: Any, **options: Any) -> Any:
        if settings.EMAIL_BACKEND != NO_MAIL_SERVER:
            return super().dispatch(request, *arguments, **options)
        intro = _("No mail server is set up, so no link can be sent. Ask an administrator to set a new password.")
        return render(request, _TEMPLATE, {"title": _("Reset password"), "intro": intro})

    def form_valid(self, form: Any) -> HttpResponse:
        for user in form.get_users(form.cleaned_data["email"]):
            report_use(_("A link to reset the password of {name} was asked for").format(name=user))
        return super().form_valid(form)


class SetNewPassword(views.PasswordResetConfirmView):
    @transaction.atomic
    def form_valid(self, form: Any) -> HttpResponse:
        report_use(_("{name} set a new password by a mailed link").format(name=form.user))
        return super().form_valid(form)


def _account_page(view: Any, title: Any, form: Any = None, intro: Any = "", **options: Any) -> Any:
    if form:
        options["form_class"] = type(form.__name__, (Fieldsets, form), {})
    return view.as_view(
        template_name=_TEMPLATE, extra_context={"title": title, "intro": intro, "submit": title}, **options
    )


sign_out = page(*ANYONE)(views.LogoutView.as_view())
change_password = page(*ANYONE)(
    _account_page(ChangePassword, _("Change password"), forms.PasswordChangeForm, success_url=reverse_lazy("home"))
)
reset_password = _account_page(
    AskForReset,
    _("Reset password"),
    forms.PasswordResetForm,
    _("We will mail you a link. An administrator can also set a new password for you."),
    email_template_name="core/reset_mail.txt",
)
reset_sent = _account_page(
    views.PasswordResetDoneView,
    _("Check your mail"),
    intro=_("If that address belongs to an account, a link is on its way."),
)
reset_confirm = _account_page(
    SetNewPassword,
    _("Set a new password"),
    forms.SetPasswordForm,
    _("A link works once. If no form shows below, ask for a new one."),
    success_url=reverse_lazy("login"),
)
