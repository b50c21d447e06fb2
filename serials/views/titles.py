"""What serials add to a title's page: a change of title, and its cover barcodes."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from core.access import SUBSCRIBERS, action, fetch, page
from core.models import Title
from core.pages import done, form_page, submitted
from serials.forms import subscriptions as forms
from serials.models import CoverCode
from serials.services.finding import unlink_cover_code
from serials.services.title_change import change_title


@page(*SUBSCRIBERS)
def title_change(request: HttpRequest, pk: int) -> HttpResponse:
    old = fetch(Title, pk)
    new = Title(
        name=old.name,
        part=old.part,
        author=old.author,
        publisher=old.publisher,
        claim_window_days=old.claim_window_days,
    )
    form = forms.TitleChangeForm(submitted(request), instance=new)

    def save(data: dict[str, Any]) -> HttpResponse:
        change_title(old, new, data["day"], data["log_note"])
        return done(request, _("The subscriptions go on under the new title."), new)

    intro = _(
        "“{title}” keeps its history. Its running subscriptions go on under the new title, with the same numbering."
    )
    return form_page(request, form, save, _("Title change"), intro=intro.format(title=old))


@action(*SUBSCRIBERS)
def unlink_code(request: HttpRequest, pk: int) -> HttpResponse:
    unlink_cover_code(fetch(CoverCode, pk))
    return done(request, _("The barcode is unlinked."))
