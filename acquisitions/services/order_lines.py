"""How a letter names an order, whether it places, claims or cancels it."""

from collections.abc import Sequence

from acquisitions.models import Order

from .letters import Line, delivery_address


def order_line(order: Order, branches: dict[int | None, str]) -> Line:
    """`branches` are what `letters.branch_names` gives."""
    return Line(
        reference=f"O{order.pk}",
        title=" / ".join(filter(None, (str(order.title), order.title.author))),
        ours=order.number,
        theirs=order.vendor_reference,
        sequence=1,
        issue=order.volume,
        issn=order.title.issn,
        isbn=order.title.isbn,
        quantity=order.outstanding,
        deliver_to=delivery_address(order.branch),
        branch_id=order.branch_id,
        branch=branches.get(order.branch_id, ""),
    )


def branches_of(orders: Sequence[Order]) -> list[int | None]:
    """Whose letter it is. An order with no branch of its own belongs to its subscriptions' branches."""
    own: list[int | None] = [order.branch_id for order in orders]
    without = [order.pk for order in orders if not order.branch_id]
    return own + list(Order.objects.filter(pk__in=without).values_list("subscriptions__branch", flat=True))
