"""Vendors, orders, invoices and letters."""

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from acquisitions.documents import letters_pdf
from acquisitions.filters import InvoiceFilter, LetterFilter, OrderFilter, VendorFilter
from acquisitions.models import Invoice, InvoiceLine, Letter, Order, StockReply, Vendor
from acquisitions.models.letters import READER_KINDS
from acquisitions.services.letter_files import letter_file
from acquisitions.services.outbox import take_out
from acquisitions.services.revising import as_it_would_leave
from api.schema import file_answers
from api.shapes.acquisitions import (
    InvoiceSerializer,
    LetterSerializer,
    OrderSerializer,
    StockReplySerializer,
    VendorSerializer,
)
from core.access import WRITERS, page, visible
from core.errors import Refusal
from core.pdf import file_response
from core.tables import choice_filter

from .base import Records, id_filter


class Vendors(Records):
    """The agents, publishers and booksellers that supply the library."""

    queryset = Vendor.objects.all()
    serializer_class = VendorSerializer
    filterset_class = VendorFilter


class _OrderFilter(OrderFilter):
    title = id_filter("title")


class Orders(Records):
    """Orders for serials, standing orders and monographs."""

    queryset = Order.objects.select_related("title", "budget")
    serializer_class = OrderSerializer
    filterset_class = _OrderFilter


class Invoices(Records):
    """Invoices and credit notes, with the lines that the key's user may see."""

    queryset = Invoice.objects.all()
    serializer_class = InvoiceSerializer
    filterset_class = InvoiceFilter

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().prefetch_related(Prefetch("lines", visible(InvoiceLine.objects.all())))


class StockReplies(Records):
    """The vendors' common answers, which a reply can name as its `stock`."""

    queryset = StockReply.objects.all()
    serializer_class = StockReplySerializer


class _LetterFilter(LetterFilter):
    kind = choice_filter("Kind", [(kind, label) for kind, label in Letter.Kind.choices if kind not in READER_KINDS])


class Letters(Records):
    """The letters to vendors."""

    queryset = Letter.objects.exclude(kind__in=READER_KINDS).defer("content")
    serializer_class = LetterSerializer
    filterset_class = _LetterFilter

    @extend_schema(responses=file_answers(writes=False))
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        """The file that left. Of a letter that has not left it is a PDF stamped as a preview."""
        letter = self.get_object()
        if letter.state == Letter.State.SENT:
            return file_response(*letter_file(letter))
        as_it_would_leave(letter)
        return file_response(f"claim-{letter}.pdf", letters_pdf([letter], preview=not letter.left))

    @extend_schema(request=None, responses=file_answers(writes=True))
    @action(["post"], detail=True)
    @page(*WRITERS)
    def download(self, request: Request, pk: int) -> HttpResponse:
        """Checks the letter against the shelf and gives its file. It has then left, and its claims count."""
        files: list[tuple[str, bytes, str]] = []
        taken = take_out([self.get_object().pk], lambda letters: files.append(letter_file(letters[0])))
        if not files:
            raise Refusal(" ".join(left.why for left in taken.left))
        return file_response(*files[0])
