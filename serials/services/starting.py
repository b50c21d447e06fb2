"""A new subscription from five values, ending with the issue in hand received."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.models import Vendor
from acquisitions.services.vendors import find_vendor, save_vendors
from core.access import SUBSCRIBERS, Role, has_role
from core.actor import current_actor
from core.errors import Refusal
from core.languages import active_language
from core.models import Branch, Title
from core.questions import Ask, nobody_to_ask
from core.rights import needs
from core.services.titles import save_titles
from formats.cover_text import CoverText
from formats.frequencies import Frequency
from serials.first_pattern import first_plan, guesses_in, levels_of
from serials.models import DeskAction, Kind, Pattern, Subscription
from serials.prediction import Predicted
from serials.prediction.labels import date_on_cover
from serials.prediction.rules import Days

from .finding import link_cover_code
from .oddities import receive_typed
from .patterns import Plan, current_pattern, set_pattern
from .sequences import sequence_from
from .subscriptions import subscribe

_MOST_DAYS_EARLY = 100
_A_SLOW_POST = 7  # days
_A_SLOW_JOURNAL = 120


@dataclass
class Start:
    """What staff have typed. The preview and the subscription both come from here."""

    title: Title
    """A new one, or one that the library has already."""
    cover: CoverText
    frequency: Frequency
    vendor: Vendor | None = None
    branch: Branch | None = None
    location: str = ""
    cover_code: str = ""
    holidays: list[Days] | None = None
    """The library's list, if no issue comes on those days."""
    today: date = field(default_factory=timezone.localdate)

    def plan(self) -> Plan | None:
        """None for a title whose issues are predicted already."""
        if self.title.pk and current_pattern(self.title.pk, Kind.MAIN).predicts:
            return None
        if not self.frequency.code:
            raise Refusal(_("Say how often it comes, such as monthly or irregular."), "frequency")
        return first_plan(self.cover, self.frequency, self.today, self.holidays)

    def pattern(self) -> Pattern:
        plan = self.plan()
        try:
            return plan.pattern(self.title) if plan else current_pattern(self.title.pk, Kind.MAIN)
        except Refusal as refusal:
            raise Refusal(str(refusal), "cover") from refusal

    def in_hand(self) -> Predicted:
        pattern = self.pattern()
        if pattern.predicts and not pattern.pk:
            return pattern.start
        levels = levels_of(self.cover, pattern.captions, self.today)
        return Predicted(levels, date_on_cover(pattern.captions, levels, pattern.conventions))

    def following(self) -> list[Predicted]:
        pattern = self.pattern()
        return sequence_from(pattern, pattern.start, skip_first=True) if pattern.predicts and not pattern.pk else []

    def delay(self) -> int:
        """The issue in hand shows how long the post takes, unless it is a back issue."""
        usual = (self.vendor and self.vendor.delivery_days) or 0
        day = self.in_hand().date
        following = self.following()
        if not day:
            return usual
        taken = (self.today - day).days
        between_issues = (following[0].date - day).days if following and following[0].date else 31
        # A journal may run months behind its dates. A weekly that is months old is a back issue.
        longest = max(_A_SLOW_POST, min(4 * between_issues, _A_SLOW_JOURNAL), 2 * between_issues)
        return taken if -_MOST_DAYS_EARLY <= taken < longest else usual

    def doubts(self) -> list[str]:
        """What staff should know before they subscribe."""
        if not self.plan():
            return []
        doubts = guesses_in(self.cover, self.frequency)
        if self.holidays == []:
            doubts.append(_("The library's list of holidays is empty. An administrator fills it in under Set-up."))
        latest = self.today - timedelta(self.delay())
        if overdue := sum(issue.date is not None and issue.date < latest for issue in self.following()):
            message = _(
                "This looks like a back issue. Later ones that are due already, and will be claimed: {count}. "
                "If they are not owed, type the newest cover instead."
            )
            doubts.append(message.format(count=overdue))
        return doubts


def vendor_named(name: str) -> Vendor | None:
    """A new vendor is not saved yet."""
    try:
        return find_vendor(name)
    except Refusal:
        return Vendor(name=name, language=active_language()) if name else None


def _next_copy(title: Title, branch: Branch | None) -> str:
    taken = set(title.subscriptions.filter(branch=branch).values_list("copy", flat=True))
    return next(str(number) for number in range(1, len(taken) + 2) if str(number) not in taken)


def may_receive() -> bool:
    return has_role([Role.RECEIVING]) or not current_actor().is_a_person


@needs(*SUBSCRIBERS)
@transaction.atomic
def start_subscription(
    start: Start, receive: bool = True, ask: Ask = nobody_to_ask
) -> tuple[Subscription, DeskAction | None]:
    """Makes the title and the vendor if they are new, the subscription and the pattern, and receives the issue."""
    if receive and not may_receive():
        raise Refusal(_("Receiving an issue needs the Receiving role."), "receive")
    plan = start.plan()
    in_hand = start.in_hand()
    delay = start.delay()
    if not start.title.pk:
        save_titles([start.title])
    if start.vendor and not start.vendor.pk:
        save_vendors([start.vendor])
    subscription = Subscription(
        title=start.title,
        branch=start.branch,
        copy=_next_copy(start.title, start.branch),
        vendor=start.vendor,
        start_date=in_hand.date,
        delay_days=delay,
        receipt_location=start.location,
    )
    subscribe(subscription)
    if plan:
        set_pattern(start.title, Kind.MAIN, plan, ask=ask)
    if start.cover_code:
        link_cover_code(start.cover_code, start.title)
    if not receive:
        return subscription, None
    return subscription, receive_typed(subscription, Kind.MAIN, in_hand.levels, acknowledged=True, ask=ask)
