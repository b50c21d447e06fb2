"""Writes output files safely."""

import os
from collections.abc import Iterable
from pathlib import Path

from django.utils.translation import gettext as _

from .errors import Refusal


def write_file(path: Path, chunks: Iterable[bytes]) -> None:
    """Write the whole file or leave what was there."""
    try:
        device = path.exists() and not path.is_file()
        target = path if device else path.with_name(f".{path.name[:100]}.{os.getpid()}.part")
        try:
            with target.open("wb") as file:
                file.writelines(chunks)
            if not device:
                target.replace(path)
        finally:
            if not device:
                target.unlink(missing_ok=True)
    except OSError as error:
        raise Refusal(_("{path} cannot be written: {cause}.").format(path=path, cause=error.strerror)) from error
