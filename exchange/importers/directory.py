"""Finds the vendors, branches and budgets that a file names."""

from typing import Any

from acquisitions.models import Budget, Vendor
from acquisitions.services.vendors import save_vendors, vendor_key, vendors_by_other_names
from core.models import Branch, Library
from exchange.report import Report
from formats.words import fold


class Directory:
    """Vendors, branches and budgets by name, made when first named."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.vendors = vendors_by_other_names()
        self.vendors |= {fold(vendor.code): vendor for vendor in Vendor.objects.exclude(code="")}
        self.vendors |= {vendor.sort_name: vendor for vendor in Vendor.objects.all()}
        self.branches = {fold(branch.name): branch for branch in Branch.objects.all()}
        self.budgets = {budget.code.lower(): budget for budget in Budget.objects.all()}
        self.currency = Library.current().currency

    def vendor(self, name: str, **new: Any) -> Vendor | None:
        """The vendor of this name or code. `new` holds further fields for one that has to be made."""
        name = name[:200]
        key = vendor_key(name)
        if name and key not in self.vendors:
            vendor = Vendor(name=name, **new)
            save_vendors([vendor])
            self.vendors[vendor.sort_name] = vendor
            self.report.created["vendors"] += 1
        return self.vendors.get(key)

    def branch(self, name: str) -> Branch | None:
        name = name[:100]
        if not name:
            return None
        key = fold(name)
        if key not in self.branches:
            self.branches[key] = Branch.objects.create(name=name)
            self.report.created["branches"] += 1
        return self.branches[key]

    def budget(self, code: str, currency: str = "") -> Budget | None:
        code = code[:100]
        if code and code.lower() not in self.budgets:
            self.budgets[code.lower()] = Budget.objects.create(code=code, currency=currency or self.currency)
            self.report.created["budgets"] += 1
        return self.budgets.get(code.lower())
