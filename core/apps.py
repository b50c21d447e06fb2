from django.apps import AppConfig

from .sqlite import allow_long_lists


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        allow_long_lists()
