import http.client
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.cookies import SimpleCookie
from pathlib import Path
from urllib.parse import urlencode

from .names import PASSWORD

Environment = dict[str, str]
_IDLE = 60  # seconds
SERIALDESK = [sys.executable, "-m", "serialdesk"]


def environment(folder: Path, database_url: str) -> Environment:
    own = {"SERIALDESK_DATA": str(folder), "DATABASE_URL": database_url, "EMAIL_URL": "", "SERIALDESK_URL": ""}
    return {**os.environ, **own, "DJANGO_SETTINGS_MODULE": "serialdesk.settings"}


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


def _memory(pid: int) -> int:
    """Resident kilobytes of a process and its children together. Linux only; elsewhere 0."""
    with suppress(OSError, TypeError):
        own = int(re.findall(r"VmRSS:\s+(\d+)|$", Path(f"/proc/{pid}/status").read_text())[0] or 0)
        children = " ".join(path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children"))
        return own + sum(_memory(int(child)) for child in children.split())
    return 0


def timed(command: Sequence[object], variables: Environment, source: Path | None = None) -> Run:
    result, peak = Path(variables["SERIALDESK_DATA"] + ".out"), 0
    with result.open("wb") as output, (source or Path(os.devnull)).open("rb") as given:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), env=variables, stdin=given, stdout=output)
        while process.poll() is None:
            peak = max(peak, _memory(process.pid))
            time.sleep(0.05)
    if process.returncode:
        raise RuntimeError(f"{command} failed: {result.read_text()[:500]}")
    return Run(time.perf_counter() - started, peak / 1024, result.read_text())


@contextmanager
def server(variables: Environment) -> Iterator[int]:
    with subprocess.Popen(
        [*SERIALDESK, "serve", "--port", "0"], env=variables, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield int(re.findall(r":(\d+)/", process.stdout.readline() if process.stdout else "")[0])
        finally:
            process.kill()


class Browser:
    """One signed-in person on one kept connection."""

    def __init__(self, port: int, cookies: SimpleCookie | None = None, user: str = "bench") -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=180)
        self.used = time.monotonic()
        self.cookies = SimpleCookie(cookies or {})
        if not cookies:
            self.open("/login/")
            self.open("/login/", {"username": user, "password": PASSWORD})

    def open(
        self, path: str, form: dict[str, object] | None = None, follow: bool = True, in_place: bool = False
    ) -> str:
        """`in_place` asks as the desk's script does, for the part of the screen that changes."""
        headers = {"Cookie": "; ".join(f"{name}={cookie.value}" for name, cookie in self.cookies.items())}
        if in_place:
            headers["HX-Request"] = "true"
        if time.monotonic() - self.used > _IDLE:  # the server closes a connection that has long been idle
            self.connection.close()
        self.used = time.monotonic()
        body = None if form is None else urlencode({**form, "csrfmiddlewaretoken": self.cookies["csrftoken"].value})
        self.connection.request(
            "GET" if form is None else "POST",
            path,
            body,
            headers | {"Content-Type": "application/x-www-form-urlencoded"},
        )
        response = self.connection.getresponse()
        text = response.read().decode()
        for cookie in response.headers.get_all("Set-Cookie") or ():
            self.cookies.load(cookie)
        if response.status == 302:
            return self.open(response.headers["Location"]) if follow else response.headers["Location"]
        if response.status != 200:
            raise RuntimeError(f"{path} answered {response.status}")
        return text
