from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from .views import acquisitions, keys, log, pieces, routing, scans, subscriptions
from .views.reference import Docs

router = SimpleRouter(use_regex_path=False)
router.register("branches", subscriptions.Branches, "api-branch")
router.register("titles", subscriptions.Titles, "api-title")
router.register("subscriptions", subscriptions.Subscriptions, "api-subscription")
router.register("pieces", pieces.Pieces, "api-piece")
router.register("claims", pieces.Claims, "api-claim")
router.register("letters", acquisitions.Letters, "api-letter")
router.register("stock-replies", acquisitions.StockReplies, "api-stock-reply")
router.register("vendors", acquisitions.Vendors, "api-vendor")
router.register("orders", acquisitions.Orders, "api-order")
router.register("invoices", acquisitions.Invoices, "api-invoice")
router.register("readers", routing.Readers, "api-reader")
router.register("routing-lists", routing.RoutingLists, "api-routing-list")
router.register("rounds", routing.Rounds, "api-round")
router.register("log", log.Log, "api-log")

_version_1 = [
    *router.urls,
    path("scan/", scans.Scan.as_view(), name="api-scan"),
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("docs/", Docs.as_view(), name="api-docs"),
]

urlpatterns = [
    path("api/v1/", include(_version_1)),
    path("setup/api-keys/", keys.Keys.view(), name="api_keys"),
    path("setup/api-keys/add/", keys.add_key, name="api_key_add"),
    path("setup/api-keys/revoke/", keys.revoke, name="api_keys_revoke"),
]
