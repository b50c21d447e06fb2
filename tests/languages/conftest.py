import pytest

from tests.pseudo import write_catalogue


@pytest.fixture(scope="session")
def pseudo_folder(tmp_path_factory):
    return write_catalogue(tmp_path_factory.mktemp("pseudo"))


@pytest.fixture
def pseudo(settings, pseudo_folder):
    settings.LOCALE_PATHS = [pseudo_folder]


@pytest.fixture
def german(staff, pseudo):
    """An administrator who has chosen German."""
    staff.post("/language/", {"language": "de"})
    return staff
