"""A vendor's EDIFACT file: invoices, and replies to claims."""

import hashlib
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import Q

from acquisitions.models import Invoice, InvoiceLine, Order, Vendor
from acquisitions.services.invoices import save_invoice
from acquisitions.services.vendors import vendor_key
from core.errors import Refusal
from exchange.models import EdiFile, EdiResponse
from exchange.report import Report
from exchange.responses import apply_response, find_claim, hold_response, response_from
from formats.edifact.documents import Line, read_invoice, read_replies, vendor_names
from formats.edifact.syntax import Message, read_messages
from formats.errors import FormatError
from formats.limits import LARGEST_EDI, MEGABYTE

from .records import Directory, fitted


def _known_vendor(message: Message, directory: Directory) -> Vendor | None:
    names = vendor_names(message)
    by_id = Vendor.objects.filter(edi_id__in=names).first()
    return by_id or next(filter(None, (directory.vendors.get(vendor_key(name)) for name in names)), None)


def _order_for(line: Line, vendor: Vendor) -> Order | None:
    """By our number, else theirs, else the ISSN; each only where it leaves one order."""
    tests = [Q(number__in=line.ours)]
    tests += [Q(vendor_reference=line.theirs) | Q(subscriptions__vendor_reference=line.theirs)] * bool(line.theirs)
    tests += [Q(title__issn=line.issn) | Q(title__other_issns__contains=line.issn)] * bool(line.issn)
    for test in tests:
        if len(found := list(Order.objects.filter(test, vendor=vendor).distinct()[:2])) == 1:
            return found[0]
    return None


def _load_invoice(message: Message, vendor: Vendor, report: Report, currency: str) -> None:
    read, place = read_invoice(message), message.segments[0].number
    if stored := Invoice.objects.filter(vendor=vendor, number=read.number[:60]).first():
        if read.total is not None and stored.total != read.total:
            report.warn(
                place,
                f"Invoice {stored} is here with the total {stored.total}, not {read.total}, and was left as it is.",
            )
        return
    if twin := Invoice.objects.filter(
        number=read.number[:60], date=read.date, total=read.total, currency=read.currency
    ).first():
        report.warn(place, f"Invoice {twin} is here already, under {twin.vendor}. To move it, edit it.")
        return
    total = sum(item.amount for item in read.items) if read.total is None else read.total
    if read.total is None or not read.currency:
        report.warn(
            place,
            f"Invoice {read.number} lacks a total or a currency; its lines' sum or your usual currency stands in.",
        )
    lines = []
    for item in read.items:
        line = item.line
        values = {
            "description": line.title,
            "issn": line.issn,
            "our_reference": "".join(line.ours[:1]),
            "vendor_reference": line.theirs,
            "period": item.period,
        }
        lines.append(InvoiceLine(order=_order_for(line, vendor), amount=item.amount, **fitted(InvoiceLine, values)))
    invoice = Invoice(
        vendor=vendor,
        number=read.number[:60],
        date=read.date,
        total=total,
        currency=read.currency or currency,
        note=" ".join(read.remarks),
    )
    save_invoice(invoice, lines)
    report.created.update(invoices=1, invoice_lines=len(lines))
    if unmatched := sum(not line.order for line in lines):
        report.warn(place, f"Invoice {invoice}: {unmatched} of {len(lines)} lines match no order.")


def _load_replies(message: Message, vendor: Vendor | None, file: EdiFile, report: Report) -> None:
    for reply in read_replies(message):
        if earlier := EdiResponse.objects.filter(fingerprint=reply.fingerprint).first():
            if earlier.waiting and (claim := find_claim(reply.line, vendor)):  # the vendor is known this time
                apply_response(earlier, claim)
                report.updated["replies"] += 1
            continue
        response = response_from(reply, vendor, file)
        report.created["replies"] += 1
        why = "matches no claim"
        try:
            if claim := find_claim(reply.line, vendor):
                apply_response(response, claim)
                continue
        except Refusal as refusal:
            why = f"could not be applied ({refusal})"
        hold_response(response)
        report.warn(reply.line.number, f"The reply about {response} {why}, and waits under Claims, EDI replies.")


def import_edi(path: Path, report: Report, options: dict[str, Any]) -> None:
    if path.stat().st_size > LARGEST_EDI:
        raise Refusal(f"The file is larger than {LARGEST_EDI // MEGABYTE} MB.")
    data = path.read_bytes()
    (messages, warnings), directory = read_messages(data), Directory(report)
    if not messages:
        raise Refusal("The file holds no message.")
    for warning in warnings:
        report.warn(warning.line, warning)
    named = directory.vendor(options.get("vendor") or "")
    file = EdiFile.objects.get_or_create(
        digest=hashlib.sha256(data).hexdigest(), defaults={"name": report.file[:255], "content": data}
    )[0]
    for number, message in enumerate(messages, 1):
        place, vendor = message.segments[0].number, named or _known_vendor(message, directory)
        try:
            if not message.complete or message.kind not in ("INVOIC", "ORDRSP"):
                raise Refusal(
                    f"{message.kind} is not read; INVOIC and ORDRSP are."
                    if message.complete
                    else "The message has no end (UNT)."
                )
            if message.kind == "INVOIC" and not vendor:
                if not (vendor := directory.vendor("".join(vendor_names(message)[:1]), edi_id=message.sender[:35])):
                    raise Refusal("The invoice does not name its vendor. Name it with --vendor.")
                report.warn(place, f"The vendor {vendor} was not known, and has been added.")
            with transaction.atomic():
                if message.kind == "INVOIC" and vendor:
                    _load_invoice(message, vendor, report, directory.currency)
                else:
                    _load_replies(message, vendor, file, report)
        except (FormatError, Refusal) as error:
            report.problem(getattr(error, "line", 0) or place, error)
        report.progress(number / len(messages))
