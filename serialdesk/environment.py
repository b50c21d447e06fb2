"""Finds the settings before Django starts, so that the server, its worker and every command get the same."""

import io
import os
from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured

from core.file_locks import try_lock
from signon.configuration import VARIABLES as SIGN_ON_VARIABLES

from .folders import data_folder

SETTINGS_FILE = Path("/etc/serialdesk.env")
_MOST_DEMOS = 20
_demo_lock: list[object] = []


def _settings_file() -> Path | None:
    """The usual file is for the usual library: someone who names another must not get half of its settings."""
    if named := os.environ.get("SERIALDESK_SETTINGS"):
        return Path(named).expanduser()
    names_a_library = os.environ.get("SERIALDESK_DATA") or os.environ.get("DATABASE_URL")
    return SETTINGS_FILE if not names_a_library and SETTINGS_FILE.exists() else None


def read_settings_file() -> None:
    """What the environment has already goes first."""
    path = _settings_file()
    if not path:
        return
    try:
        text = path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise ImproperlyConfigured(
            f"The settings in {path} cannot be read: {getattr(error, 'strerror', 'it is not UTF-8')}. "
            "Run this as the server's user, for example with sudo -u serialdesk."
        ) from None
    environ.Env.read_env(io.StringIO(text))


def use_demo_folder() -> None:
    """The demo has a database of its own, made afresh so that its dates count from today, and sends no mail."""
    for number in range(1, _MOST_DEMOS + 1):
        folder = data_folder() / ("demo" if number == 1 else f"demo-{number}")
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise ImproperlyConfigured(f"The folder {folder} cannot be made: {error.strerror}.") from None
        if lock := try_lock(folder / "running.lock"):
            _demo_lock.append(lock)  # held for as long as this process lives
            break
    else:
        raise ImproperlyConfigured(f"{_MOST_DEMOS} demos are running already.")
    for path in folder.glob("serialdesk.sqlite3*"):
        path.unlink()
    os.environ.update(dict.fromkeys(SIGN_ON_VARIABLES, ""))  # its invented staff have only passwords
    os.environ.update(
        SERIALDESK_DATA=str(folder), SERIALDESK_BACKUPS="", SERIALDESK_BACKUPS_KEPT="1", DATABASE_URL="", EMAIL_URL=""
    )
