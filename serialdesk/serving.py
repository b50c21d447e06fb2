"""What `serve` runs beside the web server."""

import logging
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread
from typing import Any

from waitress.task import ThreadedTaskDispatcher

logger = logging.getLogger(__name__)
_BEFORE_A_RESTART = 5  # seconds
_FOR_THE_MAIL_IN_HAND = 80


class WorkerKeeper(Thread):
    """Starts the worker, and starts it again if it dies."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stopping = Event()

    def run(self) -> None:
        # It keeps our folder, so that a relative path in a setting means the same to it.
        paths = [str(Path(__file__).parent.parent), os.environ.get("PYTHONPATH", "")]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
        command = [sys.executable, "-P", "-m", "serialdesk", "worker"]
        while not self.stopping.is_set():
            with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, env=environment) as worker:
                while worker.poll() is None and not self.stopping.wait(0.5):
                    pass
            if not self.stopping.wait(_BEFORE_A_RESTART):
                logger.warning("The worker stopped with status %s, and is started again.", worker.returncode)

    def stop(self) -> None:
        """The worker takes the closing of its input as its sign."""
        self.stopping.set()
        with suppress(KeyboardInterrupt):
            self.join(_FOR_THE_MAIL_IN_HAND)


class ReadersAndWriters:
    """Two sets of waitress's threads, so that writers who wait for the database never take them all."""

    def __init__(self, count: int) -> None:
        self.readers = ThreadedTaskDispatcher()
        self.readers.set_thread_count(count)
        self.writers = ThreadedTaskDispatcher()
        self.writers.set_thread_count(count)

    def add_task(self, channel: Any) -> None:
        is_a_write = any(getattr(request, "command", "") == "POST" for request in channel.requests[:1])
        threads = self.writers if is_a_write else self.readers
        threads.add_task(channel)

    def shutdown(self) -> None:
        self.writers.shutdown()
        self.readers.shutdown()
