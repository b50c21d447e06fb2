"""Rows within a form, when someone else has removed some of them meanwhile."""

import re
from collections.abc import Collection

from django.http import QueryDict

from core.pages import key_in


def without_removed_rows(
    data: QueryDict, prefix: str, stored: Collection[int]
) -> tuple[QueryDict, list[dict[str, str]]]:
    """The data without the rows whose record is gone, and what those rows held."""
    total = key_in(data.get(f"{prefix}-TOTAL_FORMS", "")) or 0
    initial = min(key_in(data.get(f"{prefix}-INITIAL_FORMS", "")) or 0, total, len(data))
    gone = [row for row in range(initial) if key_in(data.get(f"{prefix}-{row}-id", "")) not in stored]
    if not gone:
        return data, []
    kept = QueryDict(mutable=True)
    removed: dict[int, dict[str, str]] = {row: {} for row in gone}
    for name, values in data.lists():
        match = re.fullmatch(rf"{prefix}-([0-9]{{1,6}})-(.+)", name)
        if not match:
            kept.setlist(name, values)
        elif int(match[1]) in removed:
            removed[int(match[1])][match[2]] = values[-1]
        else:
            place = int(match[1]) - sum(row < int(match[1]) for row in gone)
            kept.setlist(f"{prefix}-{place}-{match[2]}", values)
    kept[f"{prefix}-TOTAL_FORMS"] = str(total - len(gone))
    kept[f"{prefix}-INITIAL_FORMS"] = str(initial - len(gone))
    return kept, list(removed.values())
