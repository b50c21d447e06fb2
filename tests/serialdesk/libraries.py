"""A small library in a folder, for the tests that run real processes."""

import csv
import io
import time
from datetime import date, timedelta

from tests.processes import manage


def small_library(tmp_path, **database):
    """One monthly that has been late for a year. A process of its own keeps the real clock."""
    last_year = date.today() - timedelta(365)
    (tmp_path / "in.csv").write_text(f"title,vendor,frequency,number,last_date\nMoths,Kestrel,monthly,1,{last_year}\n")
    assert manage(tmp_path / "data", "import_subscriptions", "in.csv", **database).returncode == 0
    return tmp_path / "data"


def rows(folder, name, **database):
    return list(csv.DictReader(io.StringIO(manage(folder, "export", name, **database).stdout)))


def names_in(folder, **database):
    return [row["title"] for row in rows(folder, "titles", **database)]


def eventually(condition):
    """The limit is only there to end a test that has failed."""
    for _ in range(900):
        if found := condition():
            return found
        time.sleep(0.1)
    raise AssertionError("It never happened.")
