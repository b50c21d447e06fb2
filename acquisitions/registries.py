"""What this app offers to other code by name. `AppConfig.ready()` calls `register`."""

from django.db.models import F, Q, QuerySet

from core.forms.fields import CHOICES
from core.listings import offer_for_export

from .filters import order_matches, vendor_matches
from .models import Budget, Letter, Order, Vendor
from .services.order_claims import answer_order_claims, check_order_claims
from .services.order_letters import check_order_letter
from .services.orders import ORDERS
from .services.revising import CHECKS
from .views.budgets import Budgets, Ledger
from .views.invoices import InvoiceLines, Invoices
from .views.letters import ANSWERS, Letters
from .views.order_claims import OrderClaims
from .views.orders import Orders
from .views.vendors import Vendors


def _vendors_matching(text: str) -> QuerySet[Vendor]:
    return Vendor.objects.filter(vendor_matches(text)).order_by("-active", "sort_name")


def _orders_matching(text: str) -> QuerySet[Order]:
    return ORDERS.filter(order_matches(text)).order_by("-pk")


def _budgets_matching(text: str) -> QuerySet[Budget]:
    return Budget.objects.filter(Q(code__icontains=text) | Q(name__icontains=text)).order_by(
        F("year").desc(nulls_first=True), "code"
    )


def register() -> None:
    offer_for_export(Letters, Invoices, InvoiceLines, Budgets, Ledger, OrderClaims, Orders, Vendors)
    CHOICES["vendor"] = _vendors_matching
    CHOICES["order"] = _orders_matching
    CHOICES["budget"] = _budgets_matching
    ANSWERS[Letter.Kind.ORDER] = ("orderclaims", answer_order_claims)
    CHECKS[Letter.Kind.ORDER, "O"] = check_order_claims
    CHECKS[Letter.Kind.PURCHASE, "O"] = check_order_letter
    CHECKS[Letter.Kind.CANCELLATION, "O"] = check_order_letter
