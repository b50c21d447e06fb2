"""Pages that belong to no single app: home, search, health and upkeep."""

from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from actionlog.views import pane_context
from core.access import ANYONE, Role, action, page, visible
from core.forms.fields import CHOICES
from core.models import Library
from core.pages import done
from core.services.accounts import report_use
from serials.models import Subscription
from serials.services.finding import search_subscriptions
from serials.services.records import PIECES
from serials.views.look_up import SCANNERS

from .backups import back_up
from .nightly import run_nightly


@page(*ANYONE)
def home(request: HttpRequest) -> HttpResponse:
    context = {"library": Library.current(), "started": Subscription.objects.exists()}
    return render(request, "serialdesk/home.html", context | pane_context(request.GET))


@page(*ANYONE)
def search(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:200]
    if url := next(filter(None, (scanner(text) for scanner in SCANNERS)), None):
        return redirect(url)
    found = []
    if text:
        groups = [list(visible(PIECES.filter(barcode=text))), search_subscriptions(text)]
        groups += [list(visible(CHOICES[kind](text))[:10]) for kind in ("title", "order", "vendor", "reader")]
        found = [(group[0]._meta.verbose_name_plural, group) for group in groups if group]  # type: ignore[index]
    return render(request, "serialdesk/search.html", {"q": text, "found": found})


@page(*ANYONE)
def shortcuts(request: HttpRequest) -> HttpResponse:
    return render(request, "serialdesk/keys.html")


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    try:
        ran = Library.objects.values_list("nightly_ran", flat=True).first()
    except DatabaseError:
        return JsonResponse({"status": "no database"}, status=503)
    return JsonResponse({"status": "ok", "nightly_ran": ran})


@page(Role.ADMINISTRATOR)
def upkeep(request: HttpRequest) -> HttpResponse:
    context = {"library": Library.current(), "database": connection.display_name, "mail_server": settings.EMAIL_HOST}
    return render(request, "serialdesk/upkeep.html", context)


@action(Role.ADMINISTRATOR)
def nightly_now(request: HttpRequest) -> HttpResponse:
    return done(request, run_nightly()[1], "upkeep")


class _BackupResponse(FileResponse):
    """Sends a file from a temporary folder, and then removes the folder."""

    folder: TemporaryDirectory[str]

    def close(self) -> None:
        super().close()
        self.folder.cleanup()


@action(Role.ADMINISTRATOR)
def download_backup(request: HttpRequest) -> HttpResponseBase:
    folder = TemporaryDirectory(dir=settings.DATA)
    path = Path(folder.name, f"serialdesk-{timezone.localdate()}.sqlite3")
    back_up(path)
    report_use(_("A backup was downloaded"))
    response = _BackupResponse(path.open("rb"), as_attachment=True, content_type="application/vnd.sqlite3")
    response.folder = folder
    return response
