"""Record layouts and keys of Aleph's tables. Only documented layouts are here; a library supplies any other."""

import re
from dataclasses import dataclass

from formats.errors import FormatError
from formats.translation import gettext as _


@dataclass(frozen=True)
class Item:
    name: str
    width: int
    numeric: bool = False


Layout = tuple[Item, ...]


def _layout(text: str) -> Layout:
    """NAME:20 is text of that width and NAME#8 a number. An underscore is a stretch that we do not read."""
    return tuple(Item(name, int(width), mark == "#") for name, mark, width in re.findall(r"(\w+)([:#])(\d+)", text))


_CLAIM = "CLAIM_SEQUENCE#5 ALPHA:1 CLAIM_STATUS:2 CLAIM_DATE#8 CLAIM_TEXT:200 VENDOR_REPLY:200 VENDOR_REPLY_DATE#8"
_LEVELS = [f"ENUMERATION_{letter}" for letter in "ABCDEFGH"] + [f"CHRONOLOGICAL_{letter}" for letter in "IJKLM"]
LAYOUTS = {
    "z20": _layout(f"DOC_NUMBER#9 ITEM_SEQUENCE#6 {_CLAIM}"),
    "z501": _layout(f"DOC_NUMBER#9 SEQUENCE#5 {_CLAIM} PRINT_DATE#8 PRINT_FORMAT:2"),
    "z18": _layout(
        "DOC_NUMBER#9 COPY_SEQUENCE#5 ROUT_SEQUENCE#2 SORT_ORDER#4 ALPHA:1 ID:12 BUDGET:50 "
        "STATUS:2 LOAN_DAYS#2 LOAN:1 NOTE:200"
    ),
    "z71": _layout(
        "SEQUENCE_TYPE:1 DOC_NUMBER#9 COPY_ORDER_SEQUENCE#5 REC_SEQUENCE#15 VENDOR_CODE:20 INVOICE_NUMBER:15 "
        "REC_SEQUENCE_2#15 USER_NAME:10 OPEN_DATE#8 OPEN_HOUR#4 OPEN_SECOND#4 ACTION_DATE#8 TYPE:2 ALPHA:1 TEXT:200 "
        "DATA:2000 TRIGGERED:1"
    ),
    "z30": _layout(
        "DOC_NUMBER#9 ITEM_SEQUENCE#6 BARCODE:30 SUB_LIBRARY:5 MATERIAL:5 _:64 COLLECTION:5 _:1 CALL_NO:80 _:241 "
        "DESCRIPTION:200 NOTE_OPAC:200 _:200 NOTE_INTERNAL:200 _:110 DOC_NUMBER_2#9 SCHEDULE_SEQUENCE_2#5 "
        "COPY_SEQUENCE_2#5 _:70 ISSUE_DATE#8 EXPECTED_ARRIVAL_DATE#8 ARRIVAL_DATE#8 _:10 ITEM_PROCESS_STATUS:2 _:15 "
        + "".join(f"{name}:20 " for name in _LEVELS)
        + "_:30 85X_TYPE:1 _:91"
    ),
    "z103": _layout("SOURCE_LIBRARY:5 SOURCE_DOC_NUMBER#9 SEQUENCE#2 LIBRARY:5 DOC_NUMBER#9 _:14 LKR_TYPE:3 _:752"),
    "z303": _layout("ID:12 _:104 NAME:200 _:1984"),
    "z304": _layout("ID:12 SEQUENCE#2 _:1009 EMAIL_ADDRESS:200 _:30 DATE_FROM#8 _:153"),
}
_KEY_PARTS = {
    "z20": {"REC_KEY": "DOC_NUMBER#9 ITEM_SEQUENCE#6 CLAIM_SEQUENCE#5"},
    "z501": {"REC_KEY": "DOC_NUMBER#9 SEQUENCE#5 CLAIM_SEQUENCE#5"},
    "z18": {"REC_KEY": "DOC_NUMBER#9 COPY_SEQUENCE#5 ROUT_SEQUENCE#2"},
    "z71": {
        "REC_KEY": "SEQUENCE_TYPE:1 DOC_NUMBER#9 COPY_ORDER_SEQUENCE#5 REC_SEQUENCE#15",
        "REC_KEY_2": "VENDOR_CODE:20 INVOICE_NUMBER:15 REC_SEQUENCE_2#15",
    },
    "z13": {"REC_KEY": "DOC_NUMBER#9"},
    "z103": {"REC_KEY": "SOURCE_LIBRARY:5 SOURCE_DOC_NUMBER#9 SEQUENCE#2", "REC_KEY_1": "LIBRARY:5 DOC_NUMBER#9"},
    "z70": {"REC_KEY": "VENDOR_CODE:20 UNIT:5"},
    "z72": {"REC_KEY": "VENDOR_CODE:20 ADDRESS_TYPE:1"},
    "z68": {"REC_KEY": "DOC_NUMBER#9 SEQUENCE#5"},
    "z16": {"REC_KEY": "DOC_NUMBER#9 COPY_SEQUENCE#5 PERIOD#3"},
    "z30": {
        "REC_KEY": "DOC_NUMBER#9 ITEM_SEQUENCE#6",
        "REC_KEY_2": "DOC_NUMBER_2#9 SCHEDULE_SEQUENCE_2#5 COPY_SEQUENCE_2#5",
    },
    "z08": {"REC_KEY": "DOC_NUMBER#9"},
    "z77": {"REC_KEY": "VENDOR_CODE:20 INVOICE_NUMBER:15"},
    "z14": {
        "LIST_KEY": "DOC_NUMBER#9 COPY_SEQUENCE#5 ROUT_SEQUENCE#2",
        "REC_KEY": "DOC_NUMBER#9 COPY_SEQUENCE#5 ROUT_SEQUENCE#2 ID:12",
    },
    "z303": {"REC_KEY": "ID:12"},
    "z304": {"REC_KEY": "ID:12 SEQUENCE#2"},
}


