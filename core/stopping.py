"""Lets the worker stop between two mails, and never in the middle of one."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Lock

_asked = Event()
_in_hand = Lock()


@contextmanager
def not_to_be_cut_off() -> Iterator[bool]:
    """Gives False if the process is stopping, and nothing new may be begun."""
    with _in_hand:
        yield not _asked.is_set()


def finish_what_is_in_hand() -> None:
    _asked.set()
    with _in_hand:
        pass
