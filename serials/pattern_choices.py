"""The answers that the pattern editor offers, and its ready-made patterns."""

from django.utils.translation import gettext_lazy as _

from .prediction import rules as marc

EVERY_FEW_WEEKS = "weeks"
"""A frequency for which MARC has no letter."""
FREQUENCIES = {
    "d": _("Daily"),
    "i": _("Three times a week"),
    "c": _("Twice a week"),
    "w": _("Weekly"),
    "e": _("Every two weeks"),
    EVERY_FEW_WEEKS: _("Every three weeks, or more"),
    "j": _("Three times a month"),
    "s": _("Twice a month"),
    "m": _("Monthly"),
    "b": _("Every two months"),
    "q": _("Quarterly"),
    "t": _("Three times a year"),
    "f": _("Twice a year"),
    "a": _("Yearly"),
    "g": _("Every two years"),
    "h": _("Every three years"),
    "x": _("Irregular: predict the number only"),
    "": _("No pattern: type each issue"),
}
SEASONS = {marc.SPRING: _("spring"), marc.SUMMER: _("summer"), marc.AUTUMN: _("autumn"), marc.WINTER: _("winter")}
WEEKS = {
    1: _("first"),
    2: _("second"),
    3: _("third"),
    4: _("fourth"),
    5: _("fifth"),
    marc.THIRD_LAST_WEEK: _("third from last"),
    marc.SECOND_LAST_WEEK: _("next to last"),
    marc.LAST_WEEK: _("last"),
}
COVERS = {
    "year month": _("Year and month"),
    "year month day": _("Year, month and day"),
    "year season": _("Year and season"),
    "year": _("Year only"),
    "": _("No date"),
}
SCHEMES = {"": _("1, 2, 3"), "acrn##": _("I, II, III"), "bcLatn": _("A, B, C")}
_BASE = "$av.$bno.$u{}$vr$i(year)$j"
PRESETS = {
    _BASE.format(12) + "(month)$wm$x01": _("Monthly"),
    _BASE.format(11) + "(month)$wm$x01$ycm07/08": _("Monthly, July and August together"),
    _BASE.format(6) + "(month)$wb$x01": _("Every two months"),
    _BASE.format(4) + "(month)$wq$x01": _("Quarterly"),
    _BASE.format(4) + "(season)$wq": _("By season"),
    _BASE.format(52) + "(month)$k(day)$ww$x01": _("Weekly"),
    "$ano.$i(year)$j(month)$k(day)$wd$yodsu": _("Daily but Sundays"),
    "$av.$i(year)$wa": _("Yearly"),
    "$ano.$wx": _("Irregular"),
    "$aRelease$wx": _("Loose-leaf"),
}
