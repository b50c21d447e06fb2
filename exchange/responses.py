"""Matches a vendor's EDI replies to claims."""

import re
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import OrderClaim, Outcome, ReplyCode, Vendor
from acquisitions.services.order_claims import ORDER_CLAIMS, answer_order_claims
from acquisitions.services.replies import Reply
from actionlog import signals
from core.access import CORRESPONDENTS, lock
from core.errors import Refusal
from core.events import Described, announce
from core.phrases import in_english, joined
from core.rights import needs
from formats.edifact.documents import EdiReply, Line
from formats.words import fold
from serials.models import Claim, FormerSupply, Piece
from serials.models.pieces import CLAIMABLE
from serials.services.claim_replies import answer_claims
from serials.services.finding import sici_names
from serials.services.records import CLAIMS

from .models import EdiFile, EdiResponse


def response_from(reply: EdiReply, vendor: Vendor | None, file: EdiFile) -> EdiResponse:
    """A code takes the vendor's own meaning, else the library's; an unknown one is shown as it came."""
    said = [reply.text]
    outcome = Outcome.OPEN.value
    for code_list, code in reply.codes:
        codes = ReplyCode.objects.filter(Q(vendor=vendor) | Q(vendor=None), code_list=code_list, code=code)
        known = codes.order_by(F("vendor").asc(nulls_last=True)).first()
        said.append(f"[{known.label}]" if known else f"[{code_list} {code}]")
        if known and known.outcome != Outcome.OPEN:
            outcome = known.outcome
    line = reply.line
    issue = line.issue
    if not issue and line.sici:
        issue = f"{':'.join(line.sici.numbers)} {line.sici.chronology}".strip()
    return EdiResponse(
        file=file,
        fingerprint=reply.fingerprint,
        vendor=vendor,
        about=", ".join(filter(None, (line.title, line.issn, issue, *line.references.values()))) or "?",
        text=" ".join(filter(None, said)) or in_english(_("(no text)")),
        date=reply.date or timezone.localdate(),
        promised=reply.promised if outcome == Outcome.OPEN else None,
        outcome=outcome,
    )


def open_claims(vendor: Vendor | None) -> tuple[Any, Any]:
    """The latest claim for each outstanding issue, and the claims for each order that is awaited."""
    serial = CLAIMS.filter(piece__state__in=CLAIMABLE, sequence=F("piece__claim_count"))
    awaited = Q(order__arrived__lt=F("order__quantity")) | Q(order__awaits_volume=True)
    orders = ORDER_CLAIMS.filter(awaited, order__status="SV", settled=False)
    if vendor:
        theirs = Q(letter__vendor=vendor) | Q(letter=None, piece__subscription__vendor=vendor)
        return serial.filter(theirs), orders.filter(order__vendor=vendor)
    return serial, orders


def _by_our_reference(line: Line, vendor: Vendor | None) -> Claim | OrderClaim | None:
    """Our reference is C and a piece's key, or O and an order's. An ISSN that disagrees overrules it."""
    reference = re.fullmatch(r"([CO])([0-9]{1,15})", line.references.get("ACT", ""))
    if not reference:
        return None
    for_a_piece = reference[1] == "C"
    key = int(reference[2])
    rows = CLAIMS.filter(piece=key) if for_a_piece else ORDER_CLAIMS.filter(order=key)
    claims: list[Claim | OrderClaim] = list(rows.filter(letter__vendor=vendor).order_by("sequence"))
    if not claims:
        return None
    claim = next((claim for claim in claims[::-1] if str(claim.number) == line.claim_sequence), claims[-1])
    title = claim.piece.subscription.title if isinstance(claim, Claim) else claim.order.title
    if title and line.issn and title.issn and line.issn not in f"{title.issn} {title.other_issns}":
        return None
    return claim


