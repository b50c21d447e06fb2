"""What this app offers to other code by name. `AppConfig.ready()` calls `register`."""

from core.listings import offer_for_export

from .views import Log


def register() -> None:
    offer_for_export(Log)
