"""What the tests of holdings look at. Today is 15 June 2026."""

from serials.models import Subscription
from serials.services.holdings import holdings_of
from tests import build
from tests.exchange.files import marc

MONTHLY = "853 20$81$av.$bno.$u12$vr$i(year)$j(month)$wm$x01"
TITLE = marc("as", "001 t7", "245 00$aReed beds").as_marc()


def holdings(number, branch, *fields, status="4", pattern=MONTHLY):
    head = [f"001 {number}", "004 t7", f"008 260101{status}u", f"852   $b{branch}"]
    return marc("y ", *head, pattern, *fields).as_marc()


def embedded(*fields):
    return marc("as", "001 t7", "245 00$aReed beds", *fields).as_marc()


def issue(number, month=None):
    """The 863 for one issue of v.8, which is 2026."""
    return f"863 41$81.{number}$a8$b{number}$i2026$j{month or number:02}"


def copy_at(branch):
    return Subscription.objects.get(branch__name=branch)


def late(subscription):
    return [str(piece).split(" (")[0] for piece in build.pieces(subscription) if piece.late]


def statement(subscription):
    return holdings_of(subscription).get("main", "")


def warnings(result):
    return " ".join(warning["message"] for warning in result["warnings"])


def of_v8(*numbers):
    return [f"v.8:no.{number}" for number in numbers]


def quay(*fields, **options):
    """A file with the title and one copy."""
    return TITLE + holdings("h1", "Quay", *fields, **options)
