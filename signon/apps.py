from django.apps import AppConfig


class SignOnConfig(AppConfig):
    name = "signon"

    def ready(self) -> None:
        from . import panels  # noqa: F401  (importing it connects it)
