from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AcquisitionsConfig(AppConfig):
    name = "acquisitions"

    def ready(self) -> None:
        from . import panels, receivers  # noqa: F401  (importing them connects them)
        from .registries import register
        from .wordings import install_wordings

        post_migrate.connect(install_wordings, sender=self)
        register()
