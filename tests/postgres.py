"""A throwaway PostgreSQL cluster on loopback, from the system's own binaries."""

import os
import shutil
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def postgres_folder() -> Path | None:
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    initdb = found[-1] if found else shutil.which("initdb")
    return Path(initdb).resolve().parent if initdb else None


@contextmanager
def throwaway_postgres(durable: bool = False) -> Iterator[str]:
    """Gives the URL of its `postgres` database."""
    binaries, port = postgres_folder() or Path(), free_port()
    with TemporaryDirectory(prefix="serialdesk-postgres-") as folder:
        options: dict[str, Any] = {"check": True, "cwd": folder, "stdout": subprocess.DEVNULL}
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        data = f"{folder}/data"
        subprocess.run(
            [
                binaries / "initdb",
                "-D",
                data,
                "-U",
                "serialdesk",
                "-A",
                "trust",
                "-E",
                "UTF8",
                "--locale=C.UTF-8",
                "--no-sync",
            ],
            **options,
        )
        settings = f"-p {port} -h 127.0.0.1 -k {folder}" + ("" if durable else " -c fsync=off")
        subprocess.run(
            [binaries / "pg_ctl", "-D", data, "-l", f"{folder}/log", "-o", settings, "-w", "start"], **options
        )
        try:
            yield f"postgres://serialdesk@127.0.0.1:{port}/postgres"
        finally:
            subprocess.run([binaries / "pg_ctl", "-D", data, "-m", "immediate", "-w", "stop"], **options)
