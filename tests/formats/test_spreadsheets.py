import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from openpyxl import Workbook

from formats import archives
from formats.errors import FormatError
from formats.identifiers import read_issn
from formats.sheets import csv_chunks
from formats.spreadsheet.cells import is_workbook
from formats.spreadsheet.sheet import Column, Options, Sheet

COLUMNS = [
    Column("title", aliases="journal"),
    Column("issn", "issn"),
    Column("last_date", "date"),
    Column("price", "money"),
]
CLEAN = "title,issn,last_date,price\nRevue d'été,0317-8471,2026-07-01,1234.50\nMöwe,,2026-10-29,7\n"
VALUES = [
    {"title": "Revue d'été", "issn": "0317-8471", "last_date": date(2026, 7, 1), "price": Decimal("1234.50")},
    {"title": "Möwe", "last_date": date(2026, 10, 29), "price": 7},
]
CELLS = [
    ["Our journals"],
    [],
    ["Journal", "ISSN", "Last date", "Price"],
    ["Revue d'été", 3178471, date(2026, 7, 1), 1234.5],
    ["Möwe", "", date(2026, 10, 29), 7],
]


@pytest.fixture
def read(tmp_path):
    def records(content, **options):
        path = tmp_path / "file"
        content(path) if callable(content) else path.write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return [
            (record.line, record.fault) if record.fault else record.values
            for record in Sheet(path, COLUMNS, Options(**options))
        ]

    return records


def dated(first, second):
    return CLEAN.replace("2026-07-01", first).replace("2026-10-29", second)


def xlsx(path):
    book = Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet()
    for row in CELLS:
        sheet.append(row)
    book.save(path)


def xls(path):
    sheet = (book := xlwt.Workbook()).add_sheet("List")
    for line, row in enumerate(CELLS):
        for place, value in enumerate(row):
            sheet.write(
                line, place, value, xlwt.easyxf(num_format_str="MM/DD/YY" if isinstance(value, date) else "General")
            )
    book.save(str(path))


def ods(path):
    (book := OpenDocumentSpreadsheet()).spreadsheet.addElement(table := Table(name="List"))
    for row in CELLS:
        table.addElement(line := TableRow())
        for value in row:
            line.addElement(cell := TableCell(valuetype="string"))
            cell.addElement(P(text=str(value)))
    book.save(str(path))


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(encoding)
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850")
        ),
        *(CLEAN.replace(",", separator) for separator in ";\t|"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n")),
        "sep=;\n" + CLEAN.replace(",", ";").replace("1234.50", "1.234,50 €"),
        "Journals, 2026\n\n" + CLEAN.replace("title,issn,last_date", " JOURNAL , Issn,Last Date"),
        CLEAN.replace("0317-8471", "3178471").replace("1234.50", '"$1,234.50"').replace("é", "e\u0301"),
        CLEAN.replace("Möwe,", '"Möwe" ,N/A'),
        dated("01/07/2026", "29/10/2026"),
        dated("7/1/26", "10/29/26"),
        dated("1. Juli 2026", '"Oct 29th, 2026"'),
        dated("Jul 2026", "29-Oct-26"),
        dated("46204", "20261029"),
        dated("2026/7/1 0:00", "2026-10-29T00:00:00Z"),
        xlsx,
        xls,
        ods,
    ],
)
def test_each_usual_form_gives_the_clean_files_result(read, content):
    assert read(content) == VALUES


@pytest.mark.parametrize(
    ("text", "encoding"), [("Přehled lesnictví,Łódź", "cp1250"), ("Вопросы истории", "cp1251"), ("Þjóðlíf", "cp1252")]
)
def test_other_code_pages_are_told_from_western(read, text, encoding):
    names = text.split(",")
    assert [values["title"] for values in read("\n".join(["title", *names]).encode(encoding))] == names


