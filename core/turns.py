"""Lets transactions that must not overlap, such as two claim runs, wait for each other."""

import zlib

from django.db import connection


def take_turn(name: str) -> None:
    """Wait until no other transaction does the named work. SQLite has one writer at a time as it is."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [zlib.crc32(name.encode())])
