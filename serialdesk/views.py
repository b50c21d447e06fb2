"""Pages that belong to no single app: home, search and upkeep."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django import forms
from django.conf import settings
from django.core.mail import EmailMessage
from django.db import connection
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from actionlog.views import pane_context
from core.access import ANYONE, Role, action, page, visible
from core.errors import Refusal
from core.forms.fields import CHOICES
from core.long_runs import Ending, start_long_run
from core.mail import MailFailure, send_mail
from core.models import Library, Upkeep
from core.pages import done
from core.progress import Progress
from core.services.accounts import report_use
from serials.models import Subscription
from serials.services.finding import search_subscriptions
from serials.services.records import PIECES
from serials.views.look_up import SCANNERS

from .backups import back_up
from .health import health as health
from .health import troubles
from .nightly import run_nightly
from .schema import database_name


@page(*ANYONE)
def home(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {"library": Library.current(), "started": Subscription.objects.exists()}
    context["troubles"] = troubles(Upkeep.current()).values()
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


@page(Role.ADMINISTRATOR)
def upkeep(request: HttpRequest) -> HttpResponse:
    state = Upkeep.current()
    context = {
        "library": Library.current(),
        "state": state,
        "troubles": troubles(state).values(),
        "database": database_name() if connection.vendor == "postgresql" else f"SQLite: {database_name()}",
        "mail_server": settings.EMAIL_HOST,
        "backups": settings.BACKUPS,
        "backups_kept": settings.BACKUPS_KEPT,
        "nightly_at": settings.NIGHTLY_AT,
    }
    return render(request, "serialdesk/upkeep.html", context)


def nightly_in_the_worker(progress: Progress) -> Ending:
    return Ending(run_nightly(progress=progress)[1])


@action(Role.ADMINISTRATOR)
def nightly_now(request: HttpRequest) -> HttpResponse:
    return start_long_run(request, _("Nightly job"), reverse("upkeep"), nightly_in_the_worker)


@action(Role.ADMINISTRATOR)
def send_test_mail(request: HttpRequest) -> HttpResponse:
    try:
        address = forms.EmailField().clean(request.POST.get("to"))
        sender = Library.current().email or settings.DEFAULT_FROM_EMAIL
        send_mail(EmailMessage(_("A test from Serialdesk"), _("Serialdesk can send mail."), sender, [address]))
    except forms.ValidationError:
        raise Refusal(_("Give the e-mail address to send it to.")) from None
    except (MailFailure, ValueError) as failure:
        raise Refusal(_("The test mail was not sent. {cause}").format(cause=failure)) from None
    return done(request, _("The mail server has taken a test mail for {address}.").format(address=address), "upkeep")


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
