"""Checks that Django makes when it starts."""

from typing import Any

from django.apps import apps
from django.core.checks import Error

OWN_APPS = ("core", "acquisitions", "serials", "routing", "collection", "actionlog", "exchange", "api")


def check_branch_paths(**options: Any) -> list[Error]:
    """A model that says nothing would be open to every branch without anyone having decided so."""
    models = [model for label in OWN_APPS for model in apps.get_app_config(label).get_models()]
    silent = [model for model in models if not hasattr(model, "branch_path") and not hasattr(model, "of_branches")]
    hint = "Give it a branch_path or of_branches, or set branch_path = LIBRARY_WIDE."
    return [Error("The model names no way to a branch.", hint, model, "core.E001") for model in silent]
