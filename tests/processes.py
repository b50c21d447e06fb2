"""Serialdesk as a process of its own, as a user runs it."""

import os
import re
import signal
import subprocess
import sys
import urllib.parse
import urllib.request
from contextlib import contextmanager, suppress

from tests.samples import ROOT

MANAGE = [sys.executable, str(ROOT / "manage.py")]


def environment(folder, **more):
    own = {"SERIALDESK_DATA": str(folder), "DATABASE_URL": "", "DJANGO_SETTINGS_MODULE": "serialdesk.settings"}
    variables = os.environ | own | {"DJANGO_ALLOW_ASYNC_UNSAFE": ""} | more
    return {name: value for name, value in variables.items() if value is not None}


def manage(folder, *arguments, stdin=None, program=MANAGE, **more):
    command = [*program, *map(str, arguments)]
    return subprocess.run(
        command, env=environment(folder, **more), input=stdin, capture_output=True, text=True, cwd=folder.parent
    )


@contextmanager
def serving(folder, *arguments, program=MANAGE, **more):
    """Gives the process, with `url` and `said`: what it printed on starting."""
    command = [*program, "serve", "--port", "0", *arguments]
    with subprocess.Popen(
        command,
        env=environment(folder, **more),
        stdout=subprocess.PIPE,
        text=True,
        cwd=folder.parent,
        start_new_session=True,
    ) as server:
        try:
            server.said = "".join(iter(lambda: server.stdout.readline().replace("Press Ctrl+C to stop.\n", ""), ""))
            server.url = re.search(r"http://127\.0\.0\.1:\d+", server.said)[0]
            yield server
        finally:
            if hasattr(os, "killpg"):
                with suppress(ProcessLookupError):
                    os.killpg(server.pid, signal.SIGKILL)  # its worker too, before the folder goes
            server.kill()


class Visitor:
    def __init__(self, url, name, password):
        self.url, self.cookies = url, urllib.request.HTTPCookieProcessor()
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), self.cookies)
        self.get("/login/")
        self.post("/login/", username=name, password=password)

    def get(self, path, data=None):
        with self.opener.open(self.url + path, data, timeout=60) as response:
            return response.read()

    def post(self, path, **fields):
        fields["csrfmiddlewaretoken"] = next(one.value for one in self.cookies.cookiejar if one.name == "csrftoken")
        return self.get(path, urllib.parse.urlencode(fields).encode())
