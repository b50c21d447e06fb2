import pytest

from tests import build


@pytest.fixture
def people():
    return [
        build.reader(name, code=name[:3].upper(), email=f"{name.lower()}@library.example")
        for name in ("Abara", "Bergström", "Castell")
    ]
