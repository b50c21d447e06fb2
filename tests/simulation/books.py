"""A plain model of the library's money, in exact fractions. It imports nothing from Serialdesk."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(eq=False)
class Purchase:
    key: int
    kind: str
    price: Fraction
    currency: str
    budget: int | None
    ended: bool = False
    arrived: bool = False
    rolled: bool = False
    owed_periods: int | None = 1
    """For a serial: those that no invoice has paid. None once the model cannot tell."""


@dataclass(eq=False)
class Item:
    amount: Fraction
    purchase: Purchase | None
    budget: int | None


@dataclass(eq=False)
class Bill:
    key: int
    total: Fraction
    currency: str
    items: list[Item]
    rest_budget: int | None = None
    charges: bool = True
    void: bool = False
    paid: bool = False

    def parts(self):
        """What it charges to each budget, with None for what it leaves uncharged."""
        parts = {None: Fraction(0)}
        if not self.charges or self.void:
            return {None: Fraction(0) if self.void else self.total}
        on_lines = sum(item.amount for item in self.items)
        shared = on_lines and not self.rest_budget
        for item in self.items:
            part = item.amount * self.total / on_lines if shared else item.amount
            parts[item.budget] = parts.get(item.budget, 0) + part
        if not shared:
            parts[self.rest_budget] = parts.get(self.rest_budget, 0) + self.total - on_lines
        return parts

    @property
    def can_be_paid(self):
        return abs(sum(item.amount for item in self.items)) <= abs(self.total)


@dataclass
class Books:
    allocated: dict[int, Fraction] = field(default_factory=dict)
    transferred: Counter = field(default_factory=Counter)
    purchases: list[Purchase] = field(default_factory=list)
    bills: list[Bill] = field(default_factory=list)

    def billed(self, purchase):
        live = [bill for bill in self.bills if bill.charges and not bill.void]
        return [(bill, item) for bill in live for item in bill.items if item.purchase is purchase and item.amount >= 0]

    def held_for(self, purchase):
        """None where only bounds are known."""
        if purchase.ended or not purchase.budget:
            return 0
        if purchase.kind == "serial":
            return None if purchase.owed_periods is None else purchase.price * purchase.owed_periods
        billed = self.billed(purchase)
        if (billed and purchase.arrived) or any(bill.currency != purchase.currency for bill, _item in billed):
            return 0
        return max(purchase.price - sum(item.amount for _bill, item in billed), 0)
