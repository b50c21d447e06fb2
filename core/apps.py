from django.apps import AppConfig
from django.core import checks
from django.db.backends.signals import connection_created

from .checks import check_branch_paths
from .sqlite import allow_long_lists
from .turnstile import add_turnstile


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from . import receivers  # noqa: F401
        from .phrases import hooks
        from .registries import register

        hooks.install()
        allow_long_lists()
        connection_created.connect(add_turnstile)
        checks.register(check_branch_paths)
        register()