def test_what_cannot_be_told_apart_names_the_option_that_settles_it(read):
    doubtful = dated("01/07/2026", "03/04/2026")
    with pytest.raises(FormatError, match="--date-order") as error:
        read(doubtful)
    assert error.value.line == 2 and read(doubtful, date_order="mdy")[0]["last_date"] == date(2026, 1, 7)
    with pytest.raises(FormatError, match="other way round"):
        read(dated("13/07/2026", "10/29/2026"))
    with pytest.raises(FormatError, match="--decimal-mark"):
        read(CLEAN.replace("1234.50", "1.230"))
    assert read(CLEAN.replace("1234.50", "1.230"), decimal_mark=",")[0]["price"] == 1230


def test_bad_rows_are_named_by_line_and_the_rest_are_read(read):
    rows = read(
        'title,issn,last_date\n"Two\nlines",,\nA,1234-5678,\nB,,2026-02-30\n,1234-5679,\nC, D,,2026-01-01\nGood,,\n"Open,,\nLost,,\n'
    )
    assert [row["title"] if isinstance(row, dict) else row[0] for row in rows] == ["Two lines", 4, 5, 6, 7, "Good", 9]
    assert "lines 9 to 10 were not read" in rows[-1][1]


def test_an_unknown_header_can_be_matched_by_hand(read):
    with pytest.raises(FormatError, match="No column is headed “title”"):
        read("Blatt\nMöwe\n")
    assert read("Blatt\nMöwe\n", columns={"Blatt": "title"}) == [{"title": "Möwe"}]


@pytest.mark.parametrize("text", ["=1+1", "+44", "-x", "@home", "'=quoted", "'Tis"])
def test_our_own_csv_guards_formulas_and_reads_back(read, text):
    written = "".join(csv_chunks([["title"], [text]]))
    assert written.splitlines()[1].startswith("'") and read(written) == [{"title": text}]


def test_limits_refuse_clearly(read, tmp_path, monkeypatch):
    with pytest.raises(FormatError, match="longer than 1 MB"):
        read("title\n" + "x" * 1_100_000)
    with zipfile.ZipFile(path := tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("../../z20.seqaa", "0" * 5000)
    (folder := tmp_path / "out").mkdir()
    archives.unzip_flat(path, folder)
    assert [file.name for file in folder.iterdir()] == ["z20.seqaa"]
    monkeypatch.setattr(archives, "LARGEST_UNZIPPED", 1000)
    with pytest.raises(FormatError, match="Unzipped"):
        archives.unzip_flat(path, folder)


@pytest.mark.parametrize(
    ("typed", "issn"), [("280836", "0028-0836"), ("ISSN 2434–561x", "2434-561X"), ("0000-0000", "")]
)
def test_issns(typed, issn):
    assert read_issn(typed) == issn


def test_a_code_fence_is_no_row(read):
    assert read(f"```csv\n{CLEAN}```\n") == VALUES


@pytest.mark.parametrize("corner", ["Z1048576", "S1048576", "XFD900"])
def test_one_stray_cell_is_refused_before_the_sheet_is_read(tmp_path, corner):
    book = Workbook()
    book.active["A1"] = "title"
    book.active[corner] = "x"
    book.save(tmp_path / "stray.xlsx")
    with pytest.raises(FormatError, match="stray cell"):
        is_workbook(tmp_path / "stray.xlsx")


def test_a_cell_that_is_repeated_a_million_times_is_refused(tmp_path):
    row = (
        '<t:table-row t:number-rows-repeated="1000000"><t:table-cell t:number-columns-repeated="99" {}/></t:table-row>'
    )
    for name, value in (("empty.ods", ""), ("full.ods", 'o:value-type="float"')):
        with zipfile.ZipFile(tmp_path / name, "w") as book:
            book.writestr("content.xml", f"<t:table>{row.format(value)}</t:table>")
    assert is_workbook(tmp_path / "empty.ods")
    with pytest.raises(FormatError, match="too many cells"):
        is_workbook(tmp_path / "full.ods")
