import asyncio
import datetime
import threading
from email import message_from_bytes, policy

import pytest
import time_machine
from aiosmtpd.controller import Controller

from core.actor import Actor, acting_as
from tests import build
from tests.postgres import free_port


@pytest.fixture
def clock():
    """Monday 15 June 2026. `clock.move_to(build.noon(...))` moves it."""
    with time_machine.travel(build.noon("2026-06-15"), tick=True) as traveller:
        yield traveller


@pytest.fixture
def library(db, clock):
    with acting_as(Actor("ada", "Desk 1")):
        yield


@pytest.fixture
def live_library(transactional_db, clock):
    """Really commits, for threads and for mail."""
    with acting_as(Actor("ada", "Desk 1")):
        yield


@pytest.fixture
def staff(client, library):
    client.force_login(build.user("admin", "administrator"))
    return client


@pytest.fixture
def later(clock):
    return lambda days: clock.shift(datetime.timedelta(days))


class Mailbox:
    def __init__(self):
        self.messages, self.refuse, self.hang_up = [], False, False
        self.go_on = threading.Event()
        self.go_on.set()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.refuse:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        await asyncio.to_thread(self.go_on.wait, 60)
        if self.hang_up:
            server.transport.close()
        return "250 OK"


@pytest.fixture
def smtp(settings):
    server = Controller(box := Mailbox(), hostname="127.0.0.1", port=free_port(), server_hostname="localhost")
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield box
    server.stop()
