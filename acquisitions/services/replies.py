"""What replies to serial claims and to order claims share."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import Any

from django.db import models
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import ClaimAltered, ClaimAnswered
from acquisitions.events import Reply as Reply
from acquisitions.models import ClaimBase, Outcome
from core.bulk import update_records
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import announce

_LONGEST_PROMISE = timedelta(5 * 365 + 2)


def _check_reply_date(claim: ClaimBase, day: date, field: str) -> None:
    if day > timezone.localdate():
        raise Refusal(_("A reply cannot be dated after today."), field)
    if claim.date and day < claim.date:
        message = _("The claim is dated {date}, so the reply cannot be earlier.")
        raise Refusal(message.format(date=date_format(claim.date)), field)


def _check(claims: Sequence[ClaimBase], reply: Reply) -> None:
    if reply.promised and reply.outcome != Outcome.OPEN:
        raise Refusal(_("A reply either promises a date or ends the claim."), "promised")
    if reply.promised and reply.clears_promise:
        raise Refusal(_("Either give a new date or clear the promise."), "promised")
    if reply.from_file:
        return
    for claim in claims:
        _check_reply_date(claim, reply.day, "date")
    if reply.promised and reply.promised > reply.day + _LONGEST_PROMISE:
        raise Refusal(_("That is over five years away. Check the year."), "promised")
    if reply.promised and reply.promised < reply.day:
        raise Refusal(_("The promised date cannot be earlier than the reply."), "promised")


def write_reply(claims: Sequence[Any], reply: Reply, record_of: Callable[[Any], models.Model]) -> None:
    _check(claims, reply)
    for claim in claims:
        if claim.reply and (claim.reply, claim.reply_date) != (reply.text, reply.day):
            day = claim.reply_date.isoformat() if claim.reply_date else None
            claim.earlier_replies = [*(claim.earlier_replies or []), [claim.reply, day]]
        claim.reply = reply.text
        claim.reply_date = reply.day
    update_records(claims, ["reply", "reply_date", "earlier_replies"])
    announce(signals.claims_answered, [ClaimAnswered(record_of(claim), claim=claim, reply=reply) for claim in claims])


def remember(claim: ClaimBase, name: str, value: object) -> None:
    """Notes what a reply is about to change. Of several replies, the first one's note stands. The caller saves it."""
    claim.before_reply = {name: value, **(claim.before_reply or {})}


def _check_claim_date(claim: ClaimBase, others: QuerySet) -> None:
    if not claim.has_left:
        raise Refusal(_("The claim takes its date when its letter leaves."), "date")
    if not claim.date:
        return
    if claim.date > timezone.localdate():
        raise Refusal(_("A claim cannot be dated after today."), "date")
    before = others.filter(sequence__lt=claim.sequence, date__gte=claim.date)
    after = others.filter(sequence__gt=claim.sequence, date__lte=claim.date)
    other = before.first() or after.first()
    if other:
        message = _("Claim {sequence} is dated {date}. Claims follow each other, with one a day at most.")
        raise Refusal(message.format(sequence=other.sequence, date=date_format(other.date)), "date")


def write_alteration(claim: Any, record: models.Model, note: str) -> None:
    old = type(claim).objects.get(pk=claim.pk)
    fields = changed_fields(old, claim)
    if "date" in fields:
        _check_claim_date(claim, claim.claimed.claims.all())
    if claim.reply_date and {"date", "reply_date"}.intersection(fields):
        _check_reply_date(claim, claim.reply_date, "reply_date")
    if fields:
        claim.save(update_fields=fields)
        event = ClaimAltered(record, note, claim=claim, changes=describe_changes(old, claim, fields))
        announce(signals.claims_altered, [event])


def refuse_if_claimed_since(later: Any) -> None:
    if later:
        message = _("A later claim stands on this one: {claim}. Void its letter first.")
        raise Refusal(message.format(claim=later))
