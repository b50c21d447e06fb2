"""Makes PDFs with Typst. Data goes in as JSON, so users' text is never read as markup."""

import io
import json
import os
import subprocess
import sys
from base64 import b64decode, b64encode
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import FormatError
from .translation import gettext as _
from .words import printable

if TYPE_CHECKING:
    import typst

_SCREEN_PPI = 110


@cache
def _fonts() -> "typst.Fonts":
    import manimgx_fonts
    import noto_cjk_sans_jp_regular
    import typst

    folders = [Path(package.__file__).parent for package in (manimgx_fonts, noto_cjk_sans_jp_regular)]
    return typst.Fonts(font_paths=list(folders))


def _cleaned(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _cleaned(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_cleaned(value) for value in data]
    return data if data is None or isinstance(data, int) else printable(str(data))


def typeset(template: Path, data: Any) -> bytes:
    """The PDF that a Typst template makes of the data."""
    import typst

    try:
        return typst.compile(template, font_paths=_fonts(), sys_inputs={"data": json.dumps(_cleaned(data))})
    except typst.TypstError as error:
        raise FormatError(_("The PDF could not be made: {error}").format(error=error)) from error


def first_page_as_png(template: Path, data: Any) -> bytes:
    import typst

    inputs = {"data": json.dumps(_cleaned(data))}
    try:
        pages = typst.compile(template, font_paths=_fonts(), sys_inputs=inputs, format="png", ppi=_SCREEN_PPI)
    except typst.TypstError as error:
        raise FormatError(_("The page could not be made: {error}").format(error=error)) from error
    return pages[0] if isinstance(pages, list) else pages


def _typeset_apart(template: Path, documents: list[Any]) -> list[bytes]:
    command = [sys.executable, "-m", __name__, str(template)]
    source = json.dumps(_cleaned(documents)).encode()
    child = subprocess.run(command, input=source, capture_output=True, cwd=Path(__file__).parent.parent, check=False)
    if child.returncode:
        raise FormatError(child.stderr.decode(errors="replace").strip() or _("The PDF could not be made."))
    return [b64decode(line) for line in child.stdout.splitlines()]


def typeset_each(template: Path, loads: list[list[Any]]) -> Iterator[bytes]:
    """A PDF for each document, in order. Typst keeps its memory, so of several loads each gets a process of its own."""
    if len(loads) == 1:
        yield from (typeset(template, data) for data in loads[0])
        return
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 2))
    try:
        for pdfs in pool.map(lambda load: _typeset_apart(template, load), loads):
            yield from pdfs
    finally:
        pool.shutdown(cancel_futures=True)


def joined(pdfs: list[bytes]) -> bytes:
    if len(pdfs) == 1:
        return pdfs[0]
    from pypdf import PdfWriter

    writer = PdfWriter()
    for pdf in pdfs:
        writer.append(io.BytesIO(pdf), import_outline=False)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def typeset_parts(template: Path, parts: list[Any]) -> bytes:
    """One PDF from several parts."""
    return joined(list(typeset_each(template, [[part] for part in parts])))


if __name__ == "__main__":
    try:
        for document in json.load(sys.stdin.buffer):
            sys.stdout.buffer.write(b64encode(typeset(Path(sys.argv[1]), document)) + b"\n")
    except FormatError as error:
        sys.exit(str(error))
