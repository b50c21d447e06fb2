"""Pieces and claims: receiving, claiming and the vendor's reply."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from acquisitions.forms.letters import ReplyForm
from acquisitions.models import LetterFormat
from acquisitions.tasks import post_letters
from api.inputs import example, id_named, input_for, read_input, valid_form
from api.schema import answers
from api.shapes.serials import ClaimSerializer, PieceSerializer
from core.access import Role, page
from serials.filters import ClaimFilter, LateFilter, PieceFilter
from serials.forms.issues import ClaimForm, DetailsForm
from serials.services.check_in import check_in
from serials.services.claim_replies import answer_claims
from serials.services.claims import claim_pieces
from serials.services.records import CLAIMS, PIECES
from serials.services.undo import unreceive

from .base import Records, id_filter

RECEIPT = input_for(
    "Receipt",
    DetailsForm,
    acknowledged=serializers.BooleanField(default=False, help_text="The subscription's urgent note has been read."),
    barcode=serializers.CharField(default="", allow_blank=True, help_text="For a subscription that makes items."),
)
_FORMAT = serializers.CharField(required=False, allow_null=True, help_text="A letter format's number, such as 01.")
CLAIM = input_for("ClaimInput", ClaimForm, format=_FORMAT)
REPLY = input_for("Reply", ReplyForm)


def receive_piece(pk: int, values: dict[str, Any]) -> None:
    """`values` are those of a `RECEIPT`."""
    details = valid_form(DetailsForm, values).details()
    if values["barcode"] and not PIECES.get(pk=pk).subscription.create_item:
        raise ValidationError({"barcode": ["This subscription's issues get no barcodes."]})
    check_in([pk], values["acknowledged"], values["barcode"], details)


class _PieceFilter(PieceFilter):
    subscription = id_filter("subscription")


class _LateFilter(LateFilter):
    subscription = id_filter("subscription")


class Pieces(Records):
    """A piece is one copy of one issue, expected or received."""

    queryset = PIECES
    serializer_class = PieceSerializer
    filterset_class: type = _PieceFilter

    @extend_schema(responses=answers(PieceSerializer(many=True), writes=False))
    @action(detail=False, filterset_class=_LateFilter)
    def late(self, request: Request) -> Response:
        """The pieces that are overdue."""
        return self.list(request)

    @extend_schema(request=RECEIPT, responses=answers(PieceSerializer), examples=example(note="Came by courier."))
    @action(["post"], detail=True)
    @page(Role.RECEIVING)
    def receive(self, request: Request, pk: int) -> Response:
        """Receives it, as the desk does. The answer is 409 if it has come already."""
        receive_piece(self.get_object().pk, read_input(request, RECEIPT))
        return self.afresh(pk)

    @extend_schema(request=None, responses=answers(PieceSerializer) | {204: None})
    @action(["post"], detail=True)
    @page(Role.RECEIVING)
    def unreceive(self, request: Request, pk: int) -> Response:
        """Undoes its receipt, with the item and the routing that the receipt started."""
        piece = self.get_object()
        unreceive(piece)
        # An issue that was entered on receipt, such as a special one, goes with it.
        return self.afresh(pk) if PIECES.filter(pk=pk).exists() else Response(status=204)

    @extend_schema(
        request=CLAIM, responses=answers(ClaimSerializer, 201), examples=example(text="Please send it soon.")
    )
    @action(["post"], detail=True)
    @page(Role.RECEIVING, Role.CLAIMS)
    def claim(self, request: Request, pk: int) -> Response:
        """Claims it now. Mail goes by itself; another letter counts once it is downloaded or printed."""
        piece = self.get_object()
        values = id_named(read_input(request, CLAIM), "format", LetterFormat.objects.all(), "number")
        data = valid_form(ClaimForm, values).cleaned_data
        format_number = data["format"].number if data["format"] else ""
        letters = claim_pieces([piece.pk], data["reason"], data["text"], format_number).letters
        post_letters(letters)
        return Response(ClaimSerializer(CLAIMS.get(piece=piece, letter__in=letters)).data, status=201)


class _ClaimFilter(ClaimFilter):
    subscription = id_filter("piece__subscription")
    piece = id_filter("piece")
    letter = id_filter("letter")


class Claims(Records):
    """Each is one piece, named in one letter."""

    queryset = CLAIMS
    serializer_class = ClaimSerializer
    filterset_class = _ClaimFilter

    @extend_schema(request=REPLY, responses=answers(ClaimSerializer), examples=example(text="It is on its way."))
    @action(["post"], detail=True)
    @page(Role.CLAIMS)
    def reply(self, request: Request, pk: int) -> Response:
        """Records the vendor's reply."""
        claim = self.get_object()
        answer_claims([claim.pk], valid_form(ReplyForm, read_input(request, REPLY)).reply())
        return self.afresh(pk)
