#!/usr/bin/env python3
"""Starts Serialdesk from a checkout, installing what it needs into .venv.

python3 run.py [--port N] [--demo]   serve
python3 run.py manage NAME ...       run a management command
python3 run.py test                  run every check; add --help to see how to run a part
python3 run.py benchmark             measure speed
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
CONSTRAINTS = "constraints.txt"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def succeeds(*command: object) -> bool:
    # Standard output belongs to the command that the user asked for.
    return subprocess.call([str(part) for part in command], stdin=subprocess.DEVNULL, stdout=sys.stderr, cwd=ROOT) == 0


def pip_install(*arguments: object) -> bool:
    """Installs the exact versions in constraints.txt, with uv because it is quicker, or else with pip."""
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", CONSTRAINTS)
    uv = (PYTHON, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON, "-c", CONSTRAINTS)
    if succeeds(*pip, "uv") and succeeds(*uv, *arguments):
        return True
    return succeeds(*pip, *arguments)


def install_without_postgresql_binary() -> bool:
    """psycopg's binary is not built for every system, and SQLite does not need it."""
    print("Trying again without psycopg's binary. PostgreSQL will then need the system's libpq.", file=sys.stderr)
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    return pip_install(*[line for line in lines if not line.startswith("psycopg[binary]")])


def install(requirements: str) -> None:
    lists = [(ROOT / name).read_bytes() for name in ("requirements.txt", requirements, CONSTRAINTS)]
    wanted = hashlib.sha256(b"".join(lists)).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing what Serialdesk needs into .venv ...", file=sys.stderr)
    usable = PYTHON.exists() and any(VENV.glob("*/pip3*"))
    if not usable and not succeeds(sys.executable, "-m", "venv", "--clear", VENV):
        sys.exit("A virtual environment could not be made. On Debian or Ubuntu, install python3-venv.")
    installed = pip_install("-r", requirements)
    if not installed and requirements == "requirements.txt":
        installed = install_without_postgresql_binary()
    if not installed:
        sys.exit("The packages could not be installed. Check the network connection and run this again.")
    stamp.write_text(wanted)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Serialdesk needs Python 3.11 or later.")
    verb, *rest = sys.argv[1:] or [""]
    if verb in ("-h", "--help"):
        print(__doc__)
        return
    modules = {"test": "tests.checks", "benchmark": "benchmarks"}
    install("requirements-dev.txt" if verb in modules else "requirements.txt")
    if verb in modules:
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", modules[verb], *rest]
    else:
        command = [str(PYTHON), str(ROOT / "manage.py"), *(rest if verb == "manage" else ["serve", *sys.argv[1:]])]
    if os.name == "nt":  # there, exec would return to the prompt at once
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
