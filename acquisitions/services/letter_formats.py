"""Chooses the format in which a letter is worded."""

from django.utils.translation import gettext as _

from acquisitions.models import LetterFormat
from acquisitions.wordings import shipped_formats
from core.errors import Refusal


class Formats:
    """A library's formats for one kind of letter."""

    def __init__(self, kind: str) -> None:
        self.stored = {wording.number: wording for wording in LetterFormat.objects.filter(kind=kind)}
        self.shipped = {wording.number: wording for wording in shipped_formats() if wording.kind == kind}

    def numbered(self, number: str) -> LetterFormat:
        if number.zfill(2) not in self.stored:
            raise Refusal(_("There is no letter format {number} for these claims.").format(number=number))
        return self.stored[number.zfill(2)]

    def best(self, language: str, stage: int) -> LetterFormat:
        """Never one of a later stage. If the library has none to offer, our own wording stands in."""

        def fit(wording: LetterFormat) -> tuple[bool, bool, int, bool, str]:
            is_its_own = wording.number not in self.shipped
            return wording.language == language, wording.language == "en", wording.stage, is_its_own, wording.number

        offered = [wording for wording in self.stored.values() if wording.automatic and wording.stage <= stage]
        if not any(wording.language in (language, "en") for wording in offered):
            offered += [wording for wording in self.shipped.values() if wording.stage <= stage]
        return max(offered, key=fit)
