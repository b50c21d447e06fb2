"""What this app offers to other code by name. `AppConfig.ready()` calls `register`."""

from acquisitions.models import Letter
from acquisitions.services.order_letters import LAST_DAYS
from acquisitions.services.revising import CHECKS
from acquisitions.views.letters import ANSWERS
from core.listings import offer_for_export

from .services.cancellations import check_cancellations
from .services.claim_letters import check_claims
from .services.claim_replies import answer_claims
from .services.order_links import last_day_of
from .views.claims import Claims, LateIssues
from .views.pieces import Pieces
from .views.scorecard import Scorecards
from .views.subscription_lists import ActionDates, Subscriptions


def register() -> None:
    offer_for_export(LateIssues, Claims, Pieces, Scorecards, Subscriptions, ActionDates)
    ANSWERS[Letter.Kind.SERIAL] = ("claims", answer_claims)
    CHECKS[Letter.Kind.SERIAL, "C"] = check_claims
    CHECKS[Letter.Kind.CANCELLATION, "S"] = check_cancellations
    LAST_DAYS.append(last_day_of)
