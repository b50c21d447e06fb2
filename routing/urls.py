"""The addresses of the routing pages."""

from django.urls import path

from .views import lists, moves, readers, rounds

urlpatterns = [
    path("routing/", rounds.Rounds.view(), name="rounds"),
    path("routing/overdue/", rounds.Overdue.view(), name="overdue"),
    path("routing/overdue/remind/", rounds.remind, name="remind"),
    path("routing/slips/", rounds.slips, name="slips"),
    path("routing/scan/", moves.scan, name="slip_scan"),
    path("routing/<int:pk>/", rounds.show_round, name="round"),
    path("routing/<int:pk>/pass/", moves.pass_on, name="round_pass"),
    path("routing/<int:pk>/return/", moves.take_back, name="round_return"),
    path("routing/<int:pk>/hand/", moves.hand_to, name="round_hand"),
    path("routing/<int:pk>/lost/", moves.lose, name="round_lost"),
    path("routing/<int:pk>/call-off/", moves.call_off, name="round_call_off"),
    path("routing/<int:pk>/undo/", moves.undo, name="round_undo"),
    path("issues/<int:pk>/route/", moves.send_out, name="piece_route"),
    path("routing/lists/members/", lists.Memberships.view(), name="memberships"),
    path("routing/lists/<int:pk>/copy/", lists.copy_list, name="routing_list_copy"),
    path("routing/members/<int:pk>/notice/", lists.set_notice_only, name="member_notice"),
    path("routing/lists/", lists.RoutingLists.view(), name="routing_lists"),
    path("routing/lists/<int:pk>/", lists.show_list, name="routing_list"),
    path("routing/lists/<int:pk>/edit/", lists.edit_list, name="routing_list_edit"),
    path("routing/lists/<int:pk>/remove/", lists.remove_list, name="routing_list_remove"),
    path("routing/lists/<int:pk>/members/add/", lists.add_member, name="member_add"),
    path("routing/lists/<int:pk>/members/order/", lists.order_members, name="members_order"),
    path("routing/members/<int:pk>/remove/", lists.remove_member, name="member_remove"),
    path("subscriptions/<int:pk>/routing/add/", lists.add_list, name="routing_list_add"),
    path("subscriptions/<int:pk>/routing/order/", lists.order_lists, name="routing_lists_order"),
    path("setup/reader-mails/", readers.edit_wording, name="reader_mails"),
    path("readers/", readers.Readers.view(), name="readers"),
    path("readers/add/", readers.edit_reader, name="reader_add"),
    path("readers/<int:pk>/", readers.show_reader, name="reader"),
    path("readers/<int:pk>/edit/", readers.edit_reader, name="reader_edit"),
    path("readers/<int:pk>/join/", readers.join_list, name="reader_join"),
    path("readers/<int:pk>/replace/", readers.replace, name="reader_replace"),
    path("readers/<int:pk>/remove/", readers.remove, name="reader_remove"),
    path("readers/<int:pk>/erase/", readers.erase, name="reader_erase"),
]
