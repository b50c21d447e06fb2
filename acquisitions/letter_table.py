"""A letter's lines as a table of plain texts, which its PDF, its mail and its page all show."""

from typing import TypedDict

from .letter_content import ClaimContent, LineContent

_COLUMNS = {
    "serial": ("issue", "ours", "theirs", "sequence"),
    "order": ("quantity", "ours", "theirs", "sequence"),
    "purchase": ("quantity", "ours", "theirs", "price"),
    "cancellation": ("quantity", "ours", "theirs", "ends"),
    "renewal": ("quantity", "ours", "theirs", "ends"),
}


class Row(TypedDict):
    title: str
    volume: str
    """Stands under the title, in a letter that has no column for issues."""
    remarks: list[str]
    reason: str
    text: str
    cells: list[str]


class Table(TypedDict):
    headings: list[str]
    """The title's comes first, and then one for each cell."""
    rows: list[Row]


def columns_of(content: ClaimContent) -> tuple[str, ...]:
    return _COLUMNS[content["kind"]]


def shown(line: LineContent, name: str) -> str:
    """A value as the letter's language writes it."""
    return str(line.get(f"{name}_in_words") or line.get(name, ""))


def _remarks(line: LineContent, headings: dict[str, str]) -> list[str]:
    remarks = []
    if line["issn"]:
        remarks.append(f"ISSN {line['issn']}")
    elif line["isbn"]:
        remarks.append(f"ISBN {line['isbn']}")
    whose = [line.get("branch", "")]
    if line.get("copy"):
        whose.append(f"{headings['copy']} {line['copy']}")
    remarks.append(" · ".join(filter(None, whose)))
    if line["deliver_to"]:
        remarks.append(f"{headings['deliver_to']}: {line['deliver_to']}")
    return [remark for remark in remarks if remark]


def reason_of(line: LineContent, headings: dict[str, str]) -> str:
    start = f"{headings['starts']} {shown(line, 'starts')}" if line.get("starts") else ""
    return ". ".join(filter(None, [headings.get(line["reason"]), start]))


def row_of(line: LineContent, content: ClaimContent) -> Row:
    columns = columns_of(content)
    return {
        "title": line["title"],
        "volume": "" if "issue" in columns else shown(line, "issue"),
        "remarks": _remarks(line, content["headings"]),
        "reason": reason_of(line, content["headings"]),
        "text": line["text"],
        "cells": [shown(line, name) for name in columns],
    }


def table_of(content: ClaimContent, most_rows: int | None = None) -> Table:
    headings = [content["headings"][name] for name in ("title", *columns_of(content))]
    return {"headings": headings, "rows": [row_of(line, content) for line in content["lines"][:most_rows]]}
