"""Invented records for tests, made through the services."""

import csv
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, date, datetime
from threading import Barrier

from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from pypdf import PdfReader

from acquisitions.models import Order, Vendor
from acquisitions.services.orders import save_orders
from acquisitions.services.outbox import hand_over
from acquisitions.services.vendors import save_vendors
from actionlog.models import LogEntry
from core.errors import Refusal
from core.models import Branch, Title
from core.services.setup import save_staff
from core.services.titles import save_titles
from routing.models import Reader, RoutingList
from routing.services.lists import add_member, save_list
from routing.services.readers import save_readers
from serials.models import Subscription
from serials.prediction import Predicted, parse_levels
from serials.services.claims import claim_late_pieces
from serials.services.patterns import Plan, set_pattern
from serials.services.records import PIECES
from serials.services.subscriptions import save_subscriptions

MONTHLY = "$av.$bno.$u12$vr$i(year)$j(month)$wm$x01"
PASSWORD = "correct horse battery"
day = date.fromisoformat


def noon(text):
    return datetime.fromisoformat(f"{text}T12:00").replace(tzinfo=UTC)


def user(name, *roles, branches=()):
    account = User(username=name, email=f"{name}@library.example")
    account.set_password(PASSWORD)
    save_staff(account, list(roles), branches)
    return account


def branch(name="Main"):
    return Branch.objects.get_or_create(name=name)[0]


def vendor(name="Kestrel", **fields):
    if not (found := Vendor.objects.filter(name=name).first()):
        save_vendors([found := Vendor(name=name, **fields)])
    return found


def title(name="Estuary Science", **fields):
    save_titles([made := Title(name=name, **fields)])
    return made


def order(**fields):
    fields = {"status": "SV", **fields}
    fields["title"] = fields.get("title") or title("Tidal Mills")
    save_orders([made := Order(vendor=fields.pop("vendor", None) or vendor(), **fields)])
    return made


def subscription(name="Estuary Science", pattern=MONTHLY, last="$a9$b12$i2025$j12", issn="", **fields):
    """By default a monthly that expects v.10:no.1 on 11 January 2026, with its first claim 30 days later."""
    own = fields.pop("title", None) or Title.objects.filter(name=name).first() or title(name, issn=issn)
    fields = {"delay_days": 10, "branch": branch(), "copy": str(own.subscriptions.count() + 1), **fields}
    fields["vendor"] = fields["vendor"] if "vendor" in fields else vendor()
    save_subscriptions([made := Subscription(title=own, **fields)])
    if pattern and not own.patterns.exists():
        set_pattern(own, "main", Plan(pattern, Predicted(parse_levels(last)), in_hand=True))
    made.refresh_from_db()
    return made


def pieces(subscription, **filters):
    return list(PIECES.filter(subscription=subscription, **filters).order_by("issue__sort_key"))


def piece(subscription, number):
    """The nth in order of publication, as it is now."""
    return pieces(subscription)[number - 1]


def labels(subscription, count=6, **filters):
    return [str(one) for one in pieces(subscription, **filters)[:count]]


def cover(number, month, volume="10"):
    return {"a": volume, "b": number, "i": "2026", "j": month}


def _short(label):
    """1 Jan. for v.10:no.1 (2026:Jan.)."""
    return " ".join(re.sub(r"v\.\d+:no\.|\(?\d{4}:|\)", "", label).split())


def card(subscription, count):
    """The first issues in short, each with its state unless it is expected."""
    shown = [one for one in pieces(subscription) if one.state != "combined"][:count]
    return [f"{_short(str(one))} {one.state}".removesuffix(" expected") for one in shown]


def printed(result):
    """The result of claiming, once its letters have been printed or downloaded."""
    hand_over([letter.pk for letter in result.letters])
    for letter in result.letters:
        letter.refresh_from_db()
    return result


def run_claims():
    return printed(claim_late_pieces(deliver=len))


def claimed(subscription):
    """What a claim run claims for this copy, in short."""
    letters = run_claims().letters
    return [_short(str(one)) for one in pieces(subscription, claims__letter__in=letters)]


def answer(choice):
    def ask(question):
        assert choice in question.choices, question
        return choice

    return ask


def reader(name, **fields):
    save_readers([made := Reader(name=name, **fields)])
    return made


def routing_list(subscription, readers, **fields):
    leader = {"leader_reader": readers[0]} if readers else {"leader_branch": branch()}
    save_list(made := RoutingList(subscription=subscription, **leader | fields))
    for member in readers:
        add_member(made.pk, member)
    return made


def logged(code):
    return list(LogEntry.objects.filter(type=code).order_by("pk"))


def command(*arguments):
    output = io.StringIO()
    with suppress(SystemExit):
        call_command(*map(str, arguments), stdout=output, stderr=io.StringIO())
    return output.getvalue()


def command_json(*arguments):
    return json.loads(command(*arguments, "--json"))


def exported(name):
    return list(csv.DictReader(io.StringIO(command("export", name))))


def pdf_pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]


def at_once(*jobs):
    """Runs each in a thread and on a connection of its own; gives its result or its refusal."""
    start = Barrier(len(jobs))

    def run(job):
        start.wait()
        try:
            return job()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def form_data(form, **changes):
    """What a browser would send for the form as it is shown."""
    values = {field.html_name: field.value() for field in form} | changes
    return {name: value for name, value in values.items() if value is not None and value is not False}
