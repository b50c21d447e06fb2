"""A frequency in words, as people type it and as cataloguers write it in MARC 310."""

import re
from dataclasses import dataclass, replace
from itertools import chain

from .spreadsheet.dates import month_named
from .translation import gettext as _
from .translation import gettext_noop
from .weekdays import weekday_named
from .words import fold

# By MARC's code for the frequency (853 $w). Blanks, accents and case do not count.
_WORDS = {
    "d": ("daily", "every day", "quotidien", "quotidienne", "taglich", "diario", "diaria", "quotidiano", "giornaliero"),
    "i": ("three times a week", "3 times a week"),
    "c": ("twice a week", "semiweekly", "twice weekly"),
    "w": ("weekly", "every week", "once a week", "wkly", "hebdomadaire", "wochentlich", "semanal", "settimanale"),
    "e": (
        "every two weeks", "every 2 weeks", "fortnightly", "biweekly", "every other week", "vierzehntaglich",
        "vierzehntagig", "14 taglich", "14 tagig", "zweiwochentlich", "quattordicinale",
    ),
    "j": ("three times a month", "3 times a month"),
    "s": (
        "twice a month", "semimonthly", "twice monthly", "bimensuel", "bimensuelle", "halbmonatlich", "quincenal",
        "quindicinale", "quinzenal",
    ),
    "m": (
        "monthly", "every month", "once a month", "mthly", "mensuel", "mensuelle", "monatlich", "mensual", "mensile",
        "mensal",
    ),
    "b": (
        "every two months", "every 2 months", "bimonthly", "every other month", "bimestriel", "bimestrielle",
        "zweimonatlich", "bimestral", "bimestrale",
    ),
    "q": (
        "quarterly", "every three months", "every 3 months", "qtly", "qtrly", "trimestriel", "trimestrielle",
        "vierteljahrlich", "trimestral", "trimestrale",
    ),
    "t": (
        "every four months", "every 4 months", "triannual", "cuatrimestral", "quadrimestral", "quadrimestrale",
        "quadrimestriel",
    ),
    "f": (
        "twice a year", "semiannual", "semiannually", "half yearly", "biannual", "twice yearly", "every six months",
        "semestriel", "semestrielle", "halbjahrlich", "semestral", "semestrale",
    ),
    "a": (
        "annual", "annually", "yearly", "every year", "once a year", "annuel", "annuelle", "jahrlich", "anual",
        "annuale",
    ),
    "g": ("every two years", "every 2 years", "every other year", "biennial", "bienal", "biennale"),
    "h": ("every three years", "every 3 years", "triennial", "trienal", "triennale"),
    "x": (
        "irregular", "irregularly", "irreg", "completely irregular", "occasional", "varies", "frequency varies",
        "irregulier", "irreguliere", "unregelmassig", "irregolare", "continuously updated",
    ),
}  # fmt: skip
# Each doubt as a whole sentence, which is what can be translated.
_DOUBTS = {
    "may mean three times a week or every three weeks": gettext_noop(
        "“{words}” may mean three times a week or every three weeks."
    ),
    "may mean three times a month or every three months": gettext_noop(
        "“{words}” may mean three times a month or every three months."
    ),
    "may mean twice a month or every two months": gettext_noop("“{words}” may mean twice a month or every two months."),
    "may mean twice a week or every two weeks": gettext_noop("“{words}” may mean twice a week or every two weeks."),
    "may mean twice a year or every two years": gettext_noop("“{words}” may mean twice a year or every two years."),
    "names extra issues, which are not predicted": gettext_noop(
        "“{words}” names extra issues, which are not predicted."
    ),
    "is not understood": gettext_noop("“{words}” is not understood."),
}
_AMBIGUOUS = {
    "triweekly": "may mean three times a week or every three weeks",
    "trimonthly": "may mean three times a month or every three months",
    "bimensual": "may mean twice a month or every two months",
    "bimensal": "may mean twice a month or every two months",
    "bisemanal": "may mean twice a week or every two weeks",
    "bianual": "may mean twice a year or every two years",
}
_NUMBER_WORDS = (
    "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve", "thirteen",
    "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen", "twenty",
)  # fmt: skip
_COUNTS = {word: count for count, word in enumerate(_NUMBER_WORDS, 1)} | {"once": 1, "twice": 2, "thrice": 3}
_FOREIGN_NUMBERS = (
    ("ein", "zwei", "drei", "vier", "funf", "sechs", "sieben", "acht", "neun", "zehn", "elf", "zwolf"),
    ("une", "deux", "trois", "quatre", "cinq", "six", "sept", "huit", "neuf", "dix", "onze", "douze"),
    ("una", "dos", "tres", "cuatro", "cinco", "seis", "siete", "ocho", "nueve", "diez", "once", "doce"),
)
# They count only before such a word: alone, the French “sept” is September and the Spanish “once” is one.
_FOREIGN_COUNT = re.compile(r"\b(\w+?) ?(mal|hefte|ausgaben|wochen|fois|numeros|semaines|veces|vez|semanas)\b")
_CODE_BY_COUNT = {
    "year": {365: "d", 156: "i", 104: "c", 52: "w", 36: "j", 26: "e", 24: "s", 12: "m", 6: "b", 4: "q", 3: "t",
             2: "f", 1: "a"},
    "month": {1: "m", 2: "s", 3: "j"},
    "week": {1: "w", 2: "c", 3: "i"},
}  # fmt: skip
_COUNT_BY_CODE = {code: count for count, code in _CODE_BY_COUNT["year"].items()}
_COUNTED = re.compile(
    r"""(?P<count>(?:twenty\ )?\w+?)
    \ ?(?:x|times|issues?|nos?|numbers?|numeros?|numeri|hefte|ausgaben|mal|fois|veces|vez|volte|vezes)?
    \ ?(?:(?:a|per|each|every|par|por|al|ao|pro|im|a\ la|in\ der)\ )?
    (?:year|yearly|annually|yr|annum|pa|p\ a|an|ano|anno|allanno|jahr|jahrlich
      |(?P<month>month|monthly|monat|monatlich|mois|mes)
      |(?P<week>week|weekly|woche|wochentlich|semaine|semana))?""",
    re.VERBOSE,
)
_EVERY_FEW_WEEKS = re.compile(
    r"(?:(?:once )?every|alle|toutes les|cada|a cada|ogni) (\w+) (?:weeks|wks|wochen|semaines|semanas|settimane)"
)
# The date from which a frequency holds: ", 1990-", ", Jan. 5, 1990-", " (1990- )" or ", <2004>".
_SINCE = re.compile(
    r"""(?:,\s*[<\[]?[^\W\d]+\.?(?:/[^\W\d]+\.?)?\s+(?:\d\d?,?\s+)?|[,\s]\s*[<\[(]?)
    \d{4}(?:/\d{2,4})?(?:[>\]]?\s*-\s*[>\])]?|>)\.?$""",
    re.VERBOSE,
)
_LONGEST = 300
_EXCEPT = {"except", "excepting", "excluding", "not", "sauf", "ausser", "excepto", "salvo", "tranne", "exceto"}
_COMBINED = {"combined", "double", "bimonthly", "doppelheft", "doppelhefte", "doubles", "doble", "dobles"}
_RANGE = {"-", "to", "through", "thru", "bis", "au", "a"}
_FILLERS = {
    "and", "et", "und", "y", "e", "in", "en", "im", "em", "for", "during", "the", "with", "of", "on", "but", "month",
    "months", "issue", "issues", "issued", "published", "monthly",
    "als", "am", "numero", "numeros", "du", "le", "de", "los",
}  # fmt: skip
_EXTRAS = re.compile(
    r"(with|plus|including) (an? )?((annual|quarterly|occasional) )?(cumulative )?"
    r"(cumulations?|index|indexes|supplements?)"
)
_WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")


