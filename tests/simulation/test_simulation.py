"""The short run. `python3 run.py benchmark --only simulation` makes the long one.

SIMULATION_YEARS and SIMULATION_SEED choose another run. To study a failure, SIMULATION_SHRINK=1 looks for a shorter
way to it, and SIMULATION_TRACE=1 prints each copy's card after each step.
"""

import os

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.simulation.bookkeeper import Bookkeeper
from tests.simulation.choosing import TOTALS
from tests.simulation.machine import Library
from tests.simulation.messenger import Messenger

FIRST_SEED = int(os.environ.get("SIMULATION_SEED", "1"))
YEARS = int(os.environ.get("SIMULATION_YEARS", "12"))
SHRINK = [Phase.shrink] if os.environ.get("SIMULATION_SHRINK") else []


def run(number, machine=Library, steps=40):
    options = settings(
        max_examples=min(YEARS // 3, 25),
        stateful_step_count=steps,
        deadline=None,
        database=None,
        phases=[Phase.generate, *SHRINK],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(number)(lambda: machine()), settings=options)


@pytest.mark.django_db
def test_years_of_work_leave_claims_cards_and_holdings_true():
    number = FIRST_SEED
    while TOTALS["subscription days"] < YEARS * 365:
        run(number)
        number += 1
    print(f"\nSimulated {TOTALS['subscription days'] // 365} subscription-years: {dict(sorted(TOTALS.items()))}")
    assert TOTALS["claims"] and TOTALS["undo at once"] and any(name.startswith("surprise") for name in TOTALS)


@pytest.mark.django_db
def test_years_of_bookkeeping_leave_budgets_adding_up_to_the_invoices():
    run(FIRST_SEED, Bookkeeper, steps=70)
    done = {name: count for name, count in sorted(TOTALS.items()) if name.startswith("money")}
    print(f"\nKept the books for {sum(done.values())} steps: {done}")
    assert done["money: roll_over"] and done["money: enter_a_credit_note"]


@pytest.mark.django_db
def test_months_of_routing_leave_each_issue_in_one_place():
    run(FIRST_SEED, Messenger, steps=70)
    done = {name: count for name, count in sorted(TOTALS.items()) if name.startswith("routing")}
    print(f"\nRouted for {sum(done.values())} steps: {done}")
    assert done["routing: undo a move"] and done["routing: lose"] and done["routing: be_replaced"]
