"""The letter that tells a vendor what is renewed and what is cancelled."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions import signals as acquisitions
from acquisitions.events import LetterEvent
from acquisitions.models import Letter
from acquisitions.services.letter_files import prove_letters
from acquisitions.services.letters import LetterWriter, Line, file_letters
from collection.models import Verdict
from core.events import announce
from serials.models import Subscription
from serials.services.cancellations import Notice, lines_for
from serials.services.records import SUBSCRIPTIONS


def _lines(subscriptions: Sequence[Subscription]) -> list[Line]:
    """Each says what its subscription's state and end date say now."""
    notices = [
        Notice(one, one.vendor, one, one.end_date.isoformat() if one.end_date else "")
        for one in subscriptions
        if one.vendor
    ]
    lines = []
    for notice, line in zip(notices, lines_for(notices), strict=True):
        verdict = Verdict.RENEW if notice.subscription.status in Subscription.RUNNING else Verdict.CANCEL
        lines.append(replace(line, reason=verdict.value))
    return lines


def write_renewal_letters(subscription_ids: Sequence[int]) -> list[Letter]:
    supplied = SUBSCRIPTIONS.filter(pk__in=subscription_ids, vendor__isnull=False)
    subscriptions = {one.pk: one for one in supplied.order_by("vendor__sort_name", "vendor", "title__sort_name", "pk")}
    writer = LetterWriter(Letter.Kind.RENEWAL, timezone.localdate())
    drafts = []
    for vendor, own in groupby(subscriptions.values(), lambda one: one.vendor):
        drafts += writer.drafts(vendor, _lines(list(own))) if vendor else []
    letters = [letter for letter, _written in drafts]
    if letters:
        file_letters(letters)
    links = Subscription.letters.through
    for letter, written in drafts:
        links.objects.bulk_create(links(subscription_id=line.key, letter=letter) for line in written)
        announce(
            acquisitions.letters_written, [LetterEvent(subscriptions[line.key], letter=letter) for line in written]
        )
    prove_letters(letters)
    return letters


def check_renewals(letter: Letter, lines: list[Line]) -> dict[str, Line | str]:
    """A `revising.Check`."""
    subscriptions = SUBSCRIPTIONS.filter(pk__in=[line.key for line in lines], vendor=letter.vendor_id)
    fresh = {line.key: line for line in _lines(list(subscriptions))}
    verdicts: dict[str, Line | str] = {}
    for line in lines:
        now = fresh.get(line.key)
        if not now:
            verdicts[line.reference] = _("This vendor no longer supplies it.")
        elif now.reason != line.reason or (letter.left and now.ends != line.ends):
            verdicts[line.reference] = _("It has been renewed, resumed or ended since.")
        else:
            verdicts[line.reference] = now
    return verdicts
