"""What this app offers to other code by name. `AppConfig.ready()` calls `register`."""

from acquisitions.models import Letter
from acquisitions.services.revising import CHECKS
from core.listings import offer_for_export

from .services import bindery, decisions, keeping
from .services.deeds import UNDOERS
from .services.renewal_letters import check_renewals
from .views.binding import AtTheBindery, ReadyToBind
from .views.keeping import PullList
from .views.review import RenewalReview
from .views.statistics import Statistics
from .views.uses import Uses


def register() -> None:
    offer_for_export(PullList, ReadyToBind, AtTheBindery, RenewalReview, Uses, Statistics)
    CHECKS[Letter.Kind.RENEWAL, "S"] = check_renewals
    UNDOERS[keeping.WITHDRAWAL] = keeping.put_statuses_back
    UNDOERS[bindery.SENDING] = bindery.recall_lot
    UNDOERS[bindery.RETURN] = bindery.not_back_after_all
    UNDOERS[decisions.MARKING] = decisions.put_marks_back
    UNDOERS[decisions.APPLYING] = decisions.take_decisions_back
