"""What this app offers to other code by name. `AppConfig.ready()` calls `register`."""

from django.db.models import Q, QuerySet

from acquisitions.services.revising import READERS_MAILS
from core.forms.fields import CHOICES
from core.listings import offer_for_export
from core.models import Title
from core.models.titles import title_matches
from serials.views.cautions import CAUTIONS
from serials.views.desk import SCANNERS

from .filters import reader_matches
from .forms import READERS
from .models import Reader, RoutingList
from .services.cautions import routing_lost_with
from .services.lists import LISTS
from .services.notices import revise_notice
from .services.reminders import revise_reminder
from .services.rounds import round_with_code
from .views.lists import Memberships, RoutingLists
from .views.readers import Readers
from .views.rounds import Rounds


def _readers_matching(text: str) -> QuerySet[Reader]:
    return READERS.filter(reader_matches(text))


def _lists_matching(text: str) -> QuerySet[RoutingList]:
    titles = Title.objects.filter(title_matches(text))
    matching = LISTS.filter(Q(subscription__title__in=titles) | Q(name__icontains=text))
    return matching.order_by("subscription__title__sort_name", "subscription", "position")


def _page_of_slip(code: str) -> str | None:
    routing_round = round_with_code(code)
    return routing_round.get_absolute_url() if routing_round else None


def register() -> None:
    offer_for_export(Memberships, RoutingLists, Readers, Rounds)
    CHOICES["reader"] = _readers_matching
    SCANNERS.append(_page_of_slip)
    CHOICES["routinglist"] = _lists_matching
    CAUTIONS.append(routing_lost_with)
    READERS_MAILS.extend((revise_reminder, revise_notice))
