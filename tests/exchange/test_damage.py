"""Damaged input is answered with a problem, never a traceback."""

import random

import pytest
from pymarc import record_to_xml

from tests.exchange import files

SOURCES = {
    "subscriptions": ("subscriptions", files.SUBSCRIPTIONS.encode()),
    "marc": ("marc", files.BIB.as_marc() + files.HOLDINGS.as_marc()),
    "marcxml": ("marc", record_to_xml(files.HOLDINGS)),
    "invoice": ("edi", files.INVOICE.encode()),
    "reply": ("edi", files.reply(["RFF+ACT:C1::1", "DTM+44:20260901:102", "FTX+LIN++ZZ:2S:28+Delayed"]).encode()),
    "aleph": ("aleph", {name: text.encode() for name, text in files.aleph().items()}),
    "ole": ("ole", {name: text.encode() for name, text in files.OLE.items()}),
    "ole xml": ("ole", files.OLE_XML.encode()),
}
SCRAPS = [
    b"",
    b"\0",
    b"\xff",
    b'"',
    b"\n",
    b"\t",
    b",",
    b"$",
    b"'",
    b"9" * 30,
    b"x" * 300,
    b"-",
    b"/",
    "²".encode(),
    b"\\",
]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start, scrap = rng.randrange(len(data)), rng.choice(SCRAPS)
        data = data[:start] + scrap + data[start + rng.choice([len(scrap), len(scrap), 0, 3]) :] or b"?"
    return data


@pytest.mark.parametrize("name", SOURCES)
def test_damaged_files(load, name):
    (kind, whole), rng, refused = SOURCES[name], random.Random(name), 0
    for _ in range(25):
        content = (
            {file: damaged(data, rng) if rng.random() < 0.4 else data for file, data in whole.items()}
            if isinstance(whole, dict)
            else damaged(whole, rng)
        )
        result = load(kind, content, "--dry-run")
        assert all(problem["message"] and problem["file"] for problem in result["problems"])
        refused += bool(result["problems"] or result["warnings"])
    assert refused


@pytest.mark.parametrize("kind", ["subscriptions", "readers", "marc", "edi", "aleph", "ole"])
@pytest.mark.parametrize("content", [b"", b"PK\x03\x04broken", b"\xd0\xcf\x11\xe0broken", bytes(range(256)) * 4])
def test_files_of_the_wrong_kind(load, kind, content):
    result = load(kind, content)
    assert result["problems"] and not result["created"]
