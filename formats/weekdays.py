"""The days of the week in the languages that staff type."""

from .words import fold

_NAMES = (
    ("mon", "monday", "montag", "lundi", "lunes"),
    ("tue", "tues", "tuesday", "dienstag", "mardi", "martes"),
    ("wed", "wednesday", "mittwoch", "mercredi", "miercoles"),
    ("thu", "thur", "thurs", "thursday", "donnerstag", "jeudi", "jueves"),
    ("fri", "friday", "freitag", "vendredi", "viernes"),
    ("sat", "saturday", "samstag", "sonnabend", "samedi", "sabado"),
    ("sun", "sunday", "sonntag", "dimanche", "domingo"),
)


def weekday_named(word: str) -> int | None:
    """From 0 for Monday. It may end in s, as Sundays and sonntags do."""
    folded = fold(word)
    for weekday, names in enumerate(_NAMES):
        if folded in names or folded.removesuffix("s") in names:
            return weekday
    return None
