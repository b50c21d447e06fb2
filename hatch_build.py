"""Puts the compiled catalogues into the wheel."""

import runpy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileCatalogues(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        compile_catalogue = runpy.run_path(str(root / "serialdesk/translations/compiling.py"))["compile_catalogue"]
        self.folder = TemporaryDirectory()
        for source in root.glob("locale/*/LC_MESSAGES/django.po"):
            language = source.parts[-3]
            target = Path(self.folder.name, f"{language}.mo")
            compile_catalogue(source, target)
            build_data["force_include"][str(target)] = f"serialdesk/locale/{language}/LC_MESSAGES/django.mo"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.folder.cleanup()
