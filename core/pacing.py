"""Cuts a long job into transactions so short that the desk does not notice them."""

import time
from collections.abc import Iterable, Iterator
from itertools import islice

from django.db import connection

from .batches import T

_SECONDS = 0.25
_FIRST_SHARE = 10


def paced(items: Iterable[T], most: int) -> Iterator[list[T]]:
    """Like `batches`, but each is as large as the caller can deal with in a quarter of a second."""
    remaining = iter(items)
    is_one_transaction = connection.in_atomic_block
    size = most if is_one_transaction else max(most // _FIRST_SHARE, 1)
    while batch := list(islice(remaining, size)):
        started = time.monotonic()
        yield batch
        if not is_one_transaction:
            fitting = int(size * _SECONDS / max(time.monotonic() - started, 0.001))
            size = max(min(fitting, 2 * size, most), 1)
