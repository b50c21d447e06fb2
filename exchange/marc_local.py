"""What our MARC export adds for our own import, in local fields and subfields that other systems pass over."""

from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _
from pymarc import Field

from core.errors import Refusal

OUR_AGENCY = "Serialdesk"
OUR_TAG = "990"
"""Its $a is our name, which marks a record that has these additions."""
NOT_HELD_PREFIX = "96"
"""963 to 965 are like 863 to 865, for the issues on a card that are not on the shelf."""
MISSING = "missing"


@dataclass
class Remarks:
    """The words of a $9, each of which is a flag or has the form name=value."""

    words: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, one: Field) -> "Remarks":
        remarks = cls()
        for word in " ".join(one.get_subfields("9")).split():
            name, _sign, value = word.partition("=")
            remarks.words[name] = value
        return remarks

    def __str__(self) -> str:
        return " ".join(f"{name}={value}" if value else name for name, value in self.words.items())

    def __contains__(self, name: str) -> bool:
        return name in self.words

    def add(self, name: str, value: object = True) -> None:
        """A value that is false or empty is left out."""
        if value:
            self.words[name] = "" if value is True else str(value)

    def text(self, name: str) -> str:
        return self.words.get(name, "")

    def day(self, name: str) -> date | None:
        try:
            return date.fromisoformat(self.text(name)) if self.text(name) else None
        except ValueError:
            raise Refusal(
                _("In $9, {name} should be a date such as 2026-01-31, not “{text}”.").format(
                    name=name, text=self.text(name)
                )
            ) from None

    def number(self, name: str) -> int:
        text = self.text(name) or "0"
        if not (text.isascii() and text.isdigit() and len(text) < 5):
            raise Refusal(_("In $9, {name} should be a small whole number, not “{text}”.").format(name=name, text=text))
        return int(text)
