import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.db import connection

from core.actor import Actor, acting_as
from serialdesk.backups import restore


@pytest.fixture
def old_file(tmp_path, request):
    """A library as release a4a7130 stored it, which is also the form of its backups."""
    name = getattr(request.module, "LIBRARY", "format-1.sql.gz")
    script = gzip.decompress(Path(__file__).with_name(name).read_bytes()).decode()
    with closing(sqlite3.connect(path := tmp_path / "format-1.sqlite3")) as database:
        database.executescript(script)
    return path


@pytest.fixture
def upgraded(live_library, old_file, settings, tmp_path):
    """That backup, restored into the database that the tests run on."""
    settings.DATA = tmp_path
    connection.ensure_connection()
    restore(old_file)
    with acting_as(Actor("ada", "Desk 1")):
        yield
