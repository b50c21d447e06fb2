"""Financial years at the acquisitions desk. Every rule for money must hold after each step."""

from contextlib import ExitStack
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import time_machine
from django.db import transaction
from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from acquisitions.models import Budget, Invoice, InvoiceLine, Order
from acquisitions.services import invoices
from acquisitions.services.arrivals import record_arrival
from acquisitions.services.budgets import save_budget, transfer
from acquisitions.services.orders import save_orders, set_order_status
from acquisitions.services.rollover import roll_over
from core.actor import Actor, acting_as
from core.errors import Refusal
from serials.services.subscriptions import renew_subscriptions
from tests import build
from tests.acquisitions import money
from tests.simulation import money_rules
from tests.simulation.books import Bill, Books, Item, Purchase
from tests.simulation.choosing import TOTALS


class Bookkeeper(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.stack.enter_context(transaction.atomic())
        self.stack.callback(transaction.set_rollback, True)
        self.stack.enter_context(acting_as(Actor("ada", "Desk 1")))
        self.clock = self.stack.enter_context(time_machine.travel(build.noon("2026-01-15"), tick=True))
        self.books, self.ledger, self.year = Books(), [], 2026

    def teardown(self):
        self.stack.close()

    @initialize(luck=st.randoms(use_true_random=True))
    def open_the_books(self, luck):
        self.luck = luck
        for code, currency in (("SER", "EUR"), ("MON", "EUR"), ("GIFT", "USD")):
            self.books.allocated[money.budget(code, 2000, currency).pk] = Fraction(2000)

    @rule()
    def a_fortnight(self):
        actions = (
            *(self.place_an_order, self.enter_an_invoice) * 3,
            *(self.enter_a_credit_note, self.correct_an_invoice, self.pay_or_reopen, self.void_an_invoice),
            *(self.charge_the_rest, self.keep_for_information, self.type_a_rate, self.allocate, self.transfer),
            *(self.give_an_order_a_budget, self.arrive, self.cancel, self.renew),
        )
        action = self.luck.choice(actions) if timezone.localdate().year == self.year else self.roll_over
        action()
        TOTALS[f"money: {action.__name__}"] += 1
        self.ledger = money_rules.check_ledger(self.ledger)
        money_rules.check_against(self.books)
        self.clock.shift(timedelta(14))

    def _amount(self):
        return Decimal(self.luck.randint(1, 40_000)) / 100

    def _any(self, choices):
        return self.luck.choice(choices) if choices else None

    def _budget(self):
        return self.luck.choice(list(self.books.allocated)[-3:])

    def _open_bill(self):
        return self._any([bill for bill in self.books.bills if not bill.void and not bill.paid])

    def _forget_periods(self, bill):
        for item in bill.items:
            if item.purchase:
                item.purchase.owed_periods = None

    # Budgets and rates

    def allocate(self):
        budget = Budget.objects.get(pk=self._budget())
        budget.amount = self._amount() * 10
        save_budget(budget)
        self.books.allocated[budget.pk] = Fraction(budget.amount)

    def transfer(self):
        source, target = self.luck.sample(list(Budget.objects.filter(currency="EUR").order_by("pk")), 2)
        amount = self._amount()
        try:
            transfer(source.pk, target.pk, amount)
        except Refusal as refusal:
            assert "to give" in str(refusal)
        else:
            self.books.allocated[source.pk] -= Fraction(amount)
            self.books.allocated[target.pk] += Fraction(amount)
            self.books.transferred.update({source.pk: -Fraction(amount), target.pk: Fraction(amount)})

    def type_a_rate(self):
        counted = money_rules.spent_at_a_rate()
        money.rate(Decimal(self.luck.randint(50_000, 150_000)) / 100_000, self.luck.choice(["USD", "GBP"]))
        assert counted.items() <= money_rules.spent_at_a_rate().items(), "7: a new rate has changed an old charge"

    def roll_over(self):
        self.year += 1
        roll_over(self.year, Decimal(10))
        entries = len(money_rules.check_ledger(self.ledger))
        assert roll_over(self.year, Decimal(10))[0] == [] and len(money_rules.check_ledger([])) == entries
        following = dict(Budget.objects.filter(year=self.year).order_by("pk").values_list("previous", "pk"))
        for old, new in following.items():
            self.books.allocated[new] = max(self.books.allocated[old] - self.books.transferred[old], 0)
        for purchase in self.books.purchases:
            if purchase.kind == "serial" and not purchase.ended and purchase.budget in following:
                purchase.budget, purchase.owed_periods = following[purchase.budget], 1
                purchase.price = Fraction(int(purchase.price * 110 + Fraction(1, 2)), 100)
                purchase.rolled = True

    # Orders

    def place_an_order(self):
        kind, currency = self.luck.choice(["monograph", "serial"]), self.luck.choice(["EUR", "EUR", "USD", "GBP"])
        budget = self.luck.choice([self._budget(), self._budget(), None])
        order = build.order(kind=kind, price=self._amount(), currency=currency, budget_id=budget)
        if kind == "serial":
            end = timezone.localdate().replace(month=12, day=31)
            build.subscription(title=order.title, order=order, pattern="", end_date=end)
        self.books.purchases.append(Purchase(order.pk, kind, Fraction(order.price), currency, budget))

    def _live_purchase(self, **wanted):
        live = [one for one in self.books.purchases if not one.ended]
        return self._any([one for one in live if all(getattr(one, name) == value for name, value in wanted.items())])

    def give_an_order_a_budget(self):
        if purchase := self._live_purchase(budget=None):
            order = Order.objects.get(pk=purchase.key)
            order.budget_id = purchase.budget = self._budget()
            save_orders([order])
            for bill in self.books.bills:
                for item in bill.items:
                    if item.purchase is purchase:
                        item.budget = item.budget or purchase.budget

    def arrive(self):
        if purchase := self._live_purchase(kind="monograph"):
            record_arrival(purchase.key, -1 if purchase.arrived else 1, timezone.localdate())
            purchase.arrived = not purchase.arrived

    def cancel(self):
        if purchase := self._live_purchase():
            set_order_status([purchase.key], "LC")
            purchase.ended = True

    def renew(self):
        if purchase := self._live_purchase(kind="serial"):
            renew_subscriptions(Order.objects.get(pk=purchase.key).subscriptions.values_list("pk", flat=True))
            known = purchase.owed_periods is not None and not purchase.rolled
            purchase.owed_periods = purchase.owed_periods + 1 if known else None

    # Invoices

    def _enter(self, items, total, currency):
        lines = [
            InvoiceLine(amount=item.amount, order_id=item.purchase and item.purchase.key, budget_id=item.budget)
            for item in items
        ]
        return money.invoice(total, *lines, currency=currency).pk

    def enter_an_invoice(self):
        items = []
        for _line in range(self.luck.randint(0, 4)):
            items.append(
                Item(self._amount(), self._any([*self.books.purchases, None]), self._any([None, self._budget()]))
            )
        total = max(sum(item.amount for item in items) + self._amount() - 50, Decimal(1))
        currency = self.luck.choice(["EUR", "EUR", "USD", "GBP"])
        bill = Bill(self._enter(items, total, currency), Fraction(total), currency, items)
        for item in items:
            item.amount = Fraction(item.amount)
            item.budget = item.budget or (item.purchase and item.purchase.budget)
        for purchase in {item.purchase for item in items} - {None}:
            purchase.owed_periods = purchase.owed_periods and purchase.owed_periods - 1
        self.books.bills.append(bill)

    def enter_a_credit_note(self):
        purchase = self._any(self.books.purchases)
        charged = [(bill, item) for bill, item in self.books.billed(purchase) if item.budget] if purchase else []
        if charged:
            bill, item = charged[-1]
            amount = -self._amount()
            key = self._enter([Item(amount, purchase, None)], amount, bill.currency)
            refund = Item(Fraction(amount), purchase, item.budget)
            self.books.bills.append(Bill(key, Fraction(amount), bill.currency, [refund]))

    def correct_an_invoice(self):
        bill = self._open_bill()
        if bill and bill.total > 0:
            invoice = Invoice.objects.get(pk=bill.key)
            lines = list(invoice.lines.all())[:1]
            invoice.total = self._amount() * 3
            invoice.rest_budget_id = bill.rest_budget = self._any([None, self._budget()])
            invoice.rate = self._any([None, Decimal("0.87654")])
            bill.total = Fraction(invoice.total)
            for line, item in zip(lines, bill.items, strict=False):
                line.amount = self._amount()
                line.budget_id = item.budget = self._budget()
                item.amount = Fraction(line.amount)
            invoices.save_invoice(invoice, lines)
            self._forget_periods(bill)

    def pay_or_reopen(self):
        if bill := self._any([bill for bill in self.books.bills if not bill.void]):
            try:
                invoices.set_payment_status([bill.key], "N" if bill.paid else "P")
            except Refusal:
                assert not bill.can_be_paid, "7: a sound invoice cannot be paid"
            else:
                bill.paid = not bill.paid
                assert bill.can_be_paid, "7: an invoice whose lines exceed its total has been paid"

    def void_an_invoice(self):
        if bill := self._open_bill():
            invoices.void_invoice(bill.key)
            bill.void = True
            self._forget_periods(bill)

    def keep_for_information(self):
        if bill := self._open_bill():
            invoices.keep_for_information([bill.key])
            bill.charges = False
            self._forget_periods(bill)

    def charge_the_rest(self):
        if bill := self._any([bill for bill in self.books.bills if not bill.void]):
            budget = self._budget()
            invoices.charge_invoices([bill.key], Budget.objects.get(pk=budget))
            for item in bill.items:
                item.budget = item.budget or budget
            bill.rest_budget = bill.rest_budget or (None if bill.items else budget)
            bill.charges = True
            self._forget_periods(bill)
            assert Invoice.objects.get(pk=bill.key).uncharged == 0, "7: charging has left something uncharged"
