import pytest

from formats.errors import FormatError
from formats.xml import elements_named

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
FIRST, SECOND = "<record>Été</record>", "<record>Año</record>"


@pytest.fixture
def texts(tmp_path):
    def read(content):
        path = tmp_path / "file.xml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return (element.text for element in elements_named(path, "record"))

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(
    "content",
    [
        FIRST + SECOND,
        f"{DECLARATION}{FIRST}\r\n{DECLARATION}{SECOND}\r\n\x1a",
        f"{FIRST}\n\ufeff{DECLARATION}{SECOND}",
        f"<!-- saved by hand -->\n{DECLARATION}{FIRST}<!-- next -->{SECOND}<!-- end -->",
        f"<collection>{FIRST}</collection>{DECLARATION}<!DOCTYPE collection><collection>{SECOND}</collection>",
    ],
)
def test_documents_that_follow_one_another_are_all_read(texts, content, encoding):
    assert list(texts(content.encode(encoding))) == ["Été", "Año"]


def test_a_declared_encoding_holds_until_the_next_declaration(texts):
    latin = (DECLARATION.replace("UTF-8", "ISO-8859-1") + FIRST + SECOND).encode("latin-1")
    assert list(texts(latin + (DECLARATION + FIRST).encode())) == ["Été", "Año", "Été"]


def test_no_record_is_lost_where_the_parser_reads_on(texts):
    numbers = [str(number) for number in range(3000)]
    assert list(texts("".join(f"{DECLARATION}<record>{number}</record>" for number in numbers))) == numbers


def test_a_later_document_may_not_declare_entities(texts):
    records = texts(FIRST + '<!DOCTYPE record [<!ENTITY a "aaaa">]><record>&a;</record>')
    assert next(records) == "Été"
    with pytest.raises(FormatError, match="entities"):
        next(records)


@pytest.mark.parametrize("broken", ["<record><a></record>", "<record>cut", "<rec", "stray words", "</collection>"])
def test_a_fault_is_named_by_its_line_in_the_file(texts, broken):
    records = texts(f"\n{FIRST}\n{SECOND}\n{broken}")
    assert [next(records), next(records)] == ["Été", "Año"]
    with pytest.raises(FormatError, match="broken") as caught:
        next(records)
    assert caught.value.line == 4
