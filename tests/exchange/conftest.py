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
