"""How a letter names an order, whether it places, claims or cancels it."""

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
