"""`python3 run.py test`: every check, and a word on any that could not run. With --all, a skipped one fails."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.postgres import postgres_folder, throwaway_postgres


def chromium_path() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def main() -> int:
    failed, skipped = [], []

    def check(name: str, tool: str, *arguments: str, **environment: str) -> None:
        print(f"\n== {name}", flush=True)
        if subprocess.call([Path(sys.executable).with_name(tool), *arguments], env=os.environ | environment):
            failed.append(name)

    with TemporaryDirectory() as folder:
        os.environ.update(SERIALDESK_DATA=folder, DATABASE_URL="", TEST_DATABASE_URL="")
        check("ruff", "ruff", "check")
        check("formatting", "ruff", "format", "--check")
        check("mypy", "mypy")
        check("import-linter", "lint-imports")
        check("migrations", "python", "manage.py", "makemigrations", "--check", "--dry-run")
        pytest = ("pytest", "-q", "-n", "2", "-m")
        check("pytest on SQLite", *pytest, "not browser")
        if postgres_folder():
            with throwaway_postgres() as url:
                check(
                    "pytest on PostgreSQL",
                    *pytest,
                    "not browser",
                    "--ignore=tests/formats",
                    "--ignore=tests/serials/prediction",
                    TEST_DATABASE_URL=url,
                )
        else:
            skipped.append("PostgreSQL (initdb was not found)")
        check("the wheel", "python", "-m", "tests.wheel")
        if chromium_path():
            check("pytest in Chromium", *pytest, "browser")
        else:
            skipped.append("Chromium (it is not on PATH)")
    print(f"\nSkipped: {', '.join(skipped) or 'nothing'}.\nFailed: {', '.join(failed) or 'nothing'}.")
    return int(bool(failed or (skipped and "--all" in sys.argv)))


if __name__ == "__main__":
    sys.exit(main())
