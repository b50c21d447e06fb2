import pytest

from formats.errors import FormatError
from formats.frequencies import read_frequency
from formats.identifiers import read_issn, read_issns

PRINT, ONLINE = "0317-8471", "2434-561X"


@pytest.mark.parametrize(
    "cell", ["[0317-8471]", "(03178471)", "0317-8471 (Print)", "p-ISSN: 0317-8471.", "0317-8471 (1990-2006)"]
)
def test_an_issn_is_read_from_among_brackets_and_words(cell):
    assert read_issn(cell) == PRINT


@pytest.mark.parametrize(
    "cell",
    [
        "0317-8471 2434-561x",
        "0317-8471,2434-561X",
        "0317-8471 / eISSN 2434-561X",
        "2434-561X (Online); 0317-8471",
        "2434-561X (en línea) 0317-8471 (impreso)",
        "Online: 2434-561X Print: 0317-8471",
        "e-ISSN 2434-561X\nISSN 0317-8471",
    ],
)
def test_of_two_issns_the_print_one_comes_first(cell):
    assert read_issns(cell) == [PRINT, ONLINE]
    with pytest.raises(FormatError, match="more than one"):
        read_issn(cell)


@pytest.mark.parametrize("cell", ["[0317-8472]", "0317-8471; 2434-56", "978-0-306-40615-7", "pending"])
def test_a_mistyped_issn_is_not_passed_over(cell):
    with pytest.raises(FormatError):
        read_issns(cell)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("Six issues yearly", "b"),
        ("Ten no. a year,", "10"),
        ("Twenty-four issues per year", "s"),
        ("Two issues a month", "s"),
        ("4 números al año", "q"),
        ("Quadrimestrale", "t"),
        ("Published quarterly.", "q"),
        ("Quarterly (4 issues a year)", "q"),
        ("Weekly, 1984-", "w"),
        ("Weekly, Jan. 5, 1984-", "w"),
        ("Annual, <2004->", "a"),
        ("Frequency varies, 1971-", "x"),
        ("Monthly (except Jan. & Aug.), 2001-", "m$yom01,08"),
        ("Monthly, except June-Aug.", "m$yom06,07,08"),
        ("Monthly (Oct.-June)", "m$yom07,08,09"),
        ("Mensuel (sauf août)", "m$yom08"),
        ("11 issues a year (monthly except Dec.)", "m$yom12"),
        ("Monthly (Dec./Jan. combined)", "m$ycm12/01"),
        ("Monthly (except bimonthly July/Aug.)", "m$ycm07/08"),
        ("Three times a year (Feb., June, and Oct.)", "t$ypm02,06,10"),
        ("Weekly (except Aug.)", "w$yom08"),
        ("Daily (except Saturday and Sunday)", "d$yodsa,su"),
    ],
)
def test_a_cataloguers_frequency_gives_a_code_and_a_rule(words, expected):
    frequency = read_frequency(words)
    assert (frequency.code + frequency.rule, frequency.doubt) == (expected, "")


@pytest.mark.parametrize(
    "words",
    [
        "Tri-monthly",
        "Every ninety weeks",
        "4-6 times a year",
        "12 issues per volume",
        "Monthly (except summer)",
        "Monthly (except July/Aug.)",
        "Monthly (except July 1990)",
        "Monthly (Sept.-June, except Dec.)",
        "Monthly (11 issues a year)",
        "Monthly, 1950-1975",
        "Quarterly (May and Nov.)",
        "?",
    ],
)
def test_words_that_leave_doubt_give_no_code(words):
    frequency = read_frequency(words)
    assert frequency.doubt and not frequency.code
