"""The addresses of the collection's pages."""

from django.urls import path

from .views import binding, deeds, keeping, public, review, statistics, uses

urlpatterns = [
    path("collection/pull/", keeping.PullList.view(), name="pull_list"),
    path("collection/pull/list.pdf", keeping.print_pull_list, name="pull_list_pdf"),
    path("collection/pull/withdraw/", keeping.withdraw, name="withdraw"),
    path("collection/binding/", binding.ReadyToBind.view(), name="ready_to_bind"),
    path("collection/binding/send/", binding.send, name="bindery_send"),
    path("collection/binding/add/<int:pk>/", binding.complete_volume, name="volume_complete"),
    path("collection/bindery/", binding.AtTheBindery.view(), name="bindery"),
    path("collection/bindery/check-in/", binding.check_in, name="bindery_return"),
    path("collection/bindery/<int:pk>/", binding.show_lot, name="bindery_lot"),
    path("collection/reshelving/", uses.Uses.view(), name="uses"),
    path("collection/reshelving/count/", uses.count, name="use_count"),
    path("collection/reshelving/take-back/", uses.take_back, name="uses_take_back"),
    path("collection/review/", review.RenewalReview.view(), name="renewal_review"),
    path("collection/review/renew/", review.mark_to_renew, name="review_renew"),
    path("collection/review/cancel/", review.mark_to_cancel, name="review_cancel"),
    path("collection/review/unmark/", review.unmark, name="review_unmark"),
    path("collection/review/apply/", review.apply, name="review_apply"),
    path("collection/statistics/", statistics.Statistics.view(), name="statistics"),
    path("collection/statistics/count/", statistics.count_again, name="statistics_count"),
    path("collection/undo/<int:pk>/", deeds.undo, name="deed_undo"),
    path("public/", public.a_to_z, name="public_list"),
    path("public/arrivals/", public.arrivals, name="public_arrivals"),
    path("public/arrivals.atom", public.arrivals_feed, name="public_feed"),
]
