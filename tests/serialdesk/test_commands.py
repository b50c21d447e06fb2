import json

import pytest

from tests.processes import manage

pytestmark = pytest.mark.process
PATTERN = "$av.$bno.$u12$vr$i(year)$j(month)$wm$x01"


def test_predict_prints_labels_and_needs_no_database(tmp_path):
    result = manage(tmp_path / "data", "predict", "--pattern", PATTERN, "--last", "$a41$b8$i2026$j08", "--count", 2)
    assert result.stdout == "v.41:no.9 (2026:Sept.)\nv.41:no.10 (2026:Oct.)\n"
    assert not list(tmp_path.glob("data/*.sqlite3"))


def test_predict_answers_each_line_of_a_batch(tmp_path):
    history = [f"$a{year - 2000}$i{year}" for year in (2023, 2024, 2025)]
    requests = [
        {"pattern": PATTERN, "last": "$a1$b6$i1990$j06", "count": 1},
        {"pattern": "$wu"},
        {"captions": "$av.$i(year)", "history": history, "count": 1},
    ]
    lines = manage(
        tmp_path / "data", "predict", "--batch", stdin="\n".join([*map(json.dumps, requests), "", "{"])
    ).stdout.splitlines()
    first, second, third, fourth = map(json.loads, lines)
    assert first == {"next": ["$a1$b7$i1990$j07"]} and "error" in second and "not JSON" in fourth["error"]
    assert third == {"pattern": "$av.$i(year)$wa", "next": ["$a26$i2026"], "decided": True, "doubts": []}


@pytest.mark.parametrize(
    ("arguments", "environment", "cause"),
    [
        (["import_marc", "missing.mrc"], {}, "No such file"),
        (["print_claim_letters", "--vendor", "Nobody"], {}, "No vendor has the name"),
        (["export", "titles"], {"DATABASE_URL": "nonsense"}, "DATABASE_URL should look like"),
        (["export", "titles"], {"SERIALDESK_TIME_ZONE": "Mars"}, "not a time zone"),
    ],
)
def test_a_mistake_is_named_without_a_traceback(tmp_path, arguments, environment, cause):
    result = manage(tmp_path / "data", *arguments, **environment)
    assert result.returncode == 1 and cause in result.stdout + result.stderr and "Traceback" not in result.stderr


def test_the_deployment_check_is_clean_behind_https(tmp_path):
    result = manage(
        tmp_path / "data",
        "check",
        "--deploy",
        "--fail-level",
        "WARNING",
        SERIALDESK_URL="https://serials.library.example",
    )
    assert (result.returncode, result.stderr) == (0, "")


def test_output_survives_a_terminal_that_knows_only_ascii(tmp_path):
    arguments = ["predict", "--pattern", "$aнет.$wa", "--last", "$a1", "--count", "1"]
    result = manage(tmp_path, *arguments, PYTHONIOENCODING="ascii")
    assert (result.returncode, result.stdout.strip()) == (0, "\\u043d\\u0435\\u0442.2")
