import pytest
from django.apps import apps

from tests import build


@pytest.fixture
def load(library, tmp_path):
    """Writes a file, or a folder of them, and imports it."""

    def run(kind, content, *options):
        path = tmp_path / ("folder" if isinstance(content, dict) else "file")
        for target, data in (
            {path / name: data for name, data in content.items()}.items()
            if isinstance(content, dict)
            else [(path, content)]
        ):
            target.parent.mkdir(exist_ok=True)
            target.write_bytes(data.encode() if isinstance(data, str) else data)
        return build.command_json(f"import_{kind}", path, *options)

    return run


@pytest.fixture
def everything():
    return lambda: {model: list(model.objects.order_by("pk").values()) for model in apps.get_models()}


@pytest.fixture
def settled(load, everything, clock):
    """Imports on 20 December 2026, and checks that doing so again changes nothing. Returns the warnings."""
    clock.move_to(build.noon("2026-12-20"))

    def run(kind, content):
        result = load(kind, content)
        assert not result["problems"]
        before = everything()
        load(kind, content)
        assert everything() == before
        return " ".join(warning["message"] for warning in result["warnings"])

    return run