@dataclass(frozen=True)
class Frequency:
    code: str = ""
    """MARC's $w; empty if nothing should be predicted from the words."""
    rule: str = ""
    """MARC's $y, for the months or weekdays that the words name; or the note ($n) for every so many weeks."""
    per_year: int = 0
    """How many issues the rule leaves in a usual year; 0 without a rule."""
    doubt: str = ""
    """What is wrong with the words, as the end of a sentence that begins with them."""

    def doubt_about(self, words: str) -> str:
        return _(_DOUBTS[self.doubt]).format(words=words)


def _codes_by_word() -> dict[str, str]:
    codes = {code: code for code in _WORDS}
    for code, words in _WORDS.items():
        for word in words:
            codes[word.replace(" ", "")] = code
    return codes


_CODES = _codes_by_word()


def _count_of(word: str) -> int:
    if re.fullmatch(r"[0-9]{1,3}", word):
        return int(word)
    if word.startswith("twenty "):
        units = _COUNTS.get(word.removeprefix("twenty "))
        return 20 + units if units else 0
    return _COUNTS.get(word, 0)


def _code_of(words: list[str]) -> str:
    """The code for words that say how often and nothing more."""
    text = " ".join(word for word in words if word not in ("-", "/"))
    if code := _CODES.get(text.replace(" ", "")):
        return code
    match = _COUNTED.fullmatch(text)
    if not match:
        return ""
    count = _count_of(match["count"])
    for period in ("month", "week"):
        if match[period]:
            return _CODE_BY_COUNT[period].get(count, "")
    if not 0 < count <= 366:
        return ""
    return _CODE_BY_COUNT["year"].get(count, str(count))


