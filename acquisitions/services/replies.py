"""What replies to serial claims and to order claims share."""

from collections.abc import Callable, Sequence
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from acquisitions import signals
from acquisitions.events import ClaimAltered, ClaimAnswered
from acquisitions.events import Reply as Reply
from acquisitions.models import Outcome
from core.bulk import update_records
from core.changes import changed_fields, describe_changes
from core.errors import Refusal
from core.events import announce


def write_reply(claims: Sequence[Any], reply: Reply, record_of: Callable[[Any], models.Model]) -> None:
    if reply.promised and reply.outcome != Outcome.OPEN:
        raise Refusal(_("A reply either promises a date or ends the claim."), "promised")
    for claim in claims:
        claim.reply = reply.text
        claim.reply_date = reply.day
    update_records(claims, ["reply", "reply_date"])
    announce(signals.claims_answered, [ClaimAnswered(record_of(claim), claim=claim, reply=reply) for claim in claims])


def write_alteration(claim: Any, record: models.Model, note: str) -> None:
    old = type(claim).objects.get(pk=claim.pk)
    if fields := changed_fields(old, claim):
        claim.save(update_fields=fields)
        event = ClaimAltered(record, note, claim=claim, changes=describe_changes(old, claim, fields))
        announce(signals.claims_altered, [event])


def refuse_if_claimed_since(later: Any) -> None:
    if later:
        message = _("A later claim stands on this one: {claim}. Void its letter first.")
        raise Refusal(message.format(claim=later))
