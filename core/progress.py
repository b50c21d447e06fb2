"""Tells a page how far the worker has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from threading import Event, Thread

from django.db import DatabaseError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

Progress = Callable[[float], None]
"""Takes the share of the work that is done, from 0 to 1."""

_SECONDS = 0.7
_under_way: list[tuple[QuerySet, Event]] = []


def untold(share: float) -> None:
    """For work that nobody watches."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(start + share * (end - start))


@contextmanager
def progress_in(rows: QuerySet) -> Iterator[Progress]:
    """Keeps the rows' `progress` and `heard` up to date from a thread, so the work's own transactions hide nothing."""
    if connection.in_atomic_block:
        yield untold
        return
    ended = Event()
    percent = 0

    def note(share: float) -> None:
        nonlocal percent
        percent = min(int(share * 100), 99)

    def tell() -> None:
        while not ended.wait(_SECONDS):
            with suppress(DatabaseError), transaction.atomic():
                rows.update(progress=percent, heard=timezone.now())
        connection.close()

    teller = Thread(target=tell, daemon=True)
    teller.start()
    _under_way.append((rows, ended))
    try:
        yield note
    finally:
        ended.set()
        teller.join()
        _under_way.remove((rows, ended))


def say_that_work_stops() -> None:
    """So that its page offers to start it again at once."""
    for rows, ended in list(_under_way):
        ended.set()
        with suppress(DatabaseError), transaction.atomic():
            rows.update(heard=timezone.now() - timedelta(1))