def _claims_on_subscription(line: Line, claims: QuerySet[Claim]) -> list[Claim]:
    """Tries our numbers, then the vendor's, then the ISSN, and keeps to the first that finds any."""
    keys = [int(text[1:]) for text in line.ours if re.fullmatch(r"S[0-9]{1,15}", text)]
    tests = [Q(piece__subscription__order__number__in=line.ours) | Q(piece__subscription__in=keys)]
    if line.theirs:
        formerly = FormerSupply.objects.filter(their_reference=line.theirs).values("subscription")
        tests.append(Q(piece__subscription__vendor_reference=line.theirs) | Q(piece__subscription__in=formerly))
    if line.issn:
        tests.append(Q(piece__subscription__title__issn=line.issn))
    found: list[Claim] = []
    for test in tests:
        found = list(claims.filter(test))
        if found:
            break
    if line.theirs:
        return [claim for claim in found if _own_reference(claim.piece) in ("", line.theirs)]
    return found


def _own_reference(piece: Piece) -> str:
    supply = piece.supply
    return supply.their_reference if isinstance(supply, FormerSupply) else supply.vendor_reference


def find_claim(line: Line, vendor: Vendor | None) -> Claim | OrderClaim | None:
    """Finds the claim that a reply is about: within the one vendor, and only where a single claim is left."""
    if not vendor:
        return None
    if claim := _by_our_reference(line, vendor):
        return claim
    serial, orders = open_claims(vendor)
    found = _claims_on_subscription(line, serial)
    if line.sici and (line.sici.numbers or line.sici.chronology):
        found = [claim for claim in found if sici_names(claim.piece.issue, line.sici)]
    elif line.issue:
        found = [claim for claim in found if fold(claim.piece.issue.label) == fold(line.issue)]
    if found:
        return found[0] if len(found) == 1 else None
    names_the_order = Q(order__number__in=line.ours) | Q(order__vendor_reference=line.theirs or None)
    named = list(orders.filter(names_the_order).order_by("sequence"))
    return named[-1] if len({claim.order_id for claim in named}) == 1 else None


def _raise_message(response: EdiResponse, record: Any, about: object) -> None:
    promise = _(" (promised by {date})").format(date=response.promised) if response.promised else ""
    announce(signals.edi_responses_read, [Described(record, what=joined("", [about, ": ", response.text, promise]))])


def _claim_answered(claim: Claim | OrderClaim) -> Claim | OrderClaim:
    """The vendor has not seen a letter that is still in the outbox, so the reply is to the claim before it."""
    if claim.has_left:
        return claim
    seen = claim.claimed.claims.filter(Q(letter=None) | Q(letter__left__isnull=False))
    return seen.order_by("sequence").last() or claim


@needs(*CORRESPONDENTS)
@transaction.atomic
def apply_response(response: EdiResponse, claim: Claim | OrderClaim) -> None:
    claim = _claim_answered(claim)
    reply = Reply(response.text, response.date, response.promised, response.outcome, from_file=True)
    if isinstance(claim, Claim):
        answer_claims([claim.pk], reply)
    else:
        answer_order_claims([claim.pk], reply)
    if not response.pk:  # one that has waited raised its message when it came
        if isinstance(claim, Claim):
            _raise_message(response, claim.piece.subscription, claim.piece)
        else:
            _raise_message(response, claim.order, claim.order)
    response.waiting = False
    response.save()


def hold_response(response: EdiResponse) -> None:
    response.save()
    _raise_message(response, response.vendor, _("Not matched to a claim, {about}").format(about=response))


@needs(*CORRESPONDENTS)
@transaction.atomic
def settle_response(response_id: int, claim: Claim | OrderClaim | None) -> None:
    """Staff match it to a claim, or put it aside."""
    response = lock(EdiResponse.objects.all(), [response_id])[0]
    if not response.waiting:
        raise Refusal(_("That reply has been dealt with."))
    if claim:
        apply_response(response, claim)
    else:
        EdiResponse.objects.filter(pk=response_id).update(waiting=False)
        announce(
            signals.messages_handled,
            [Described(response.vendor, what=_("EDI reply put aside: {about}").format(about=response))],
        )
