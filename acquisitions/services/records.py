"""Query sets that bring along what services and the log will ask for."""

from acquisitions.models import Order, OrderClaim

ORDERS = Order.objects.select_related("title", "vendor", "budget", "branch")
ORDER_CLAIMS = OrderClaim.objects.select_related("order__title", "order__vendor", "letter").defer("letter__content")
