"""What test_samples.py tries on other people's files, on files that the tests make."""

import pytest

from tests.exchange import files

INPUTS = {
    "subscriptions": files.SUBSCRIPTIONS,
    "aleph": files.aleph(),
    "ole": files.OLE,
    "edi": files.INVOICE,
}


@pytest.mark.parametrize("kind", INPUTS)
def test_each_kind_of_file_loads_and_a_second_time_changes_nothing(load, everything, kind):
    result = load(kind, INPUTS[kind])
    assert result["created"] and not result["problems"]
    loaded = everything()
    load(kind, INPUTS[kind])
    assert everything() == loaded
