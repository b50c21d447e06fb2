"""`serialdesk NAME`, `python manage.py NAME` and `python3 run.py manage NAME`."""

import io
import os
import sys

from .folders import data_folder

# These need no database, or look after its tables themselves.
_WITHOUT_TABLES = {
    "predict",
    "help",
    "version",
    "check",
    "migrate",
    "makemigrations",
    "showmigrations",
    "sqlmigrate",
    "makemessages",
    "compilemessages",
    "diffsettings",
    "dbshell",
    "backup",
}


def _use_demo_folder() -> None:
    """The demo has a database of its own, made afresh so that its dates count from today, and sends no mail."""
    folder = data_folder() / "demo"
    for path in folder.glob("serialdesk.sqlite3*"):
        path.unlink()
    os.environ.update(SERIALDESK_DATA=str(folder), DATABASE_URL="", EMAIL_URL="")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "serialdesk.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a title that the terminal cannot show must not end a finished job
        sys.stdout.reconfigure(errors="backslashreplace")
    name = "".join(sys.argv[1:2])
    arguments = sys.argv[2:]
    if name == "serve" and "--demo" in arguments:
        _use_demo_folder()
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line, get_commands
    from django.db import OperationalError

    try:
        django.setup()
        if name in get_commands() and name not in _WITHOUT_TABLES and not {"-h", "--help"} & set(arguments):
            from .database import prepare_database

            prepare_database()
        execute_from_command_line(["serialdesk", *sys.argv[1:]])
    except OperationalError as error:
        sys.exit(f"The database cannot be used: {error}")
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)
