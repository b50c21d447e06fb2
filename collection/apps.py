from django.apps import AppConfig


class CollectionConfig(AppConfig):
    name = "collection"

    def ready(self) -> None:
        from . import panels, receivers  # noqa: F401  (importing them connects them)
        from .registries import register

        register()
