"""What an import did, and what it could not."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from formats.sheets import csv_chunks

MOST_NAMED = 100_000


@dataclass
class Report:
    file: str
    progress: Callable[[float], None] = lambda share: None
    created: Counter[str] = field(default_factory=Counter)
    updated: Counter[str] = field(default_factory=Counter)
    skipped: Counter[str] = field(default_factory=Counter)
    problems: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[dict[str, Any]] = field(default_factory=list)
    header: Sequence[str] = ()
    """A spreadsheet's own, so that its rejected rows can be mended and imported as they are."""
    unknown_headers: Sequence[str] = ()
    rejected: list[Sequence[object]] = field(default_factory=list)
    unnamed: int = 0
    _noticed: set[tuple[str, str]] = field(default_factory=set)

    def count(self, kind: str, new: bool) -> None:
        (self.created if new else self.updated)[kind] += 1

    def problem(self, line: int, message: object, file: str = "", cells: Sequence[str] = ()) -> None:
        if len(self.problems) >= MOST_NAMED:
            self.unnamed += 1
            return
        self.problems.append({"file": file or self.file, "line": line, "message": str(message)})
        padded = [*cells, *[""] * (len(self.header) - len(cells))]
        self.rejected.append(
            [str(message), *padded] if self.header else [file or self.file, line, str(message), *cells]
        )

    def warn(self, line: int, message: object, file: str = "") -> None:
        if len(self.warnings) < MOST_NAMED:
            self.warnings.append({"file": file or self.file, "line": line, "message": str(message)})

    def notice(self, file: str, message: str) -> None:
        """A warning about a whole file, said once."""
        if (file, message) not in self._noticed:
            self._noticed.add((file, message))
            self.warn(0, message, file)

    def counts(self) -> str:
        named = (("Created", self.created), ("Updated", self.updated), ("Skipped", self.skipped))
        parts = [
            f"{word}: {', '.join(f'{kind} {n}' for kind, n in (+counts).items())}." for word, counts in named if +counts
        ]
        return " ".join(parts).replace("_", " ") or "Nothing new."

    def as_json(self) -> dict[str, Any]:
        more = [{"file": self.file, "line": 0, "message": f"{self.unnamed} more rows were rejected."}] * bool(
            self.unnamed
        )
        counts = {"created": dict(+self.created), "updated": dict(+self.updated), "skipped": dict(+self.skipped)}
        return {**counts, "problems": self.problems + more, "warnings": self.warnings}

    def rejects_csv(self) -> Iterator[str]:
        return csv_chunks(
            [["problem", *self.header] if self.header else ["file", "line", "problem", "row"], *self.rejected]
        )
