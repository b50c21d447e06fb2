"""Made format-1-money.sql.gz, an invented library with letters and money as its release stored them.

Run it as make_format_1.py says.
"""

import gzip
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import time_machine
from django.db import connection

from acquisitions.models import Budget, Invoice, InvoiceLine, LetterFormat, OrderClaim
from acquisitions.services.invoices import save_invoice
from acquisitions.services.order_claims import answer_order_claims, claim_order
from acquisitions.services.outbox import hand_over
from acquisitions.services.replies import Reply
from core.actor import Actor, acting_as
from serials.services.claims import answer_claims, claim_pieces
from serials.services.corrections import buy_again
from serials.services.subscriptions import change_subscriptions
from serials.services.undo import check_in
from tests import build
from tests.build import day, piece

APRIL = {"start_date": day("2026-04-01"), "end_date": day("2026-04-30")}


def claim(name, printed=True):
    letter = claim_pieces([piece(copies[name], 1).pk]).letters[0]
    if printed:
        hand_over([letter.pk])
    return letter.claims.get()


def invoice(number, total, currency, *lines):
    made = Invoice(vendor=build.vendor(), number=number, total=Decimal(total), currency=currency)
    save_invoice(made, [InvoiceLine(order=order, amount=Decimal(amount)) for order, amount in lines])


with time_machine.travel(build.noon("2026-06-13"), tick=True) as clock, acting_as(Actor("ada", "Desk 1")):
    for number in ("00", "40"):
        LetterFormat.objects.create(number=number, subject=f"Our own {number}", opening="Dear all", closing="Thanks")
    names = ("Unprinted", "Came meanwhile", "Unpublished", "Unavailable", "Bought", "Moved")
    copies = {name: build.subscription(name, **APRIL) for name in names}
    for _day in range(2):
        claim("Unprinted", printed=False)
        clock.shift(timedelta(1))
    claim("Unprinted", printed=False)
    claim("Came meanwhile", printed=False)
    check_in([piece(copies["Came meanwhile"], 1).pk])
    answer_claims([claim("Unpublished").pk], Reply("No", day("2026-06-15"), outcome="not_published"))
    answer_claims([claim("Unavailable").pk], Reply("No", day("2026-06-15"), outcome="unavailable"))
    buy_again(piece(copies["Bought"], 1).pk)
    claim("Moved")
    change_subscriptions([copies["Moved"].pk], {"vendor": build.vendor("Ponant")})
    hand_over([claim_order(build.order(number="OUT OF PRINT").pk).letters[0].pk])
    answer_order_claims([OrderClaim.objects.get().pk], Reply("No", day("2026-06-15"), outcome="unavailable"))

    budget = Budget.objects.create(code="SER", amount=1000, currency="EUR")
    taxed = build.order(number="TAXED", kind="serial", budget=budget, price=Decimal(300))
    invoice("Taxed", 348, "EUR", (taxed, 280))
    invoice("Dollars", 30, "USD", (build.order(budget=budget, price=Decimal(50), currency="USD"), 30))
    invoice("No budget", 20, "EUR", (build.order(number="NO BUDGET"), 20))
    invoice("Whole", 10, "EUR", (build.order(budget=budget, price=Decimal(10)), 10))

connection.ensure_connection()
script = "\n".join(connection.connection.iterdump())
Path("format-1-money.sql.gz").write_bytes(gzip.compress(script.encode(), mtime=0))
