"""Works out, from what the first release stored, which letters have left and what replies and “Buy” had done."""

from datetime import timedelta
from typing import Any

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.db.models import Exists, F, Max, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

CLAIMABLE = ("expected", "damaged")
SHIPPED = {f"{tens}{stage}" for tens in (0, 1, 2, 3, 5, 6, 7, 8) for stage in (1, 2, 3)}
BOUGHT = ": bought again on order "


class Stored:
    def __init__(self, apps: StateApps, database: str) -> None:
        def rows(app: str, model: str) -> Any:
            return apps.get_model(app, model).objects.using(database)

        self.letters = rows("acquisitions", "Letter")
        self.formats = rows("acquisitions", "LetterFormat")
        self.orders = rows("acquisitions", "Order")
        self.order_claims = rows("acquisitions", "OrderClaim")
        self.claims = rows("serials", "Claim")
        self.pieces = rows("serials", "Piece")
        self.log = rows("actionlog", "LogEntry")


def keep_the_formats_that_runs_used(stored: Stored) -> None:
    highest = stored.formats.values("kind", "language", "stage").annotate(used=Max("number")).values_list("used")
    stored.formats.filter(number__in=SHIPPED | {number for (number,) in highest}).update(automatic=True)


def date_the_letters_that_left(stored: Stored) -> None:
    """A letter that waits to be sent a second time has left too, which its claims show."""
    claims = stored.claims.filter(letter=OuterRef("pk"))
    held = claims.filter(piece__claim_undelivered=True)
    printed = stored.order_claims.filter(letter=OuterRef("pk"), print_date__isnull=False)
    sent_again = Exists(printed) | (Q(tried__isnull=False) & Exists(claims) & ~Exists(held))
    day = Coalesce(Subquery(claims.order_by("-date").values("date")[:1]), F("date"))
    stored.letters.filter(Q(state="sent") | (sent_again & ~Q(state="void"))).update(left=day)
    stored.letters.filter(state="failed", error__contains="may or may not").update(broke_off=True)


def hold_what_lies_unprinted(stored: Stored) -> None:
    waiting = stored.claims.filter(letter__isnull=False, letter__left=None).values("piece")
    stored.pieces.filter(pk__in=waiting).update(claim_undelivered=True, next_claim_date=None, claim_deadline=None)


def count_claims_to_former_vendors(stored: Stored) -> None:
    elsewhere = stored.claims.filter(letter__isnull=False, piece__state__in=CLAIMABLE).exclude(
        letter__vendor=F("piece__subscription__vendor")
    )
    for piece_id, sequence in list(elsewhere.values_list("piece").annotate(Max("sequence"))):
        stored.pieces.filter(pk=piece_id).update(claims_elsewhere=sequence)
    stored.order_claims.filter(letter__isnull=False).exclude(letter__vendor=F("order__vendor")).update(settled=True)


def note_what_replies_did_to_issues(stored: Stored) -> None:
    """The log tells a vendor's word from a decision by staff."""
    answered = stored.claims.filter(letter__isnull=False).exclude(reply="").select_related("piece__issue")
    for claim in answered.filter(Q(piece__promised_date__isnull=False) | ~Q(piece__state="received")):
        piece = claim.piece
        said = stored.log.filter(subscription=piece.subscription_id, type="35")
        before: dict[str, Any] = {"promised": None} if piece.promised_date else {}
        if piece.state == "unavailable" and said.filter(
            system_note=f"{piece.issue.label}: unavailable, says the vendor."
        ):
            before["unavailable"] = True
        if piece.state == "not_published" and said.filter(
            system_note=f"{piece.issue.label}: not published, says the vendor."
        ):
            before["states"] = {}
        if before:
            stored.claims.filter(pk=claim.pk).update(before_reply=before)


def note_what_replies_did_to_orders(stored: Stored) -> None:
    """A reply that cancelled an order was logged in the same moment as the new status."""
    for claim in stored.order_claims.filter(letter__isnull=False, order__status="VC").exclude(reply=""):
        entries = stored.log.filter(order=claim.order_id).order_by("pk")
        cancelled = entries.filter(type="01").last()
        at = cancelled.at if cancelled else timezone.now()
        just_before = entries.filter(type="96", at__range=(at - timedelta(seconds=5), at))
        if just_before.filter(system_note__contains=f"claim {claim.sequence} for").exists():
            stored.order_claims.filter(pk=claim.pk).update(before_reply={"status": "SV"})


def link_issues_to_their_orders(stored: Stored) -> None:
    for piece in stored.pieces.filter(state="reordered").select_related("issue"):
        opening = piece.issue.label + BOUGHT
        entries = stored.log.filter(subscription=piece.subscription_id, type="35", system_note__startswith=opening)
        entry = entries.order_by("pk").last()
        number = entry.system_note.removeprefix(opening).removesuffix(".") if entry else None
        order = stored.orders.filter(number=number).first()
        if order:
            stored.pieces.filter(pk=piece.pk).update(bought_on=order)
            stored.orders.filter(pk=order.pk).update(volume=piece.issue.label)


def upgrade(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    stored = Stored(apps, schema_editor.connection.alias)
    keep_the_formats_that_runs_used(stored)
    date_the_letters_that_left(stored)
    hold_what_lies_unprinted(stored)
    count_claims_to_former_vendors(stored)
    note_what_replies_did_to_issues(stored)
    note_what_replies_did_to_orders(stored)
    link_issues_to_their_orders(stored)


class Migration(migrations.Migration):
    dependencies = [("serials", "0005_letters_and_supply"), ("actionlog", "0001_initial")]

    operations = [migrations.RunPython(upgrade, migrations.RunPython.noop)]
