"""Loads a vendor's EDIFACT file, which holds invoices or replies to claims."""

import hashlib
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import F, Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from acquisitions.events import BudgetOverspent
from acquisitions.models import Invoice, InvoiceLine, Vendor
from acquisitions.services.invoices import save_invoice, warnings_about
from acquisitions.services.matching import OrderFinder
from acquisitions.services.vendors import vendor_key
from core.errors import Refusal
from exchange.models import EdiFile, EdiResponse
from exchange.report import Report
from exchange.responses import apply_response, find_claim, hold_response, response_from
from formats.edifact.documents import (
    EdiInvoice,
    InvoiceItem,
    read_invoice,
    read_replies,
    vendor_code,
    vendor_names,
)
from formats.edifact.syntax import Message, read_messages
from formats.errors import FormatError
from formats.limits import LARGEST_EDI, MEGABYTE

from .directory import Directory
from .records import fitted


def _known_vendor(message: Message, directory: Directory) -> Vendor | None:
    """The vendor that a message names: by our code for it, its EDI id, or else its name."""
    code = vendor_code(message)
    by_code = Vendor.objects.filter(code__iexact=code).first() if code else None
    if by_code:
        return by_code
    names = vendor_names(message)
    by_id = Vendor.objects.filter(edi_id__in=names).first()
    if by_id:
        return by_id
    for name in filter(None, [*names, code]):
        if vendor := directory.vendors.get(vendor_key(name)):
            return vendor
    return None


def _add_vendor(message: Message, directory: Directory, report: Report) -> Vendor:
    names = vendor_names(message)
    vendor = directory.vendor(names[0] if names else "", edi_id=message.sender[:35], code=vendor_code(message)[:40])
    if not vendor:
        raise Refusal(_("The invoice does not name its vendor. Name it with --vendor."))
    report.warn(_place(message), _("The vendor {vendor} was not known, and has been added.").format(vendor=vendor))
    return vendor


def _place(message: Message) -> int:
    """The number of a message's first segment, which a report gives as its line."""
    return message.segments[0].number


def _invoice_line(item: InvoiceItem, finder: OrderFinder) -> InvoiceLine:
    line = item.line
    values = {
        "description": line.title,
        "issn": line.issn,
        "our_reference": line.ours[0] if line.ours else "",
        "vendor_reference": line.theirs,
        "period": item.period,
    }
    return InvoiceLine(
        order=finder.match(line.ours, line.theirs, line.issn), amount=item.amount, **fitted(InvoiceLine, values)
    )


def _is_here_already(sent: EdiInvoice, vendor: Vendor, report: Report, place: int) -> bool:
    """Whether the invoice is stored. Warns if it has another total there, or another vendor."""
    same_number = Invoice.objects.filter(number=sent.number[:60])
    # One that was made void is not loaded again, but a corrected one with its number is.
    same_number = same_number.filter(Q(voided=None) | Q(total=sent.total))
    stored = same_number.filter(vendor=vendor).order_by(F("voided").asc(nulls_first=True)).first()
    if stored:
        if sent.total is not None and stored.total != sent.total:
            report.warn(
                place,
                _(
                    "Invoice {invoice} is here with the total {stored_total}, not {sent_total}, and was left as it is."
                ).format(invoice=stored, stored_total=stored.total, sent_total=sent.total),
            )
        return True
    twin = same_number.filter(date=sent.date, total=sent.total, currency=sent.currency).first()
    if twin:
        report.warn(
            place,
            _("Invoice {invoice} is here already, under {vendor}. To move it, edit it.").format(
                invoice=twin, vendor=twin.vendor
            ),
        )
        return True
    return False


