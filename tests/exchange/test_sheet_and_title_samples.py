import pytest

from core.models import Title
from tests import build
from tests.samples import SAMPLES, needs_samples


@needs_samples
@pytest.mark.parametrize(
    ("kind", "number", "titles", "subscriptions", "issns"),
    [
        ("marc", "09", 2, 0, set()),
        ("marc", "10", 2, 0, set()),
        ("subscriptions", "30", 1, 1, {"1234-5679"}),
        ("subscriptions", "31", 8, 8, {"1234-5679", "2049-3630"}),
        ("subscriptions", "32", 1, 1, {"1234-5679"}),
        ("subscriptions", "33", 1, 1, set()),
    ],
)
def test_each_sample_loads_as_distinct_titles(library, kind, number, titles, subscriptions, issns):
    (path,) = (SAMPLES / "faults").glob(f"{number}-*")
    result = build.command_json(f"import_{kind}", path)
    assert not result["problems"]
    assert result["created"].get("subscriptions", 0) == subscriptions
    assert len({str(title) for title in Title.objects.all()}) == titles
    assert set(Title.objects.exclude(issn="").values_list("issn", flat=True)) == issns
