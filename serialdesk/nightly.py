"""The nightly run: predicts issues, claims, reminds, sends mail and clears out old records."""

from datetime import date, datetime, timedelta

from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django_tasks_db.models import DBTaskResult

from acquisitions.channels import mailed_channels
from acquisitions.letter_pdfs import forget_before
from acquisitions.models import Letter, Vendor
from acquisitions.services.order_claims import claim_late_orders, due_orders
from acquisitions.services.outbox import mail_letters
from collection.models import Deed
from collection.services.shelf_lists import bring_statements_up_to_date, review_shelves
from collection.services.statistics import count_months
from core.models import Library, LongRun, Upkeep
from core.pacing import paced
from core.phrases import in_english
from core.planner import refresh_statistics
from core.progress import Progress, untold
from core.turns import long_turn
from exchange.models import ImportJob
from routing.models import Step
from routing.services.reminders import NIGHTLY_PAUSE, remind_readers
from serials.models import DeskAction, Piece, Subscription
from serials.services.claim_run import claims_that_would_be_made, run_claims
from serials.services.expecting import top_up
from serials.services.lateness import Queue, queued
from serials.services.supply import owed_by

KEPT = timedelta(30)


def _vendors_by_mail() -> list[int]:
    """Those whose letters need nobody to print or pass them on."""
    return list(Vendor.objects.filter(channel__in=mailed_channels()).values_list("pk", flat=True))


def _due_by_mail(today: date) -> QuerySet[Piece]:
    return owed_by(queued(Queue.DUE, today), _vendors_by_mail())


def _claim_by_mail(today: date, is_a_trial: bool) -> int:
    """Returns the number of claims."""
    ids = list(_due_by_mail(today).values_list("pk", flat=True))
    for_pieces = claims_that_would_be_made(only=ids) if is_a_trial else run_claims(only=ids)
    orders = due_orders(today).filter(vendor__in=_vendors_by_mail())
    for_orders = claim_late_orders(only=list(orders.values_list("pk", flat=True)))
    return len(for_pieces.claims) + len(for_orders.claims)


def _send_what_waits() -> dict[str, int]:
    started = timezone.now()
    waiting = list(Letter.objects.filter(state=Letter.State.QUEUED).order_by("pk").values_list("pk", flat=True))
    failed = mail_letters(waiting)
    sent = Letter.objects.filter(pk__in=waiting, state=Letter.State.SENT, tried__gte=started)
    return {"mails_failed": len(failed), "mails_sent": sent.count()}


def _clear_out(now: datetime) -> None:
    outdated: tuple[QuerySet, ...] = (
        DeskAction.objects.filter(at__lt=now - KEPT),
        Deed.objects.filter(at__lt=now - KEPT),
        Step.objects.filter(at__lt=now - KEPT),
        ImportJob.objects.filter(made__lt=now - KEPT),
        LongRun.objects.filter(heard__lt=now - KEPT),
        DBTaskResult.objects.filter(enqueued_at__lt=now - KEPT),
        Session.objects.filter(expire_date__lt=now),
    )
    for old in outdated:
        for keys in paced(list(old.values_list("pk", flat=True)), 2000):
            old.filter(pk__in=keys).only("pk").delete()


def run_nightly(mail: bool = True, progress: Progress = untold, is_a_trial: bool = False) -> tuple[dict[str, int], str]:
    """The counts, and the same in words. A letter that failed earlier is not tried again."""
    with long_turn("nightly"):
        library = Library.current()
        today = timezone.localdate()
        now = timezone.now()
        counts = {"pieces_predicted": top_up(), "claims": 0, "reminders": 0, "mails_failed": 0, "mails_sent": 0}
        progress(0.3)
        if library.nightly_claims:
            counts["claims"] = _claim_by_mail(today, is_a_trial)
        if library.nightly_reminders:
            counts["reminders"] = len(remind_readers(pause=NIGHTLY_PAUSE))
        progress(0.6)
        if mail:
            counts |= _send_what_waits()
        counts["still_due"] = queued(Queue.DUE, today).count()
        progress(0.9)
        _clear_out(now)
        if is_a_trial:
            counts["still_due"] -= _due_by_mail(today).count() if library.nightly_claims else 0
        else:
            review_shelves()
            bring_statements_up_to_date(Subscription.objects.filter(public_display=True))
            count_months()
            forget_before(now - timedelta(2))
            refresh_statistics()
        report = _(
            "Issues predicted: {pieces_predicted}. Claims: {claims}. Reminders: {reminders}. "
            "Mails sent: {mails_sent}; failed: {mails_failed}. Issues still due for claiming: {still_due}."
        ).format(**counts)
        Library.objects.update(nightly_ran=now, nightly_report=in_english(report))
        Upkeep.note(nightly_tried=now, nightly_error="")
    return counts, report
