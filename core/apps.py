from django.apps import AppConfig
from django.core import checks

from .checks import check_branch_paths
from .sqlite import allow_long_lists


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from . import receivers  # noqa: F401
        from .registries import register

        allow_long_lists()
        checks.register(check_branch_paths)
        register()
