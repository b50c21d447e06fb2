import pytest
from django.core.cache import cache

from tests.api.calling import program


@pytest.fixture(autouse=True)
def no_wrong_keys_yet():
    cache.clear()


@pytest.fixture
def api(library):
    return program("administrator")
