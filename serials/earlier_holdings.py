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
            kind, text = other, rest
    rest = _without(UNPUBLISHED_PREFIX, text)
    return HoldingsLine(kind, text) if rest is None else HoldingsLine(kind, rest, published=False)


def holdings_lines(text: str) -> list[HoldingsLine]:
    lines = [_read_line(" ".join(line.split())) for line in text.splitlines()]
    return [line for line in lines if line.text]