def _key_layouts(keys: dict[str, str]) -> dict[str, Layout]:
    return {column: _layout(parts) for column, parts in keys.items()}


KEYS = {table: _key_layouts(keys) for table, keys in _KEY_PARTS.items()}
_PICTURE = re.compile(
    r"^\s*\d\d\s+([\w-]+)\s+(REDEFINES\s+\S+\s+)?(?:PICTURE|PIC)\s+(?:IS\s+)?([X9V()\d]+)(?:\s+OCCURS\s+(\d+))?", re.I
)


def column_name(table: str, header: str) -> str:
    """Our name for a column: Z30-DOC-NUMBER is DOC_NUMBER."""
    name = re.sub(r"[\s-]+", "_", header.strip().strip('"').upper()).removeprefix(f"{table.upper()}_")
    return name.removesuffix("_X")


def read_copybook(table: str, text: str) -> Layout:
    """The layout that a COBOL copybook describes."""
    items = []
    for statement in re.sub(r"(?m)^(\d{6})?\s*\*.*$|^\d{6}", "", text).split("."):
        match = _PICTURE.match(statement)
        if not match and re.search(r"(?i)\b(OCCURS|REDEFINES)\b", statement):
            raise FormatError(
                _("The copybook repeats or redefines a group, which is not read: {statement}").format(
                    statement=" ".join(statement.split())
                )
            )
        if match and not match[2]:
            name, _redefines, picture, occurs = match.groups()
            width = sum(int(times or 1) for times in re.findall(r"(?i)[X9](?:\((\d{1,5})\))?", picture))
            numeric = "X" not in picture.upper()
            items.append(Item(column_name(table, name), width * int(occurs or 1), numeric))
    if not items:
        raise FormatError(_("The copybook has no field with a PICTURE."))
    return tuple(items)