def _load_invoice(message: Message, vendor: Vendor, report: Report, currency: str) -> None:
    sent = read_invoice(message)
    place = _place(message)
    if _is_here_already(sent, vendor, report, place):
        return
    total = sum(item.amount for item in sent.items) if sent.total is None else sent.total
    if sent.total is None or not sent.currency:
        report.warn(
            place,
            _("Invoice {number} lacks a total or a currency; its lines' sum or your usual currency stands in.").format(
                number=sent.number
            ),
        )
    finder = OrderFinder(vendor.pk)
    lines = [_invoice_line(item, finder) for item in sent.items]
    invoice = Invoice(
        vendor=vendor,
        number=sent.number[:60],
        date=sent.date,
        total=total,
        currency=sent.currency or currency,
        note=" ".join(sent.remarks),
        for_information=sent.for_information,
    )
    overspent = save_invoice(invoice, lines)
    report.created.update(invoices=1, invoice_lines=len(lines))
    unmatched = [line for line in lines if not line.order]
    if unmatched:
        text = ngettext(
            "Invoice {invoice}: {count} of {total} lines match no order.",
            "Invoice {invoice}: {count} of {total} lines match no order.",
            len(unmatched),
        )
        report.warn(place, text.format(invoice=invoice, count=len(unmatched), total=len(lines)))
    for warning in _warnings(invoice, overspent):
        report.warn(place, _("Invoice {invoice}: {warning}").format(invoice=invoice, warning=warning))


def _warnings(invoice: Invoice, overspent: list[BudgetOverspent]) -> list[str]:
    if invoice.for_information:
        return [_("It is for information, and charges no budget.")]
    warnings = warnings_about(invoice)
    warnings += [
        _("Budget {budget} is {short} {currency} short.").format(
            budget=event.budget, short=event.short, currency=event.budget.currency
        )
        for event in overspent
    ]
    if invoice.uncharged:
        warnings.append(
            _("{uncharged} {currency} is in no budget yet.").format(
                uncharged=invoice.uncharged, currency=invoice.currency
            )
        )
    if invoice.lacks_rate:
        warnings.append(_("There is no exchange rate for {currency}.").format(currency=invoice.currency))
    return warnings


def _load_replies(message: Message, vendor: Vendor | None, file: EdiFile, report: Report) -> None:
    """Puts each reply on its claim, or holds it for staff to place."""
    for reply in read_replies(message):
        earlier = EdiResponse.objects.filter(fingerprint=reply.fingerprint).first()
        if earlier:
            claim = find_claim(reply.line, vendor) if earlier.waiting else None
            if claim:  # the vendor is known this time
                apply_response(earlier, claim)
                report.updated["replies"] += 1
            continue
        response = response_from(reply, vendor, file)
        report.created["replies"] += 1
        warning = _("The reply about {response} matches no claim, and waits under Claims, EDI replies.").format(
            response=response
        )
        try:
            claim = find_claim(reply.line, vendor)
            if claim:
                apply_response(response, claim)
                continue
        except Refusal as refusal:
            warning = _(
                "The reply about {response} could not be applied ({refusal}), and waits under Claims, EDI replies."
            ).format(response=response, refusal=refusal)
        hold_response(response)
        report.warn(reply.line.number, warning)


def _load_message(message: Message, vendor: Vendor | None, file: EdiFile, directory: Directory, report: Report) -> None:
    if not message.complete:
        raise Refusal(_("The message has no end (UNT)."))
    if message.kind == "INVOIC":
        vendor = vendor or _add_vendor(message, directory, report)
        with transaction.atomic():
            _load_invoice(message, vendor, report, directory.currency)
    elif message.kind == "ORDRSP":
        with transaction.atomic():
            _load_replies(message, vendor, file, report)
    else:
        raise Refusal(_("{kind} is not read; INVOIC and ORDRSP are.").format(kind=message.kind))


def import_edi(path: Path, report: Report, options: dict[str, Any]) -> None:
    if path.stat().st_size > LARGEST_EDI:
        raise Refusal(_("The file is larger than {size} MB.").format(size=LARGEST_EDI // MEGABYTE))
    data = path.read_bytes()
    messages, warnings = read_messages(data)
    directory = Directory(report)
    if not messages:
        raise Refusal(_("The file holds no message."))
    for warning in warnings:
        report.warn(warning.line, warning)
    named_vendor = directory.vendor(options.get("vendor") or "")
    digest = hashlib.sha256(data).hexdigest()
    file, _created = EdiFile.objects.get_or_create(digest=digest, defaults={"name": report.file[:255], "content": data})
    for number, message in enumerate(messages, 1):
        vendor = named_vendor or _known_vendor(message, directory)
        try:
            _load_message(message, vendor, file, directory, report)
        except (FormatError, Refusal) as error:
            report.problem(getattr(error, "line", 0) or _place(message), error)
        report.progress(number / len(messages))
