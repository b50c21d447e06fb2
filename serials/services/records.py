"""Query sets that bring along what services and the log will ask for."""

from serials.models import Claim, Piece, Subscription

_OF_SUBSCRIPTION = ("title", "branch", "vendor", "order")
_OF_PIECE = ("issue", *(f"subscription__{name}" for name in _OF_SUBSCRIPTION))

SUBSCRIPTIONS = Subscription.objects.select_related(*_OF_SUBSCRIPTION)
PIECES = Piece.objects.select_related(*_OF_PIECE)
CLAIMS = Claim.objects.select_related("letter", *(f"piece__{name}" for name in _OF_PIECE)).defer("letter__content")

# For thousands of rows: each subscription is built once, not once for every piece.
MANY_PIECES = Piece.objects.select_related("issue").prefetch_related(
    "subscription",
    *(f"subscription__{name}" for name in _OF_SUBSCRIPTION),
    "subscription__former_supplies__vendor",
)
