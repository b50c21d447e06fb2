"""The pages on which an administrator makes and revokes keys."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from api.keys import make_key, revoke_keys
from api.models import ApiKey
from core.access import action, page
from core.forms import RecordForm
from core.listings import Link, Listing
from core.pages import done, form_page, submitted
from core.tables import DayColumn, StateColumn, Table, TextColumn


class KeyForm(RecordForm):
    class Meta:
        model = ApiKey
        fields = ("name", "user", "writes", "last_day")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["user"].queryset = User.objects.filter(is_active=True).order_by("username")  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        """Reloading the page that shows a new key sends this form again."""
        data = super().clean()
        namesakes = ApiKey.objects.filter(name=data.get("name"), user=data.get("user"))
        if any(key.works for key in namesakes):
            self.add_error("name", _("That key has been made already. Revoke it, or give this one another name."))
        return data


class KeyTable(Table):
    name = TextColumn(capfirst(_("used by")))
    opening = TextColumn(capfirst(_("begins with")), orderable=False)
    user = TextColumn(capfirst(_("acts as")), order_by="user__username")
    made = DayColumn(capfirst(_("made")))
    last_used = DayColumn(capfirst(_("last used")))
    last_day = DayColumn(capfirst(_("valid until")))
    standing = StateColumn()


class Keys(Listing):
    title = _("API keys")
    table = KeyTable
    roles = ()
    order = ("revoked", "-pk")
    links = (Link(_("Make a key"), "api_key_add"),)
    actions = (Link(_("Revoke"), "api_keys_revoke"),)
    intro = _("A key lets another program read or change records through the API.")
    empty = _("No key has been made, so no program can use the API.")
    template = "api/keys.html"

    def rows(self) -> QuerySet[ApiKey]:
        return ApiKey.objects.select_related("user")


@page()
def add_key(request: HttpRequest) -> HttpResponse:
    form = KeyForm(submitted(request))

    def save(data: dict[str, Any]) -> HttpResponse:
        """No redirect, since the secret would have to be stored to outlive one."""
        secret = make_key(form.instance)
        return render(request, "api/new_key.html", {"title": _("The new key"), "key": form.instance, "secret": secret})

    return form_page(request, form, save, _("Make a key"), submit=_("Make a key"))


@action()
def revoke(request: HttpRequest) -> HttpResponse:
    count = revoke_keys(Keys.selected(request))
    return done(request, _("Keys revoked: {count}.").format(count=count), "api_keys")
