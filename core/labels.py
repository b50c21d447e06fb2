"""Label stock. static/print.css lays out each of these."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from .errors import Text


@dataclass(frozen=True)
class LabelSize:
    name: Text
    per_sheet: int = 1


LABEL_SIZES = {
    "roll-89x36": LabelSize(_("Roll, 89 × 36 mm")),
    "roll-62x29": LabelSize(_("Roll, 62 × 29 mm")),
    "roll-57x32": LabelSize(_("Roll, 57 × 32 mm")),
    "a4-21": LabelSize(_("A4 sheet of 21, 63.5 × 38.1 mm"), 21),
    "a4-24": LabelSize(_("A4 sheet of 24, 70 × 37 mm"), 24),
    "letter-30": LabelSize(_("Letter sheet of 30, 2⅝ × 1 in"), 30),
}
