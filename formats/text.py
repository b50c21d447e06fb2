"""Finds a text file's encoding and streams its lines."""

import codecs
import itertools
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from .errors import FormatError
from .limits import LONGEST_LINE, MEGABYTE
from .translation import gettext as _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"), (codecs.BOM_UTF8, "utf-8-sig"),
)  # fmt: skip
_CODE_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1251", "cp1253", "cp1255", "cp1256", "cp1254")
_ORDINARY_SIGNS = "’‘“”„«»–—…€£§°ºª№·®©\u00a0"
# The accented letters that a language uses together. A wrong code page mixes them up.
_ALPHABETS = (
    "àâçéèêëîïôùûüœæ", "äöüß", "áéíóúñü", "ãõáàâçéêíóôú", "àèéìòù", "åäöæøé", "áðéíóúýþæö",
    "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ", "çğıöşüâİ",
)  # fmt: skip


def wide_encoding(head: bytes) -> str:
    """The encoding that a byte-order mark or a pattern of zero bytes gives away, if any."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[:200].count(0) > len(head[:200]) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return ""


def _oddness(word: str) -> int:
    """How many things about the word suggest that it was read in the wrong code page."""
    letters = [letter for letter in word if letter.isalpha() and letter not in _ORDINARY_SIGNS]
    accented = {letter.lower() for letter in letters if not letter.isascii()}
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in letters}
    faults = sum(not (c.isascii() or c.isalpha() or c in _ORDINARY_SIGNS or unicodedata.combining(c)) for c in word)
    faults += len(re.findall(r"\w[‘“”„«»…€£§®©–—]\w", word))
    faults += sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in itertools.pairwise(word))
    if len(scripts) > 1:
        faults += 1
    if scripts == {"LATIN"}:
        if not any(accented <= set(alphabet) for alphabet in _ALPHABETS):
            faults += 1
        if len(letters) > 2 and not any(letter.isascii() for letter in letters):
            faults += 1
    return faults


def guess_code_page(data: bytes) -> str:
    """The code page under which the words look most like words. Western wins a tie."""
    samples = list(dict.fromkeys(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data)))[:2000]
    scores = {}
    for encoding in _CODE_PAGES:
        scores[encoding] = sum(_oddness(word.decode(encoding, errors="replace")) for word in samples)
    best = min(scores, key=scores.__getitem__)
    if scores[best] * 4 <= len(samples):
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(data, cp_isolation=["shift_jis", "cp932", "gb18030", "big5", "euc_kr", "koi8_r", "cp866"]).best()
    if not match:
        raise FormatError(_("The file's encoding cannot be told. Name it with --encoding, or save the file as UTF-8."))
    return match.encoding


def _mostly_utf8(chunk: bytes) -> bool:
    lines = [line for line in chunk.splitlines() if not line.isascii()]
    sound = sum("\ufffd" not in line.decode(errors="replace") for line in lines)
    return sound * 2 >= len(lines)


def find_encoding(path: Path, asked: str = "") -> tuple[str, bool]:
    """The encoding, and whether it is a guess."""
    if asked:
        try:
            "".encode(asked)
            return codecs.lookup(asked).name, False
        except LookupError:
            raise FormatError(
                _("“{asked}” is not the name of an encoding. Try utf-8 or cp1252.").format(asked=asked)
            ) from None
    with path.open("rb") as file:
        if encoding := wide_encoding(file.read(200)):
            return encoding, False
        file.seek(0)
        decoder = codecs.getincrementaldecoder("utf-8")()
        some_utf8 = False
        while chunk := file.read(MEGABYTE):
            try:
                some_utf8 = not decoder.decode(chunk).isascii() or some_utf8
            except UnicodeDecodeError:
                if some_utf8 or _mostly_utf8(chunk):
                    break  # UTF-8 with some damage: the damaged rows are named one by one
                return guess_code_page(chunk), True
    return "utf-8", False


def text_lines(path: Path, encoding: str) -> Iterator[str]:
    """Streams a file's lines. Bytes that do not decode come as U+FFFD, for the caller to report."""
    with path.open(encoding=encoding, errors="replace", newline="") as file:
        number = 0
        while line := file.readline(LONGEST_LINE + 1):
            number += 1
            if len(line) > LONGEST_LINE:
                raise FormatError(
                    _("This line is longer than {size} MB, so this is no table.").format(size=LONGEST_LINE // MEGABYTE),
                    number,
                )
            yield line.replace("\0", "").lstrip("\ufeff").rstrip("\x1a")


def encoding_doubts(path: Path, encoding: str, guessed: bool) -> Iterator[str]:
    """Warnings for a reader that loads a row although a character in it is lost."""
    if guessed:
        yield _("The file is not UTF-8 and was read as {encoding}. If names look wrong, use --encoding.").format(
            encoding=encoding
        )
    damaged = (number for number, line in enumerate(text_lines(path, encoding), 1) if "\ufffd" in line)
    if first := list(itertools.islice(damaged, 10)):
        lines = ", ".join(map(str, first))
        yield _("Characters that are not {encoding} were loaded as �; see --encoding. First lines: {lines}.").format(
            encoding=encoding, lines=lines
        )


def byte_lines(path: Path) -> Iterator[bytes]:
    """Lines without their ends, as they stand; a UTF-16 file's come as UTF-8."""
    with path.open("rb") as file:
        if encoding := wide_encoding(file.read(200)).replace("utf-8-sig", ""):
            yield from (line.rstrip("\r\n").encode() for line in text_lines(path, encoding))
            return
        file.seek(0)
        file.seek(3 if file.read(3) == codecs.BOM_UTF8 else 0)
        while line := file.readline(LONGEST_LINE + 1):
            if len(line) > LONGEST_LINE and b"\r" not in line:
                raise FormatError(
                    _("A line is longer than {size} MB, so this is no table.").format(size=LONGEST_LINE // MEGABYTE)
                )
            line = line.rstrip(b"\r\n\x1a")
            yield from line.split(b"\r") if b"\r" in line else (line,)
