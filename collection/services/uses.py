"""Counts a use for each issue that is scanned while reshelving."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.formats import localize
from django.utils.translation import gettext as _

from collection import signals
from collection.models import Use
from core.access import Role, lock, visible
from core.errors import Refusal
from core.events import Described, announce
from core.models.titles import sort_name_of
from core.rights import needs
from formats.barcodes import read_scan
from serials.models import BoundVolume, Subscription
from serials.services import finding
from serials.services.records import PIECES

USES = Use.objects.select_related("subscription__title", "subscription__branch")


def _named_by(code: str, location: str) -> tuple[Subscription, str]:
    """The copy, and the issue if the code tells. Of a title's copies, the first that runs stands for all."""
    if piece := visible(PIECES.filter(barcode=code)).first():
        return piece.subscription, str(piece)
    if volume := visible(BoundVolume.objects.filter(barcode=code)).first():
        return volume.subscription, str(volume)
    scan = read_scan(code)
    found = finding.scanned_subscriptions(scan, location) if scan else finding.search_subscriptions(code, location)
    exact = [one for one in found if one.title.sort_name == sort_name_of(code)]
    found = exact or found
    if not found:
        raise Refusal(_("No subscription is known by “{code}”.").format(code=code[:60]))
    if not scan and len({one.title_id for one in found}) > 1:
        raise Refusal(_("Several titles match “{code}”. Type more of it.").format(code=code[:60]))
    return min(found, key=lambda one: (one.status not in Subscription.RUNNING, one.pk)), ""


@needs(Role.RECEIVING)
@transaction.atomic
def count_use(code: str, location: str = "") -> Use:
    """`code` is an item's or a volume's barcode, a cover's, an ISSN or the words of a title."""
    if not code:
        raise Refusal(_("Scan an issue, or type its title."))
    subscription, issue = _named_by(code, location)
    use = Use.objects.create(subscription=subscription, issue=issue[:500])
    what = _("A use of {issue} was counted").format(issue=issue) if issue else _("A use was counted")
    announce(signals.uses_counted, [Described(subscription, what=what)])
    return use


@needs(Role.RECEIVING)
@transaction.atomic
def take_uses_back(use_ids: Sequence[int]) -> None:
    uses = lock(USES, use_ids)
    Use.objects.filter(pk__in=use_ids).delete()
    what = _("A use that was counted on {day} was taken back")
    announce(
        signals.uses_counted, [Described(use.subscription, what=what.format(day=localize(use.date))) for use in uses]
    )
