"""Compiles the catalogues without GNU gettext. The wheel's build hook runs this file too, so it needs only polib."""

import os
import sys
from pathlib import Path


def compile_catalogue(source: Path, target: Path) -> None:
    import polib

    draft = target.with_name(f"{target.stem}.{os.getpid()}.mo")  # another process may be reading the target
    polib.pofile(str(source)).save_as_mofile(str(draft))
    draft.replace(target)


def compile_stale(folder: Path) -> None:
    """Compiles each .po that is newer than its .mo. A failure costs a translation, and must not stop the library."""
    for source in folder.glob("*/LC_MESSAGES/*.po"):
        target = source.with_suffix(".mo")
        if target.exists() and target.stat().st_mtime_ns >= source.stat().st_mtime_ns:
            continue
        try:
            compile_catalogue(source, target)
        except (OSError, UnicodeError) as error:
            print(f"The translations in {source} could not be compiled: {error}", file=sys.stderr)
