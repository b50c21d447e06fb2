"""What this app offers to other code by name. `AppConfig.ready()` calls `register`."""

from django.db.models import QuerySet

from acquisitions.models import Letter
from acquisitions.services.order_letters import ask_about_subscriptions
from acquisitions.services.revising import CHECKS
from acquisitions.views.letters import ANSWERS
from core.forms.fields import CHOICES
from core.listings import offer_for_export
from core.models import Title
from core.models.titles import title_matches

from .models import Subscription
from .services.cancellations import OrdersSubscriptions, check_cancellations
from .services.claim_letters import check_claims
from .services.claim_replies import answer_claims
from .services.records import SUBSCRIPTIONS
from .views.claims import Claims, LateIssues
from .views.pieces import Pieces
from .views.scorecard import Scorecards
from .views.subscription_lists import ActionDates, Subscriptions


def _subscriptions_matching(text: str) -> QuerySet[Subscription]:
    titles = Title.objects.filter(title_matches(text))
    return SUBSCRIPTIONS.filter(title__in=titles).order_by("title__sort_name", "pk")


def register() -> None:
    CHOICES["subscription"] = _subscriptions_matching
    offer_for_export(LateIssues, Claims, Pieces, Scorecards, Subscriptions, ActionDates)
    ANSWERS[Letter.Kind.SERIAL] = ("claims", answer_claims)
    CHECKS[Letter.Kind.SERIAL, "C"] = check_claims
    CHECKS[Letter.Kind.CANCELLATION, "S"] = check_cancellations
    ask_about_subscriptions(OrdersSubscriptions())
