from django.apps import AppConfig


class SerialsConfig(AppConfig):
    name = "serials"

    def ready(self) -> None:
        from . import panels, receivers  # noqa: F401
