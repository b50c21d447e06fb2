"""Runs the checks, and says which could not run.

python3 run.py test                  every part (about half an hour on two cores)
python3 run.py test style            one part or several: style, sqlite, postgresql, wheel, browser
python3 run.py test tests/routing    one folder or file of tests, on SQLite
python3 run.py test tests/routing/test_routing.py -k slip    the tests whose names hold a word
python3 run.py test --all            every part, and one that cannot run counts as failed
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.postgres import postgres_folder, throwaway_postgres

PYTEST = ("pytest", "-q", "-n", "2", "-m")


def chromium_path() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


class Checks:
    def __init__(self):
        self.failed = []
        self.skipped = []

    def run(self, name, tool, *arguments, **environment):
        print(f"\n== {name}", flush=True)
        if subprocess.call([Path(sys.executable).with_name(tool), *arguments], env=os.environ | environment):
            self.failed.append(name)

    def style(self):
        self.run("ruff", "ruff", "check")
        self.run("formatting", "ruff", "format", "--check")
        self.run("layout of templates", "djhtml", "--check", "--tabwidth", "2", "templates")
        self.run("layout of style sheets", "djcss", "--check", "--tabwidth", "2", "static")
        self.run("mypy", "mypy")
        self.run("import-linter", "lint-imports")
        self.run("migrations", "python", "manage.py", "makemigrations", "--check", "--dry-run")

    def sqlite(self):
        if not shutil.which("zebrasrv"):
            self.skipped.append("the SRU catalogue (Zebra is not on PATH)")
        self.run("pytest on SQLite", *PYTEST, "not browser")

    def postgresql(self):
        if not postgres_folder():
            self.skipped.append("PostgreSQL (initdb was not found)")
            return
        without_database = ("--ignore=tests/formats", "--ignore=tests/serials/prediction")
        with throwaway_postgres() as url:
            self.run("pytest on PostgreSQL", *PYTEST, "not browser", *without_database, TEST_DATABASE_URL=url)

    def wheel(self):
        self.run("the wheel", "python", "-m", "tests.wheel")

    def browser(self):
        if not chromium_path():
            self.skipped.append("Chromium (it is not on PATH)")
            return
        self.run("pytest in Chromium", *PYTEST, "browser")


def main() -> int:
    arguments = [argument for argument in sys.argv[1:] if argument != "--all"]
    if "-h" in arguments or "--help" in arguments:
        print(__doc__)
        return 0
    checks = Checks()
    parts = {
        "style": checks.style,
        "sqlite": checks.sqlite,
        "postgresql": checks.postgresql,
        "wheel": checks.wheel,
        "browser": checks.browser,
    }
    if not arguments:
        print(__doc__)
    with TemporaryDirectory() as folder:
        os.environ.update(SERIALDESK_DATA=folder, DATABASE_URL="", TEST_DATABASE_URL="")
        if all(argument in parts for argument in arguments):
            for name in arguments or parts:
                parts[name]()
        else:
            checks.run("pytest on SQLite", "pytest", "-q", *arguments)
    print(f"\nSkipped: {', '.join(checks.skipped) or 'nothing'}.\nFailed: {', '.join(checks.failed) or 'nothing'}.")
    if checks.failed or (checks.skipped and "--all" in sys.argv):
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
