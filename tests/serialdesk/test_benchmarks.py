"""The benchmark runs seldom, so this keeps its invented library in step with the models."""

import json
import sys

import pytest

from tests.processes import manage
from tests.samples import ROOT


@pytest.mark.process
def test_the_benchmarks_library_can_be_made(tmp_path):
    program = [sys.executable, "-m", "benchmarks.library"]
    made = manage(tmp_path / "data", 100, program=program, PYTHONPATH=str(ROOT))
    assert made.returncode == 0, made.stderr
    assert json.loads(made.stdout)["predicted"] > 1000
