"""Set-up pages, for administrators."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path, reverse
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from core import tables
from core.access import Role, action, fetch, page
from core.changes import label_of_field, shown_value
from core.errors import Text
from core.forms.setup import LibraryForm, StaffForm
from core.listings import Link, Listing
from core.models import Library
from core.pages import done, edit_page
from core.services.accounts import lift_lock_out, locked_names
from core.services.setup import remove_setting, save_library, save_setting, save_staff


class _ValueColumn(tables.TextColumn):
    def render(self, record: Any, bound_column: Any) -> str:  # type: ignore[override]
        translated = getattr(record, f"{bound_column.name}_shown", None)
        return super().render(translated or shown_value(record, bound_column.name))


def setup_table(
    route: str, title: Text, form: type[forms.ModelForm], shown: Sequence[str], intro: Text = "", **options: Any
) -> list[URLPattern]:
    """The list, add, edit and remove pages of a small table."""
    model: Any = form._meta.model
    heading = lazy(label_of_field, str)  # the table is made once, for every language
    columns = {name: _ValueColumn(heading(model, name)) for name in shown}
    columns[shown[0]] = _ValueColumn(heading(model, shown[0]), linkify=(f"{route}_edit", {"pk": tables.A("pk")}))
    attributes = {
        "title": title,
        "intro": intro,
        "empty": _("None yet."),
        "roles": [Role.ADMINISTRATOR],
        "order": model._meta.ordering,
        "table": type("SetupTable", (tables.Table,), columns),
        "links": [Link(_("Add"), f"{route}_add")],
        "rows": lambda self: model.objects.all(),
    }
    listing: Any = type("SetupListing", (Listing,), attributes)

    @page(Role.ADMINISTRATOR)
    def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
        record = fetch(model, pk) if pk else model()
        remove = reverse(f"{route}_remove", args=[pk]) if pk and not getattr(record, "built_in", False) else ""
        return edit_page(
            request,
            form,
            record,
            lambda form: save_setting(form.instance),
            lambda saved: reverse(route),
            remove=remove,
            **options,
        )

    @action(Role.ADMINISTRATOR)
    def remove(request: HttpRequest, pk: int) -> HttpResponse:
        remove_setting(fetch(model, pk))
        return done(request, _("Removed."), route)

    base = f"setup/{route.replace('_', '-')}/"
    return [
        path(base, listing.view(), name=route),
        path(base + "add/", edit, name=f"{route}_add"),
        path(base + "<int:pk>/", edit, name=f"{route}_edit"),
        path(base + "<int:pk>/remove/", remove, name=f"{route}_remove"),
    ]


@page(Role.ADMINISTRATOR)
def edit_library(request: HttpRequest) -> HttpResponse:
    return edit_page(
        request,
        LibraryForm,
        Library.current(),
        lambda form: save_library(form.instance),
        lambda library: reverse("library"),
        title=_("Library settings"),
    )


class StaffTable(tables.Table):
    username = tables.TextColumn(_("User name"), linkify=("staff_edit", {"pk": tables.A("pk")}))
    email = tables.TextColumn(_("E-mail"))
    roles = tables.TextColumn(_("Roles"), orderable=False)
    places = tables.TextColumn(_("Branches"), orderable=False)
    standing = tables.StateColumn()
    last_login = tables.DayColumn(_("Last signed in"))


class StaffList(Listing):
    title = _("Staff")
    table = StaffTable
    order = ["username"]
    roles = [Role.ADMINISTRATOR]
    links = [Link(_("Add"), "staff_add")]

    def rows(self) -> QuerySet:
        return User.objects.select_related("staff").prefetch_related("staff__branches")

    def decorate(self, records: list[Any]) -> None:
        locked = locked_names()
        for user in records:
            user.standing = ("bad", _("Locked out")) if user.username in locked else None
            staff = getattr(user, "staff", None)
            roles = staff.roles if staff else [Role.ADMINISTRATOR if user.is_superuser else Role.READ]
            user.roles = ", ".join(str(Role(role).label) for role in roles) if user.is_active else _("May not sign in")
            user.places = ", ".join(map(str, staff.branches.all())) if staff and staff.limited else _("All")


@page(Role.ADMINISTRATOR)
def edit_staff(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    def save(form: StaffForm) -> None:
        save_staff(form.instance, form.cleaned_data["roles"], form.cleaned_data["branches"])
        update_session_auth_hash(request, form.instance)

    user = fetch(User, pk) if pk else User()
    context: dict[str, Any] = {
        "template": "core/staff.html",
        "account": user,
        "locked": user.username in locked_names(),
    }
    return edit_page(request, StaffForm, user, save, lambda saved: reverse("staff"), **context)


@action(Role.ADMINISTRATOR)
def unlock_staff(request: HttpRequest, pk: int) -> HttpResponse:
    lift_lock_out(fetch(User, pk))
    return done(request, _("The lock-out is lifted."), "staff")
