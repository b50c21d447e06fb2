"""Days of the year as typed in German, French or Spanish, put into the English that `day_words` reads."""

import re

from formats.spreadsheet.dates import month_named
from formats.weekdays import weekday_named
from formats.words import fold

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

# The names are folded: they have no accents and no apostrophes.
_FEASTS = {
    "maundy thursday": ("grundonnerstag", "jeudi saint", "jueves santo"),
    "good friday": ("karfreitag", "vendredi saint", "viernes santo"),
    "holy saturday": ("karsamstag", "samedi saint", "sabado santo"),
    "easter sunday": ("ostersonntag", "dimanche de paques", "domingo de resurreccion", "domingo de pascua"),
    "easter monday": ("ostermontag", "lundi de paques", "lunes de pascua"),
    "ascension day": ("himmelfahrt", "christi himmelfahrt", "jeudi de lascension"),
    "whit sunday": ("pfingsten", "pfingstsonntag", "pentecote", "pentecostes"),
    "whit monday": ("pfingstmontag", "lundi de pentecote", "lunes de pentecostes"),
    "corpus christi": ("fronleichnam", "fete dieu"),
    "orthodox easter": ("orthodoxes ostern", "paques orthodoxe", "pascua ortodoxa"),
    "24 december": ("heiligabend", "nochebuena"),
    "25 december": ("weihnachten", "noel", "navidad"),
    "31 december": ("silvester", "saint sylvestre", "nochevieja"),
    "1 january": ("neujahr", "jour de lan", "ano nuevo"),
}
_WORDS = {
    "easter": ("ostern", "paques", "pascua"),
    "week": ("woche", "wochen", "kw", "semaine", "semaines", "semana", "semanas"),
    "first": ("erster", "premier", "primer"),
    "second": ("zweiter", "deuxieme", "segundo"),
    "third": ("dritter", "troisieme", "tercer"),
    "fourth": ("vierter", "quatrieme", "cuarto"),
    "fifth": ("funfter", "cinquieme", "quinto"),
    "last": ("letzter", "dernier", "ultimo"),
    "": ("am", "im", "vom", "le", "du", "de", "er", "el", "del"),
}


def _word_in_english(match: re.Match[str]) -> str:
    word = fold(match[0])
    for english, names in _WORDS.items():
        if word in names:
            return english
    weekday = weekday_named(word)
    if weekday is not None:
        return f"{WEEKDAYS[weekday]} of"
    month = month_named(word)
    return MONTHS[month - 1] if month else word


def day_in_english(text: str) -> str:
    """Lower case. A word that it does not know stays, so that the text is refused and not misread."""
    for english, names in _FEASTS.items():
        if fold(text) in names:
            return english
    text = re.sub(r"\bd'", "", text)  # d'août
    return " ".join(re.sub(r"[^\W\d_]+", _word_in_english, text).lower().split())
