"""What this app offers to other code by name. `AppConfig.ready()` calls `register`."""

from django.db.models import QuerySet

from core.forms.fields import CHOICES
from core.listings import offer_for_export
from serials.views.desk import SCANNERS

from .filters import reader_matches
from .forms import READERS
from .models import Reader
from .services.rounds import round_with_code
from .views.lists import RoutingLists
from .views.readers import Readers
from .views.rounds import Rounds


def _readers_matching(text: str) -> QuerySet[Reader]:
    return READERS.filter(reader_matches(text))


def _page_of_slip(code: str) -> str | None:
    routing_round = round_with_code(code)
    return routing_round.get_absolute_url() if routing_round else None


def register() -> None:
    offer_for_export(RoutingLists, Readers, Rounds)
    CHOICES["reader"] = _readers_matching
    SCANNERS.append(_page_of_slip)
