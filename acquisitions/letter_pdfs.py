"""Typesets letters, and keeps what was typeset for a run, so that printing or mailing it need not do so again."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings

from core.errors import Refusal
from core.files import write_file
from core.pdf import ROWS_IN_A_PART, pdf_template
from core.progress import Progress, untold
from formats.typesetting import typeset_each


class Document(NamedTuple):
    """What becomes one PDF."""

    data: dict[str, Any]
    rows: int
    run_made: datetime | None
    """None for a preview, which is never kept."""

    def kept_at(self) -> Path | None:
        """The name changes with anything that is on the page."""
        if not self.run_made:
            return None
        digest = hashlib.sha256(json.dumps([self.run_made.timestamp(), self.data], sort_keys=True).encode())
        return kept_folder() / f"{digest.hexdigest()}.pdf"


def kept_folder() -> Path:
    return Path(settings.DATA, "typeset")


def _read(path: Path | None) -> bytes:
    with suppress(OSError):
        return path.read_bytes() if path else b""
    return b""


def _keep(path: Path, pdf: bytes) -> None:
    with suppress(OSError, Refusal):  # it only saves time
        path.parent.mkdir(exist_ok=True)
        write_file(path, [pdf])


def _loads(documents: Iterable[Document]) -> Iterator[list[Any]]:
    load: list[Any] = []
    rows = 0
    for document in documents:
        if load and rows + document.rows > ROWS_IN_A_PART:
            yield load
            load = []
            rows = 0
        load.append(document.data)
        rows += document.rows
    yield load


def pdfs_of(documents: Sequence[Document], keep: bool = False, progress: Progress = untold) -> list[bytes]:
    paths = [document.kept_at() for document in documents]
    pdfs = [_read(path) for path in paths]
    lacking = [place for place, pdf in enumerate(pdfs) if not pdf]
    made = typeset_each(pdf_template("letters.typ"), list(_loads(documents[place] for place in lacking)))
    for count, (place, pdf) in enumerate(zip(lacking, made, strict=True), 1):
        pdfs[place] = pdf
        path = paths[place]
        if keep and path:
            _keep(path, pdf)
        progress(count / len(lacking))
    return pdfs


def forget_before(moment: datetime) -> None:
    for path in kept_folder().glob("*.pdf"):
        with suppress(OSError):
            if path.stat().st_mtime < moment.timestamp():
                path.unlink()
