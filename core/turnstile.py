"""Gives SQLite's writers their turns fairly.

SQLite lets a waiting writer look now and then whether it may begin. A job that begins each transaction as soon as it
has ended the last would keep the desk out for as long as it runs. So whoever waits holds a turnstile, which the job
must pass too. Windows has no such lock, and there a job pauses between its transactions instead.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.db import DEFAULT_DB_ALIAS

from .actor import current_actor

_LOOKS = 50
_PAUSE = 0.01  # seconds between looks
_SQLITES_LONGEST_SLEEP = 0.1

if sys.platform == "win32":

    @contextmanager
    def _turnstile(path: Path) -> Iterator[None]:
        if not current_actor().is_a_person:
            time.sleep(_SQLITES_LONGEST_SLEEP)
        yield

else:
    import fcntl

    def _let_people_go_first(file: Any) -> None:
        for _look in range(_LOOKS):
            try:
                return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(_PAUSE)

    @contextmanager
    def _turnstile(path: Path) -> Iterator[None]:
        if not path.exists():
            path.touch()
        with path.open("rb") as file:
            if not current_actor().is_a_person:
                _let_people_go_first(file)
            fcntl.flock(file, fcntl.LOCK_EX)
            yield


def _begin_in_turn(execute: Callable[..., Any], sql: str, parameters: Any, many: bool, context: dict[str, Any]) -> Any:
    if not sql.startswith("BEGIN"):
        return execute(sql, parameters, many, context)
    database = Path(context["connection"].settings_dict["NAME"])
    with _turnstile(database.with_name(f".{database.name}.turnstile")):
        return execute(sql, parameters, many, context)


def add_turnstile(connection: Any, **rest: object) -> None:
    """Receives `connection_created`."""
    is_shared = connection.vendor == "sqlite" and connection.alias == DEFAULT_DB_ALIAS
    if is_shared and not connection.is_in_memory_db() and _begin_in_turn not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _begin_in_turn)
