"""Fixed-width rows, in and out."""

from collections.abc import Callable, Mapping
from itertools import accumulate, pairwise
from operator import itemgetter

from formats.errors import FormatError
from formats.translation import gettext as _
from formats.words import printable

from .layouts import Layout

_BETWEEN = b"\x1f"
_FLAGS = {"TRIGGERED": (b"Y", b"N"), "LOAN": (b"Y", b"N")}
Notice = Callable[[str], None]


def decode_field(data: bytes, notice: Notice) -> str:
    """One field's text, read as Western if it is not UTF-8."""
    try:
        return printable(data.decode())
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data" and error.start and not data[: error.start].isascii():
            notice(_("A text ended in half a character, which was dropped."))
            return printable(data[: error.start].decode())
        notice(_("Some text is not UTF-8 and was read as Western (cp1252)."))
        return printable(data.decode("cp1252", errors="replace"))


class FixedWidth:
    """Cuts lines into the fields of one layout, and joins fields into lines."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.names = [item.name for item in layout]
        ends = list(accumulate((item.width for item in layout), initial=0))
        self.length = ends[-1]
        self.cut = itemgetter(*(slice(start, end) for start, end in pairwise(ends)), slice(self.length, None))
        self.numeric = [place for place, item in enumerate(layout) if item.numeric]
        self.flags = [(place, _FLAGS[item.name]) for place, item in enumerate(layout) if item.name in _FLAGS]

    def _fault(self, parts: list[bytes], blanks: bool) -> str:
        for place in self.numeric:
            part = parts[place]
            if not (part.isdigit() and len(part) == self.layout[place].width) and not (blanks and not part):
                item = self.layout[place]
                return _("{name} should be {width} digits, not “{text}”").format(
                    name=item.name, width=item.width, text=part.decode(errors="replace")
                )
        for place, allowed in self.flags:
            if parts[place] not in allowed:
                return _("{name} should be Y or N").format(name=self.names[place])
        return ""

    def split(self, line: bytes, notice: Notice) -> list[bytes]:
        """The fields without their padding, then whatever follows the last. Widths may count bytes or characters."""
        parts = [part.rstrip(b" ") for part in self.cut(line)]
        parts[-1] = line[self.length :]
        if line.isascii():
            fault = self._fault(parts, blanks=True)
        else:
            text = line.decode(errors="replace")
            fault = self._fault(parts, blanks=False)
            spills = len(line) > self.length >= len(text) and not parts[-1].isdigit()
            if (fault or spills) and "\ufffd" not in text:
                by_character = [part.rstrip(" ").encode() for part in self.cut(text)]
                if not self._fault(by_character, blanks=False):
                    notice(_("Widths were counted in characters, not bytes."))
                    return by_character
            fault = fault and self._fault(parts, blanks=True)
        if fault:
            raise FormatError(_("The row does not fit the table's layout: {fault}.").format(fault=fault))
        return parts

    def values(self, parts: list[bytes], notice: Notice) -> dict[str, str]:
        """The fields as text, by name. They are decoded together where possible, which is quicker."""
        try:
            texts = b"\n".join(parts).decode()
        except UnicodeDecodeError:
            return {name: decode_field(part, notice) for name, part in zip(self.names, parts, strict=False)}
        if texts.isascii() and texts.replace("\n", "").isprintable():
            fields = texts.split("\n")
        else:
            fields = [printable(part.decode()) for part in parts]
        return dict(zip(self.names, fields, strict=False))

    def parts_of(self, values: Mapping[str, str]) -> list[bytes]:
        """The fields as `split` gives them, for a row that came delimited."""
        parts = []
        for item in self.layout:
            text = values.get(item.name, "")
            if item.numeric:
                text = text.zfill(item.width)
            parts.append(text.encode())
        return [*parts, b""]

    def join(self, parts: list[bytes], cut_short: Callable[[str], None]) -> bytes:
        """One padded line. Text that is too long is cut between characters."""
        fields = []
        for item, part in zip(self.layout, parts, strict=False):
            if len(part) > item.width:
                cut_short(item.name)
                part = part[: item.width].decode(errors="ignore").encode()
            fields.append(part.replace(b"\n", b" ").replace(b"\r", b" ").ljust(item.width))
        return b"".join(fields) + parts[-1] + b"\n"


def pack(parts: list[bytes]) -> bytes:
    """A row's own bytes without the padding, to keep for export."""
    return _BETWEEN.join([part.replace(b"\x1e", b"\x1e0").replace(_BETWEEN, b"\x1e1") for part in parts])


def unpack(packed: bytes) -> list[bytes]:
    """The fields that `pack` was given."""
    return [part.replace(b"\x1e1", _BETWEEN).replace(b"\x1e0", b"\x1e") for part in bytes(packed).split(_BETWEEN)]
