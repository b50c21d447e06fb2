"""What this app offers to other code by name. `AppConfig.ready()` calls `register`."""

from django.db.models import QuerySet

from .forms.fields import CHOICES
from .listings import offer_for_export
from .models import Title
from .models.titles import title_matches
from .views.titles import Titles


def _titles_matching(text: str) -> QuerySet[Title]:
    return Title.objects.filter(title_matches(text)).order_by("sort_name")


def register() -> None:
    offer_for_export(Titles)
    CHOICES["title"] = _titles_matching
