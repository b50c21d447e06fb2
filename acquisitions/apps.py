from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AcquisitionsConfig(AppConfig):
    name = "acquisitions"

    def ready(self) -> None:
        from . import panels  # noqa: F401
        from .services import order_claims  # noqa: F401
        from .wordings import install_wordings

        post_migrate.connect(install_wordings, sender=self)
