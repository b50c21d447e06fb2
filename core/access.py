"""Roles say what staff may do; branches say to which records."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from django.db import models
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from .actor import current_actor
from .errors import Refusal

M = TypeVar("M", bound=models.Model)
View = TypeVar("View", bound=Callable[..., Any])


class Role(models.TextChoices):
    READ = "read", _("Read only")
    RECEIVING = "receiving", _("Receiving")
    CLAIMS = "claims", _("Claims")
    ACQUISITIONS = "acquisitions", _("Acquisitions")
    ADMINISTRATOR = "administrator", _("Administrator")


ROLE_RIGHTS = {
    Role.READ: _("reads and exports, and changes nothing"),
    Role.RECEIVING: _("checks in, and keeps titles, subscriptions, patterns, binding, routing and readers"),
    Role.CLAIMS: _("runs claims, records replies, and keeps vendors"),
    Role.ACQUISITIONS: _("keeps orders, budgets, invoices, vendors, titles and subscriptions"),
    Role.ADMINISTRATOR: _("does everything, for every branch, including set-up, staff and backups"),
}
ANYONE = tuple(Role)
WRITERS = (Role.RECEIVING, Role.CLAIMS, Role.ACQUISITIONS)
SUBSCRIBERS = (Role.RECEIVING, Role.ACQUISITIONS)
CORRESPONDENTS = (Role.CLAIMS, Role.ACQUISITIONS)


def has_role(roles: Iterable[str]) -> bool:
    held = current_actor().roles
    return Role.ADMINISTRATOR in held or not held.isdisjoint(roles)


_roles_of_route: dict[str, tuple[str, ...]] = {}


def url_if_allowed(route: str, arguments: Sequence[Any] = ()) -> str:
    """Links and buttons ask the view itself, so a page never offers what the server would refuse."""
    url = reverse(route, args=arguments)
    if route not in _roles_of_route:
        _roles_of_route[route] = resolve(url).func.roles  # type: ignore[attr-defined]
    return url if has_role(_roles_of_route[route]) else ""


def page(*roles: str) -> Callable[[View], View]:
    """Open a view to these roles and to administrators. The middleware refuses a view that names none."""

    def mark(view: View) -> View:
        view.roles = roles  # type: ignore[attr-defined]
        return view

    return mark


def action(*roles: str) -> Callable[[View], View]:
    """A page that only takes a button's POST."""
    return lambda view: page(*roles)(require_POST(view))


def visible(rows: QuerySet[M]) -> QuerySet[M]:
    """Leave out other branches' records. A model has `of_branches`, or names its way to a branch in `branch_path`."""
    branch_ids = current_actor().branch_ids
    model: Any = rows.model
    if branch_ids is None:
        return rows
    if hasattr(model, "of_branches"):
        return rows.filter(model.of_branches(branch_ids))
    path = getattr(model, "branch_path", None)
    return rows.filter(Q(**{f"{path}__in": branch_ids}) | Q(**{f"{path}__isnull": True})) if path else rows


def fetch(rows: QuerySet[M] | type[M], pk: int) -> M:
    """The record that a URL names, or a 404."""
    return get_object_or_404(visible(rows if isinstance(rows, QuerySet) else rows._default_manager.all()), pk=pk)


def lock(rows: QuerySet[M], ids: Iterable[int]) -> list[M]:
    """Read records afresh and hold them until the transaction ends."""
    wanted = set(ids)
    found = list(visible(rows).filter(pk__in=wanted).order_by("pk").select_for_update(of=["self"], no_key=True))
    if len(found) < len(wanted):
        raise Refusal(_("That record has been removed, or belongs to another branch."))
    return found


def require_branch(branch_id: int | None) -> None:
    branch_ids = current_actor().branch_ids
    if branch_ids is not None and branch_id not in branch_ids:
        raise Refusal(_("Choose a branch that you work for."), "branch")
