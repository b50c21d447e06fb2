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
from .ledger import Rates, standing
from .records import ORDERS


def _charged_at(rate: ExchangeRate) -> list[int]:
    """The invoices that stand at this rate, either way round, and have none of their own."""
    rates = Rates()
    pairs = ((rate.currency, rate.into), (rate.into, rate.currency))
    wanted = {(currency, into, rates.get(currency, into)) for currency, into in pairs}
    invoices = Invoice.objects.filter(currency__in=pairs[0], rate=None, held=False).prefetch_related("entries")
    found = []
    for invoice in invoices:
        places = standing(invoice.entries.all())
        if any((place.original_currency, place.currency, place.rate) in wanted for place in places):
            found.append(invoice.pk)
    return found


@needs(Role.ACQUISITIONS)
@transaction.atomic
def save_rate(rate: ExchangeRate, corrects: bool = False) -> list[BudgetOverspent]:
    """Estimates follow the new rate. What has been charged at a rate keeps it, unless this `corrects` that rate."""
    if rate.currency == rate.into:
        raise Refusal(_("Give two different currencies."), "into")
    old = ExchangeRate.objects.filter(pk=rate.pk or 0).first()
    mistaken = _charged_at(old) if old and corrects else []
    save_setting(rate)
    currencies = {rate.currency, rate.into, *((old.currency, old.into) if old else ())}
    foreign = ORDERS.filter(currency__in=currencies, encumbered__gt=0).filter(~Q(budget__currency=F("currency")))
    waiting = Invoice.objects.filter(currency__in=currencies, lacks_rate=True, held=False)
    overspent = []
    with for_all_branches():
        encumber(lock(ORDERS, foreign.values_list("pk", flat=True)), note=str(rate))
        for invoice in lock(Invoice.objects.select_related("vendor"), waiting.values_list("pk", flat=True)):
            overspent += charge(invoice, str(rate))
        for invoice in lock(Invoice.objects.select_related("vendor"), mistaken):
            overspent += charge(invoice, str(rate), forget_rates=True)
    return overspent
