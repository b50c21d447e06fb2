"""Finds the folder that holds the library's data."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    return Path(os.environ.get("SERIALDESK_DATA") or platformdirs.user_data_dir("serialdesk")).expanduser().resolve()
