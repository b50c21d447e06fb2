"""Who is at work. Middleware or the base command sets it; services and the log read it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Actor:
    name: str = "system"
    workstation: str = ""
    user_id: int | None = None
    roles: frozenset[str] = frozenset()
    branch_ids: frozenset[int] | None = None
    """None for someone who works for every branch."""

    @property
    def is_a_person(self) -> bool:
        """False for a command, the nightly job or a script, which have every right."""
        return self.user_id is not None or bool(self.roles)


_current: ContextVar[Actor | None] = ContextVar("actor", default=None)


def current_actor() -> Actor:
    return _current.get() or Actor()


@contextmanager
def acting_as(actor: Actor) -> Iterator[None]:
    token = _current.set(actor)
    try:
        yield
    finally:
        _current.reset(token)


def for_all_branches() -> AbstractContextManager[None]:
    """For what must follow a change wherever it reaches, such as subscriptions following their order."""
    return acting_as(replace(current_actor(), branch_ids=None))