def _count_in_digits(match: re.Match[str]) -> str:
    for numbers in _FOREIGN_NUMBERS:
        if match[1] in numbers:
            return f"{numbers.index(match[1]) + 1} {match[2]}"
    return match[0]


def _words_of(text: str) -> list[str]:
    """Folded words. Hyphens and slashes stay as words, because May-July is not May/July."""
    words: list[str] = []
    for piece in re.split(r"([-/])", text):
        words += [piece] if piece in ("-", "/") else _FOREIGN_COUNT.sub(_count_in_digits, fold(piece)).split()
    if words and words[0] in ("published", "issued"):
        return words[1:]
    return words


def _months_in(words: list[str]) -> list[list[int]]:
    """The months of each issue named: one, or two for July/Aug. Empty if a word is no month."""
    issues: list[list[int]] = []
    joiner = ""
    for word in words:
        if issues and not joiner and (word in _RANGE or word == "/"):
            joiner = word
            continue
        month = month_named(word)
        if not month:
            return []
        if joiner == "/":
            issues[-1].append(month)
        elif joiner:
            while issues[-1][-1] != month:
                issues.append([issues[-1][-1] % 12 + 1])
        else:
            issues.append([month])
        joiner = ""
    months = list(chain.from_iterable(issues))
    if joiner or len(set(months)) < len(months):
        return []
    return issues


def _rule(action: str, issues: list[list[int]]) -> str:
    spans = []
    for months in sorted(issues):
        spans.append(f"{months[0]:02}/{months[-1]:02}" if len(months) > 1 else f"{months[0]:02}")
    return f"$y{action}m{','.join(spans)}"


def _omitting(count: int, issues: list[list[int]]) -> Frequency | None:
    left = 12 - len(issues)
    # "Except July/Aug." may mean no issue, or one issue for both months.
    if not left or any(len(months) > 1 for months in issues):
        return None
    if count in (12, left):
        return Frequency("m", _rule("o", issues), left)
    code = _CODE_BY_COUNT["year"].get(count)
    if code and count > 12:
        return Frequency(code, _rule("o", issues), round(count * left / 12))
    return None


def _combining(count: int, issues: list[list[int]]) -> Frequency | None:
    if [len(months) for months in issues] == [1, 1]:  # "July and Aug. combined"
        issues = [issues[0] + issues[1]]
    for months in issues:
        if len(months) != 2 or months[1] != months[0] % 12 + 1:
            return None
    left = 12 - len(issues)
    return Frequency("m", _rule("c", issues), left) if count in (12, left) else None


