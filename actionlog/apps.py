from django.apps import AppConfig
from django.db.models.signals import post_migrate


class ActionlogConfig(AppConfig):
    name = "actionlog"

    def ready(self) -> None:
        from . import panels, receivers  # noqa: F401  (importing them connects them)
        from .registries import register
        from .types import install_types

        post_migrate.connect(install_types, sender=self)
        register()
