"""Lets work that must not overlap, such as two claim runs or two imports, wait for each other."""

import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from pathlib import Path

from django.db import connection

from .file_locks import try_lock

_held: ContextVar[frozenset[str]] = ContextVar("long turns", default=frozenset())


def take_turn(name: str) -> None:
    """Wait until no other transaction does the named work. SQLite has one writer at a time as it is."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [zlib.crc32(name.encode())])


@contextmanager
def _advisory_lock(name: str) -> Iterator[None]:
    key = zlib.crc32(name.encode())
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [key])
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [key])


@contextmanager
def _lock_beside_the_database(name: str) -> Iterator[None]:
    database = Path(connection.settings_dict["NAME"])
    lock = None
    while not lock:
        lock = try_lock(database.with_name(f".{database.name}.{name}.lock"), seconds=1)
    with closing(lock):
        yield


@contextmanager
def long_turn(name: str) -> Iterator[None]:
    """For work of many transactions. It holds up nothing but other work of that name."""
    if connection.in_atomic_block or name in _held.get():
        take_turn(name)
        yield
        return
    hold = _advisory_lock if connection.vendor == "postgresql" else _lock_beside_the_database
    with hold(name):
        token = _held.set(_held.get() | {name})
        try:
            yield
        finally:
            _held.reset(token)
