"""Made format-1.sql.gz, an invented library with the twins that its release could store.

Run it in a checkout of that release (a4a7130) with an empty SERIALDESK_DATA:

    python manage.py shell -c "exec(open('make_format_1.py').read(), {})"
"""

import gzip
from pathlib import Path

import time_machine
from django.db import connection

from core.actor import Actor, acting_as
from core.models import Title
from serials.services import corrections, oddities
from serials.services.claims import claim_pieces
from serials.services.items import set_process_status
from serials.services.subscriptions import renew_subscriptions
from serials.services.title_change import change_title
from serials.services.undo import check_in
from tests import build
from tests.build import day, piece

with time_machine.travel(build.noon("2026-06-15"), tick=True), acting_as(Actor("ada", "Desk 1")):
    lapsed = build.subscription("Lapsed", end_date=day("2026-01-31"))
    check_in([piece(lapsed, 1).pk])
    for month in "234":
        oddities.receive_typed(lapsed, "main", {"a": "10", "b": month, "i": "2026", "j": f"0{month}"})
    renew_subscriptions([lapsed.pk])

    padded, second = build.subscription("Padded", create_item=True), build.subscription("Padded")
    build.routing_list(padded, [build.reader("Abara")])
    claim_pieces([piece(padded, 1).pk, piece(second, 1).pk])
    padded.pieces.filter(pk=piece(padded, 1).pk).update(note="Ask for the poster")
    oddities.receive_typed(padded, "main", {"a": "10", "b": "01", "i": "2026", "j": "01"}, barcode="31001")

    stale = build.subscription("Stale month")
    oddities.receive_typed(stale, "main", {"a": "10", "b": "2", "i": "2026", "j": "01"})

    joined, other = build.subscription("Joined"), build.subscription("Joined")
    claim_pieces([piece(joined, 2).pk])
    oddities.receive_typed(joined, "main", {"a": "10", "b": "1-2", "i": "2026", "j": "01"})

    corrected = build.subscription("Corrected")
    check_in([piece(corrected, 1).pk])
    corrections.correct_issue(
        piece(corrected, 1), {"a": "10", "b": "1/2", "i": "2026", "j": "01/02"}, "", day("2026-01-01")
    )

    twice = build.subscription("Received twice")
    check_in([piece(twice, 1).pk])
    oddities.receive_typed(twice, "main", {"a": "X", "b": "1", "i": "2026", "j": "01"})

    oddities.receive_double(piece(build.subscription("Double to undo"), 1))
    oddities.receive_renumbered(piece(build.subscription("Renumbering to undo"), 1), {"a": "40"})

    missing = build.subscription("Missing", create_item=True)
    check_in([piece(missing, number).pk for number in (1, 2, 3)])
    set_process_status([piece(missing, 2).pk], "missing")

    build.subscription("Earlier holdings", earlier_holdings="v.1(2017)-v.10:no.3(2026:Mar.)")

    moved_on = build.subscription("Corrected to the next")
    check_in([piece(moved_on, number).pk for number in (1, 2)])
    corrections.correct_issue(piece(moved_on, 2), {"a": "10", "b": "3", "i": "2026", "j": "03"}, "", day("2026-02-01"))

    first, second = build.subscription("Contradicted"), build.subscription("Contradicted")
    check_in([piece(second, 1).pk])
    oddities.receive_typed(first, "main", {"a": "10", "b": "1/2", "i": "2026", "j": "01/02"})

    thrice = build.subscription("Three of a number")
    for number, month in (("2", "01"), ("02", "03")):
        oddities.receive_typed(thrice, "main", {"a": "10", "b": number, "i": "2026", "j": month})

    change_title(build.subscription("Former").title, Title(name="Latter"), day("2026-04-01"))

connection.ensure_connection()
Path("format-1.sql.gz").write_bytes(gzip.compress("\n".join(connection.connection.iterdump()).encode(), mtime=0))
