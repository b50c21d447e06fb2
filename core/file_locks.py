"""A lock between processes that ends with its holder, however that dies. SQLite gives one on every system."""

import sqlite3
from pathlib import Path


def try_lock(path: Path, seconds: float = 0) -> sqlite3.Connection | None:
    """Close the result to let go. None if another process still holds the lock after so many seconds."""
    lock = sqlite3.connect(path, timeout=seconds, check_same_thread=False)
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as error:
        lock.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return None
    return lock
