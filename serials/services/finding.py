"""From a scan to a subscription, and from there to the issue in the librarian's hand."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from core import signals
from core.access import SUBSCRIBERS, Role
from core.errors import Refusal
from core.events import FieldsChanged, announce
from core.models import Title
from core.rights import needs
from formats.barcodes import Scan
from serials.models import CoverCode, Issue, Kind, Pattern, Piece, State, Subscription
from serials.models.pieces import ARRIVED, AWAITED
from serials.prediction import Predicted
from serials.prediction.identity import Description, Match, Precision, compare, describe

from .expecting import predict_past_the_end
from .searching import MOST_TITLES as MOST_TITLES
from .searching import search_subscriptions as search_subscriptions
from .searching import subscriptions_to
from .stored_issues import description_of
from .title_line import change_of

_SOON = timedelta(14)
_NEAR = timedelta(300)  # an add-on repeats every year, and issues come late far more often than early


def scanned_subscriptions(scan: Scan, location: str = "") -> list[Subscription]:
    titles = Title.objects.values_list("pk", flat=True)
    found = list(titles.filter(issn=scan.issn)) if scan.issn else []
    found = found or list(titles.filter(cover_codes__code=scan.code) if scan.code else [])
    found = found or list(titles.filter(other_issns__contains=scan.issn) if scan.issn else [])
    # After a title change the cover may carry the old ISSN for a while.
    return subscriptions_to([*found, *titles.filter(continues__in=found)], location) if found else []


@needs(Role.RECEIVING)
@transaction.atomic
def link_cover_code(code: str, title: Title) -> None:
    link, new = CoverCode.objects.get_or_create(code=code, defaults={"title": title})
    if not new and link.title != title:
        raise Refusal(_("That code is linked to {title}.").format(title=link.title))
    announce(
        signals.titles_changed,
        [FieldsChanged(title, fields=[], changes=_("Cover barcode {code} linked").format(code=code))],
    )


@needs(*SUBSCRIBERS)
@transaction.atomic
def unlink_cover_code(link: CoverCode) -> None:
    changes = _("Cover barcode {code} unlinked").format(code=link.code)
    announce(signals.titles_changed, [FieldsChanged(link.title, fields=[], changes=changes)])
    link.delete()


@dataclass(frozen=True)
class Offer:
    """A subscription's issues of one kind around the present."""

    latest: Piece | None
    """The newest that has come, whole or damaged."""
    gaps: list[Piece]
    coming: list[Piece]

    @property
    def likely(self) -> Piece | None:
        """The next in sequence, passing over claimed ones while a newer issue is due."""
        soon = timezone.localdate() + _SOON
        due = [piece for piece in self.coming if (piece.expected_date or soon) <= soon]
        fresh = [piece for piece in due if not piece.claim_count]
        # A damaged issue's replacement is chosen on purpose: offered, it would be received in place of the next.
        gaps = [piece for piece in self.gaps if piece.state != State.DAMAGED] if self._far_off(soon) else []
        return next(iter(fresh or due[-1:] or gaps[-1:] or self.coming), None)

    def _far_off(self, soon: date) -> bool:
        if not self.coming:
            return True
        following = self.coming[0]
        return min(following.issue.cover_date or soon, following.expected_date or date.max) > soon


def offer_for(subscription: Subscription, kind: str = Kind.MAIN) -> Offer:
    pieces = subscription.pieces.filter(issue__kind=kind, issue__special=False)
    states = list(pieces.order_by("issue__sort_key", "pk").values_list("pk", "state"))
    newest = max((place for place, (_pk, state) in enumerate(states) if state in ARRIVED), default=-1)
    gaps = [pk for pk, state in states[: newest + 1] if state in AWAITED][-6:]
    coming = [pk for pk, state in states[newest + 1 :] if state in AWAITED][:40]
    latest = states[newest][0] if newest >= 0 else 0
    found = pieces.select_related("issue").in_bulk([latest, *gaps, *coming])
    return Offer(
        found.get(latest), [found[pk] for pk in gaps if pk in found], [found[pk] for pk in coming if pk in found]
    )


