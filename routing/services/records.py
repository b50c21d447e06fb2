"""Query sets that bring along what routing's pages and the log will ask for."""

from routing.models import Round

_OF_PIECE = ("piece__issue", "piece__subscription__title", "piece__subscription__branch")
ROUNDS = Round.objects.select_related(*_OF_PIECE, "leader_reader", "leader_branch", "holder")
SLIPS = ROUNDS.prefetch_related("stops__reader", "piece__rounds")
