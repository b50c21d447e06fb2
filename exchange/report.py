"""What an import did, and what it could not."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.phrases import joined
from formats.sheets import csv_chunks

from .count_names import count_name

MOST_NAMED = 100_000  # problems, and warnings, that one report lists


@dataclass
class Report:
    """The counts, rejected rows and warnings of one import or export."""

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
    """How many more rows were rejected than the report lists."""
    _noticed: set[tuple[str, str]] = field(default_factory=set)

    def count(self, kind: str, new: bool) -> None:
        """Counts one record as created or as updated."""
        counter = self.created if new else self.updated
        counter[kind] += 1

    def problem(self, line: int, message: object, file: str = "", cells: Sequence[str] = ()) -> None:
        """Notes a row that was rejected, and keeps its cells for the file of rejected rows."""
        if len(self.problems) >= MOST_NAMED:
            self.unnamed += 1
            return
        self.problems.append({"file": file or self.file, "line": line, "message": str(message)})
        if self.header:
            padding = [""] * (len(self.header) - len(cells))
            self.rejected.append([str(message), *cells, *padding])
        else:
            self.rejected.append([file or self.file, line, str(message), *cells])

    def warn(self, line: int, message: object, file: str = "") -> None:
        """Notes something that staff should check, though it did not stop the row."""
        if len(self.warnings) < MOST_NAMED:
            self.warnings.append({"file": file or self.file, "line": line, "message": str(message)})

    def notice(self, file: str, message: str) -> None:
        """A warning about a whole file, said once."""
        if (file, message) not in self._noticed:
            self._noticed.add((file, message))
            self.warn(0, message, file)

    def counts(self) -> str:
        """The counts in words, as “Created: titles 2, log entries 5.”"""
        sentences = []
        for sentence, counter in (
            (_("Created: {counts}."), self.created),
            (_("Updated: {counts}."), self.updated),
            (_("Skipped: {counts}."), self.skipped),
        ):
            figures = [count_name(kind) + f" {number}" for kind, number in _without_zeros(counter).items()]
            if figures:
                sentences.append(sentence.format(counts=joined(", ", figures)))
        return joined(" ", sentences) or _("Nothing new.")

    def as_json(self) -> dict[str, Any]:
        problems = list(self.problems)
        if self.unnamed:
            more = ngettext("{count} more rows were rejected.", "{count} more rows were rejected.", self.unnamed)
            problems.append({"file": self.file, "line": 0, "message": more.format(count=self.unnamed)})
        return {
            "created": _without_zeros(self.created),
            "updated": _without_zeros(self.updated),
            "skipped": _without_zeros(self.skipped),
            "problems": problems,
            "warnings": self.warnings,
        }

    def rejects_csv(self) -> Iterator[str]:
        """The rejected rows as CSV, each with its problem."""
        header = ["problem", *self.header] if self.header else ["file", "line", "problem", "row"]
        return csv_chunks([header, *self.rejected])


def _without_zeros(counter: Counter[str]) -> dict[str, int]:
    return {kind: number for kind, number in counter.items() if number > 0}