def next_after_the_end(subscription: Subscription, kind: str, latest: Piece | None) -> Predicted | None:
    """What a subscription that has stopped would get next. Publishers often go on sending for a while."""
    pattern = Pattern.objects.filter(title=subscription.title_id, kind=kind, current=True, predicts=True).first()
    if not pattern or subscription.last_day == date.max or change_of(subscription.title_id):
        return None
    predict_past_the_end(pattern.title_id, pattern.kind)
    issues = Issue.objects.filter(title=subscription.title_id, kind=kind, predicted=True, fate="")
    if latest:
        issues = issues.filter(sort_key__gt=latest.issue.sort_key)
    if subscription.last_day > date.min:
        issues = issues.exclude(cover_date__lte=subscription.last_day)
    else:  # holdings only: what is out now
        issues = issues.exclude(cover_date__lt=timezone.localdate().replace(day=1))
    issue = issues.order_by("sort_key").first()
    return Predicted(issue.levels, issue.cover_date) if issue else None


def _description(issue: Issue) -> Description:
    return description_of(issue, issue.pattern.conventions)


def _addon_rules(issue: Issue, addon: int) -> set[str]:
    """The readings of a cover barcode's add-on under which it names this issue."""
    description = _description(issue)
    rules = set()
    numbers = description.numbers
    period = description.period
    day = issue.cover_date
    if numbers.places:
        first = numbers.first[-1]
        last = numbers.last[-1]
        covered = range(first, last + 1) if first <= last < first + 100 else (first, last)
        if any(addon in (number, number % 100) for number in covered):
            rules.add("number")
    if day and issue.pattern.captions.dated("day"):
        if addon == day.isocalendar().week:
            rules.add("week")
    elif day:
        joined = period and period.precision is Precision.MONTH and "/" in "".join(issue.levels.values())
        if addon in (day.month, period.last.month if period and joined else day.month):
            rules.add("month")
    return rules


def addon_fits(issue: Issue, addon: int) -> bool:
    rules = _addon_rules(issue, addon)
    known = set(issue.pattern.addon_rules.split())
    return bool(rules & known if known else rules)


def sici_names(issue: Issue, scan: Scan) -> bool:
    captions = issue.pattern.captions
    if scan.numbers and captions.numbers:
        levels = {level.code: number for level, number in zip(captions.numbers, scan.numbers, strict=False)}
        own = {level.code: issue.levels[level.code] for level in captions.numbers if level.code in issue.levels}
        match = compare(describe(captions, levels), describe(captions, own))
        return match.is_one_issue or match is Match.HOLDS
    dates = "".join(issue.levels.get(level.code, "").split("/")[0] for level in captions.dates)
    return bool(dates and scan.chronology) and (dates.startswith(scan.chronology) or scan.chronology.startswith(dates))


def scanned_piece(subscription: Subscription, scan: Scan) -> Piece | None:
    """The one issue that the scan points to, received or not; None if it points to none or to several."""
    pieces = subscription.pieces.filter(issue__kind=Kind.MAIN, issue__fate="").select_related("issue__pattern")
    if scan.numbers or scan.chronology:
        named = [piece for piece in pieces if sici_names(piece.issue, scan)]
    elif scan.addon:
        earliest = timezone.localdate() + subscription.head_start - _NEAR
        near = Q(issue__cover_date__range=(earliest, earliest + timedelta(364))) | Q(issue__cover_date=None)
        named = [piece for piece in pieces.filter(near) if addon_fits(piece.issue, int(scan.addon))]
    else:
        named = []
    return named[0] if len(named) == 1 else None


@needs(Role.RECEIVING)
def remember_addon(piece: Piece, addon: int) -> None:
    """Staff have confirmed the issue, so keep the readings of the add-on that fitted."""
    rules = _addon_rules(piece.issue, addon)
    known = set(piece.issue.pattern.addon_rules.split())
    if rules:
        fitting = " ".join(sorted(rules & known or rules))
        Pattern.objects.filter(pk=piece.issue.pattern_id).update(addon_rules=fitting)
