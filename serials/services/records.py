"""Query sets that bring along what services and the log will ask for."""

from django.db.models import Prefetch

from acquisitions.models import Order
from core.models import Title
from serials.models import Claim, FormerSupply, Piece, Subscription

_OF_SUBSCRIPTION = ("title", "branch", "vendor", "order")
_OF_PIECE = ("issue", *(f"subscription__{name}" for name in _OF_SUBSCRIPTION))

SUBSCRIPTIONS = Subscription.objects.select_related(*_OF_SUBSCRIPTION)
PIECES = Piece.objects.select_related(*_OF_PIECE)
CLAIMS = Claim.objects.select_related("letter", *(f"piece__{name}" for name in _OF_PIECE)).defer("letter__content")

# As a plain list, since a query set for each subscription takes longer to make than all the rest.
_FORMER_SUPPLIES = Prefetch(
    "subscription__former_supplies", FormerSupply.objects.select_related("vendor"), "fetched_supplies"
)

# For thousands of rows: each subscription is built once, not once for every piece.
MANY_PIECES = Piece.objects.select_related("issue").prefetch_related(
    "subscription", *(f"subscription__{name}" for name in _OF_SUBSCRIPTION), _FORMER_SUPPLIES
)

# The same with only what a claim needs, since a run holds tens of thousands at once.
_RECEIPT = ("received_date", "received_by", "workstation", "before_receipt", "barcode", "label_queued", "volume")
_NOTES = ("urgent_note", "treatment_note", "general_note", "claim_note", "earlier_holdings")
_PLACES = ("receipt_location", "unbound_location", "bound_location", "call_number")
_ORIGIN = ("legacy_key", "legacy_values")
PIECES_TO_CLAIM = (
    Piece.objects.select_related("issue")
    .defer(*_RECEIPT, *_ORIGIN, "note", "public_note")
    .prefetch_related(
        Prefetch("subscription", Subscription.objects.defer(*_NOTES, *_PLACES, *_ORIGIN, "created", "operator")),
        Prefetch("subscription__title", Title.objects.only("name", "part", "sort_name", "issn", "claim_window_days")),
        Prefetch("subscription__order", Order.objects.only("number", "vendor_reference")),
        "subscription__branch",
        "subscription__vendor",
        _FORMER_SUPPLIES,
    )
)
