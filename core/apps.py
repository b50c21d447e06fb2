from django.apps import AppConfig

from .sqlite import allow_long_lists


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from .registries import register

        allow_long_lists()
        register()