def _publishing(code: str, count: int, issues: list[list[int]]) -> Frequency | None:
    if count == len(issues):
        return Frequency(code, _rule("p", issues), count)
    if count < 12 or any(len(months) > 1 for months in issues):
        return None
    # "Monthly (Sept.-June)" names the part of the year in which the title comes.
    others = [[month] for month in range(1, 13) if [month] not in issues]
    return _omitting(count, others) if others else Frequency(code)


def _weekdays_in(words: list[str]) -> list[str]:
    """MARC's codes for the days, with those between the ends of Mon-Fri. Empty if a word is no weekday."""
    days: list[str] = []
    in_a_range = False
    for word in ["mon", "-", "fri"] if words == ["weekdays"] else words:
        if word in _RANGE and days and not in_a_range:
            in_a_range = True
            continue
        weekday = weekday_named(word)
        if weekday is None:
            return []
        day = _WEEKDAYS[weekday]
        while in_a_range and days[-1] != day:
            days.append(_WEEKDAYS[(_WEEKDAYS.index(days[-1]) + 1) % 7])
        days.append(day)
        in_a_range = False
    return [] if in_a_range else list(dict.fromkeys(days))


def _on_weekdays(code: str, days: list[str], omitted: bool) -> Frequency | None:
    if not omitted and code == "d" and 3 < len(days) < 7:
        return _on_weekdays(code, [day for day in _WEEKDAYS if day not in days], omitted=True)
    if omitted and code == "d" and len(days) < 7:
        return Frequency(code, "$yod" + ",".join(days), 365 - 52 * len(days))
    if not omitted and _CODE_BY_COUNT["week"].get(len(days)) == code:
        return Frequency(code, "$ypd" + ",".join(days), _COUNT_BY_CODE[code])
    return None


def _qualified(code: str, words: list[str]) -> Frequency | None:
    """A frequency with the words that follow it; None if they are not understood or contradict it."""
    if not words or _code_of(words) == code:
        return Frequency(code)
    if _EXTRAS.fullmatch(" ".join(words)):
        return Frequency(code, doubt="names extra issues, which are not predicted")
    omitted = bool(_EXCEPT.intersection(words))
    combined = bool(_COMBINED.intersection(words))
    words = [word for word in words if word not in _FILLERS]
    # In "Sept.-June except Dec." the months before the exception mean something else than those after it.
    if omitted and words[0] not in _EXCEPT:
        return None
    names = [word for word in words if word not in _EXCEPT and word not in _COMBINED]
    if not combined and (days := _weekdays_in(names)):
        return _on_weekdays(code, days, omitted)
    issues = _months_in(names)
    count = int(code) if code.isdigit() else _COUNT_BY_CODE.get(code, 0)
    if not issues or not count:
        return None
    if combined:
        return _combining(count, issues)
    if omitted:
        return _omitting(count, issues)
    return _publishing(code, count, issues)


def _weeks_apart(words: list[str]) -> int:
    """Three for “every three weeks”. One and two weeks have codes of their own."""
    match = _EVERY_FEW_WEEKS.fullmatch(" ".join(words))
    weeks = _count_of(match[1]) if match else 0
    return weeks if 2 < weeks <= 52 else 0


def read_frequency(text: str) -> Frequency:
    """The frequency in the words. Those only partly understood give no code: a wrong guess leads to wrong claims."""
    unknown = Frequency(doubt="is not understood")
    if len(text) > _LONGEST:
        return unknown
    text = re.sub("[‐‑‒–—−]", "-", text.strip())
    words = _words_of(_SINCE.sub("", text))
    if doubt := _AMBIGUOUS.get("".join(words).replace("-", "")):
        return replace(unknown, doubt=doubt)
    if weeks := _weeks_apart(words):
        count = round(365.25 / 7 / weeks)
        return Frequency(str(count), f"$nevery {weeks} weeks", count)
    if days := _weekdays_in(words):
        return _on_weekdays("d", days, omitted=False) or unknown
    # The longest run of words that says how often is the frequency, and the rest qualifies it.
    for length in range(len(words), 0, -1):
        if code := _code_of(words[:length]):
            return _qualified(code, words[length:]) or unknown
    return unknown
