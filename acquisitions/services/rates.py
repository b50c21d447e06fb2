"""Saves an exchange rate, and counts the amounts that were waiting for it."""

from django.db import transaction
from django.db.models import F, Q
from django.utils.translation import gettext as _

from acquisitions.events import BudgetOverspent
from acquisitions.models import ExchangeRate, Invoice
from core.access import Role, lock
from core.actor import for_all_branches
from core.errors import Refusal
from core.rights import needs
from core.services.setup import save_setting

from .charging import charge
from .encumbrances import encumber
from .records import ORDERS


@needs(Role.ACQUISITIONS)
@transaction.atomic
def save_rate(rate: ExchangeRate) -> list[BudgetOverspent]:
    """Estimates follow the new rate. What has been charged at a rate keeps it."""
    if rate.currency == rate.into:
        raise Refusal(_("Give two different currencies."), "into")
    old = ExchangeRate.objects.filter(pk=rate.pk or 0).first()
    save_setting(rate)
    currencies = {rate.currency, rate.into, *((old.currency, old.into) if old else ())}
    foreign = ORDERS.filter(currency__in=currencies, encumbered__gt=0).filter(~Q(budget__currency=F("currency")))
    waiting = Invoice.objects.filter(currency__in=currencies, lacks_rate=True, held=False)
    overspent = []
    with for_all_branches():
        encumber(lock(ORDERS, foreign.values_list("pk", flat=True)), note=str(rate))
        for invoice in lock(Invoice.objects.select_related("vendor"), waiting.values_list("pk", flat=True)):
            overspent += charge(invoice, str(rate))
    return overspent
