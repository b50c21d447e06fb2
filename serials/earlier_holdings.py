"""The lines of a subscription's earlier holdings: which kind each is about, and whether it was published at all."""

from dataclasses import dataclass

from .models import Kind

KIND_PREFIXES = {Kind.MAIN.value: "", Kind.SUPPLEMENT.value: "Suppl.: ", Kind.INDEX.value: "Index: "}
UNPUBLISHED_PREFIX = "Not published: "


@dataclass(frozen=True)
class HoldingsLine:
    kind: str
    text: str
    published: bool = True

    def __str__(self) -> str:
        return KIND_PREFIXES[self.kind] + ("" if self.published else UNPUBLISHED_PREFIX) + self.text


def _without(prefix: str, text: str) -> str | None:
    word = prefix.strip().lower()
    return text[len(word) :].strip() if word and text.lower().startswith(word) else None


def _read_line(text: str) -> HoldingsLine:
    kind = Kind.MAIN.value
    for other, prefix in KIND_PREFIXES.items():
        if (rest := _without(prefix, text)) is not None:
            kind = other
            text = rest
    rest = _without(UNPUBLISHED_PREFIX, text)
    return HoldingsLine(kind, text) if rest is None else HoldingsLine(kind, rest, published=False)


def holdings_lines(text: str) -> list[HoldingsLine]:
    lines = [_read_line(" ".join(line.split())) for line in text.splitlines()]
    return [line for line in lines if line.text]


def text_of_lines(lines: list[HoldingsLine]) -> str:
    """A comma sets each line apart from the next, unless it ends in a break."""
    written = [str(line).rstrip(",") for line in lines]
    ended = [line if line.endswith(";") else f"{line}," for line in written[:-1]]
    return "\n".join(ended + written[-1:])


def whole_lines(text: str) -> list[HoldingsLine]:
    """By kind, and without closing commas. A line that runs on is joined to the next, as a statement shows it."""
    lines: list[HoldingsLine] = []
    for line in sorted(holdings_lines(text), key=lambda line: Kind.values.index(line.kind)):
        before = lines[-1] if lines else None
        is_alike = before and before.kind == line.kind and before.published and line.published
        if before and is_alike and not before.text.endswith((",", ";")):
            lines[-1] = HoldingsLine(line.kind, f"{before.text} {line.text}")
        else:
            lines.append(line)
    return [HoldingsLine(line.kind, line.text.rstrip(","), line.published) for line in lines]
