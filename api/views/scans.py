"""What a barcode names, for a kiosk or a scanner that has no browser."""

from dataclasses import dataclass

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from api.inputs import read_input
from api.schema import answers
from api.shapes.routing import RoundSerializer
from api.shapes.serials import PieceSerializer
from core.access import Role, page, visible
from core.errors import Refusal
from formats.barcodes import read_scan
from routing.models import Round
from routing.services.rounds import round_with_code
from serials.models import Piece
from serials.services.finding import offer_for
from serials.services.offering import opened_by_scan
from serials.services.records import PIECES

from .base import AsTheKeysUser
from .pieces import RECEIPT, receive_piece


@dataclass
class Found:
    subscription: int
    piece: Piece | None
    certain: bool = True
    round: Round | None = None


class ScanSerializer(RECEIPT):  # type: ignore[valid-type, misc]
    code = serializers.CharField(max_length=200, help_text="A cover barcode, SICI, ISSN, item barcode or slip.")
    location = serializers.CharField(default="", allow_blank=True, help_text="Keeps to what is received there.")
    receive = serializers.BooleanField(default=False, help_text="Receives the piece, if the code is certain of it.")


class FoundSerializer(serializers.Serializer):
    subscription = serializers.IntegerField()
    piece = PieceSerializer(allow_null=True)
    certain = serializers.BooleanField(
        help_text="If false, the code names no issue, or one that is dated months ahead."
    )
    round = RoundSerializer(allow_null=True, help_text="For the barcode of a routing slip.")


def _find(code: str, location: str) -> Found:
    if piece := visible(PIECES.filter(barcode=code)).first():
        return Found(piece.subscription_id, piece)
    if routing_round := round_with_code(code):
        return Found(routing_round.piece.subscription_id, routing_round.piece, round=routing_round)
    scan = read_scan(code)
    subscription, piece = opened_by_scan(scan, location) if scan else (None, None)
    if scan and not subscription and location and opened_by_scan(scan, "")[0]:
        raise ValidationError({"location": ["No copy of that title is received there."]})
    if not scan or not subscription:
        raise NotFound("No subscription, item or slip has that code.")
    if piece:
        return Found(subscription.pk, piece, certain=not scan.doubtful and not piece.months_early)
    return Found(subscription.pk, offer_for(subscription).likely, certain=False)


class Scan(AsTheKeysUser):
    @extend_schema(request=ScanSerializer, responses=answers(FoundSerializer))
    @page(Role.RECEIVING)
    def post(self, request: Request) -> Response:
        """Finds the piece that a code names, and on request receives it."""
        values = read_input(request, ScanSerializer)
        found = _find(values["code"], values["location"])
        if values["receive"]:
            if not found.piece or not found.certain:
                raise Refusal(
                    "The code leaves a doubt about which issue this is. Check the cover, and receive it by its id."
                )
            receive_piece(found.piece.pk, values)
            found.piece = PIECES.get(pk=found.piece.pk)
        return Response(FoundSerializer(found).data)
