"""The nightly run: predicts issues, claims, reminds, sends mail and clears out old records."""

from datetime import date, timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone
from django.utils.translation import gettext as _

from acquisitions.channels import mailed_channels
from acquisitions.models import Letter, Vendor
from acquisitions.services.order_claims import claim_late_orders, due_orders
from acquisitions.services.outbox import mail_letters
from core.models import Library
from core.planner import refresh_statistics
from exchange.models import ImportJob
from routing.models import Step
from routing.services.reminders import NIGHTLY_PAUSE, remind_readers
from serials.models import DeskAction
from serials.services.claims import claim_late_pieces
from serials.services.expecting import top_up
from serials.services.lateness import Queue, queued
from serials.services.supply import owed_by

KEPT = timedelta(30)


def _claim_by_mail(today: date) -> int:
    """Claims from the vendors whose letters need nobody to print or pass them on. Returns the number of claims."""
    vendors = list(Vendor.objects.filter(channel__in=mailed_channels()).values_list("pk", flat=True))
    pieces = owed_by(queued(Queue.DUE, today), vendors)
    for_pieces = claim_late_pieces(only=list(pieces.values_list("pk", flat=True)))
    orders = due_orders(today).filter(vendor__in=vendors)
    for_orders = claim_late_orders(only=list(orders.values_list("pk", flat=True)))
    return len(for_pieces.claims) + len(for_orders.claims)


def run_nightly(mail: bool = True) -> tuple[dict[str, int], str]:
    """The counts, and the same in words. A letter that failed earlier is not tried again."""
    library = Library.current()
    today = timezone.localdate()
    now = timezone.now()
    counts = {"pieces_predicted": top_up(), "claims": 0, "reminders": 0}
    if library.nightly_claims:
        counts["claims"] = _claim_by_mail(today)
    if library.nightly_reminders:
        counts["reminders"] = len(remind_readers(pause=NIGHTLY_PAUSE))
    waiting = (
        list(Letter.objects.filter(state=Letter.State.QUEUED).order_by("pk").values_list("pk", flat=True))
        if mail
        else []
    )
    counts["mails_failed"] = len(mail_letters(waiting))
    counts["mails_sent"] = Letter.objects.filter(pk__in=waiting, state=Letter.State.SENT, tried__gte=now).count()
    counts["still_due"] = queued(Queue.DUE, today).count()
    DeskAction.objects.filter(at__lt=now - KEPT).delete()
    Step.objects.filter(at__lt=now - KEPT).delete()
    ImportJob.objects.filter(made__lt=now - KEPT).defer("content", "rejects").delete()
    Session.objects.filter(expire_date__lt=now).delete()
    refresh_statistics()
    report = _(
        "Issues predicted: {pieces_predicted}. Claims: {claims}. Reminders: {reminders}. "
        "Mails sent: {mails_sent}; failed: {mails_failed}. Issues still due for claiming: {still_due}."
    ).format(**counts)
    Library.objects.update(nightly_ran=now, nightly_report=report)
    return counts, report
