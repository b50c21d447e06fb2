"""The short run. `python3 run.py benchmark --only simulation` makes the long one."""

import os

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.simulation.machine import TOTALS, Library

SEED = int(os.environ.get("SIMULATION_SEED", "1"))
RUNS = int(os.environ.get("SIMULATION_RUNS", "4"))
SHRINK = [Phase.shrink] if os.environ.get("SIMULATION_SHRINK") else []


@pytest.mark.django_db
def test_years_of_work_leave_claims_cards_and_holdings_true():
    options = settings(
        max_examples=RUNS,
        stateful_step_count=40,
        deadline=None,
        database=None,
        phases=[Phase.generate, *SHRINK],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(SEED)(lambda: Library()), settings=options)
    print(f"\nSubscription-years: {TOTALS['subscription days'] // 365}. {dict(sorted(TOTALS.items()))}")
    assert TOTALS["subscription days"] > 10 * 365
    assert TOTALS["claims"] and TOTALS["undo at once"]
