"""`serialdesk NAME`, `python manage.py NAME` and `python3 run.py manage NAME`."""

import gc
import io
import os
import sqlite3
import sys

from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError

from .environment import read_settings_file, use_demo_folder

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
    "extract_messages",
    "diffsettings",
    "dbshell",
    "backup",
    "restore",
}


def _changes_records(name: str, arguments: list[str]) -> bool:
    from django.core.management import get_commands, load_command_class

    if "--dry-run" in arguments or name == "restore":  # which names the database itself
        return False
    command = load_command_class(get_commands()[name], name)
    return getattr(command, "writes", name in ("changepassword", "createsuperuser", "axes_reset"))


def _run(name: str, arguments: list[str]) -> None:
    import django
    from django.core.management import execute_from_command_line, get_commands

    django.setup()
    if name in get_commands() and name not in _WITHOUT_TABLES and not {"-h", "--help"} & set(arguments):
        from .database import database_name, prepare_database

        if prepare_database() and "--demo" not in arguments:
            print(f"There was no library in {database_name()}, so a new, empty one was made.", file=sys.stderr)
        elif _changes_records(name, arguments):
            print(f"Database: {database_name()}", file=sys.stderr)
    execute_from_command_line(["serialdesk", *sys.argv[1:]])


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "serialdesk.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a title that the terminal cannot show must not end a finished job
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(20_000)  # a long job makes millions of objects, and the usual 700 has them searched far too often
    name = "".join(sys.argv[1:2])
    arguments = sys.argv[2:]
    try:
        if name == "serve" and "--demo" in arguments:
            use_demo_folder()
        else:
            read_settings_file()
        _run(name, arguments)
    except (DatabaseError, sqlite3.DatabaseError) as error:
        from .damage import explain

        sys.exit(explain(error))
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)
