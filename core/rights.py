"""Lets a service refuse a person who lacks the role, whichever page or script has called it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from formats.words import one_line

from .access import Role
from .actor import Actor, current_actor
from .errors import Refusal

P = ParamSpec("P")
R = TypeVar("R")

_cleared: ContextVar[Actor | None] = ContextVar("the actor whose role has been checked", default=None)


def roles_of(user: User) -> frozenset[str]:
    staff = getattr(user, "staff", None)
    roles = {Role.READ.value}
    if staff:
        roles.update(staff.roles)
    if user.is_superuser:
        roles.add(Role.ADMINISTRATOR.value)
    return frozenset(roles)


def actor_of(user: User, workstation: str) -> Actor:
    staff = getattr(user, "staff", None)
    branch_ids = frozenset(staff.branches.values_list("pk", flat=True)) if staff and staff.limited else None
    return Actor(user.get_username(), one_line(workstation)[:100], user.pk, roles_of(user), branch_ids)


def _roles_held(actor: Actor) -> frozenset[str]:
    """A script may name a user without naming the roles."""
    if actor.roles or actor.user_id is None:
        return actor.roles
    user = User.objects.filter(pk=actor.user_id, is_active=True).first()
    return roles_of(user) if user else frozenset()


def require_role(*roles: str) -> None:
    """Refuses a person who has none of these roles and is no administrator. Commands and scripts pass."""
    actor = current_actor()
    if not actor.is_a_person:
        return
    held = _roles_held(actor)
    if Role.ADMINISTRATOR in held or not held.isdisjoint(roles):
        return
    names = ", ".join(str(Role(role).label) for role in dict.fromkeys([*roles, Role.ADMINISTRATOR]))
    raise Refusal(_("That needs one of these roles: {roles}.").format(roles=names))


@contextmanager
def with_role(*roles: str) -> Iterator[None]:
    """Checks the role once for a whole piece of work, since a receipt may start a loan or close an order."""
    cleared = _cleared.get()
    actor = current_actor()
    if cleared is None or (cleared.user_id, cleared.roles) != (actor.user_id, actor.roles):
        require_role(*roles)
    token = _cleared.set(actor)
    try:
        yield
    finally:
        _cleared.reset(token)


def needs(*roles: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Marks a service that writes. With no role named, it is for administrators."""

    def guard(service: Callable[P, R]) -> Callable[P, R]:
        @wraps(service)
        def guarded(*args: P.args, **kwargs: P.kwargs) -> R:
            with with_role(*roles):
                return service(*args, **kwargs)

        guarded.roles = roles  # type: ignore[attr-defined]
        return guarded

    return guard
