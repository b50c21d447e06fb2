"""The titles that the library orders and subscribes to."""

import re
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from formats.identifiers import find_issn
from formats.title_names import initials_of
from formats.words import fold, spell_out_umlauts

from .base import LIBRARY_WIDE, Imported, days_field

_ARTICLE = re.compile(r"^(the|an?|les?|la|der|die|das|el|il) (?=.)")


def sort_name_of(text: str) -> str:
    return _ARTICLE.sub("", fold(text))[:200]


def title_matches(text: str) -> models.Q:
    """Every word typed occurs somewhere in the title, whatever its case and accents."""
    issn = find_issn(text)
    if issn and len(text.strip()) < 15:
        return models.Q(search_text__contains=issn.replace("-", "").lower())
    matches = models.Q()
    for word, spelt_out in zip(fold(text).split()[:10], fold(spell_out_umlauts(text)).split(), strict=False):
        holds_it = models.Q(search_text__contains=word)
        if spelt_out != word:
            holds_it |= models.Q(search_text__contains=spelt_out)
        matches &= holds_it
    return matches or models.Q(name__contains=text.strip())


def initials_key(text: str) -> str:
    """How initials stand in the search text. The brackets tell them from the same letters within a word."""
    return f"[{fold(text).replace(' ', '')}]"


def search_text_of(title: Any) -> str:
    """All by which a title can be found. A migration passes its own model."""
    names = f"{title.name} {title.part} {title.subtitle} {title.variant_names} {title.author}"
    numbers = f"{title.issn} {title.other_issns} {title.isbn}".replace("-", "")
    words = fold(f"{names} {numbers} {title.catalogue_id}").split()
    words += [word for word in fold(spell_out_umlauts(names)).split() if word not in words]
    words += [initials_key(initials) for initials in initials_of(title.name)]
    return " ".join(words)


class Title(Imported):
    branch_path = LIBRARY_WIDE

    name = models.CharField(_("title"), max_length=1000)
    subtitle = models.CharField(_("subtitle"), max_length=1000, blank=True)
    part = models.CharField(_("part"), max_length=500, blank=True, help_text=_("For example: Part B, Applications."))
    variant_names = models.TextField(
        _("also known as"),
        max_length=4000,
        blank=True,
        default="",
        db_default="",
        help_text=_("Cover titles, short forms and former titles, one to a line. Searches find them."),
    )
    author = models.CharField(_("author or issuing body"), max_length=500, blank=True)
    publisher = models.CharField(_("publisher"), max_length=500, blank=True)
    issn = models.CharField(_("ISSN"), max_length=9, blank=True, db_index=True)
    other_issns = models.CharField(
        _("other ISSNs"), max_length=200, blank=True, help_text=_("Online or former, with spaces between.")
    )
    isbn = models.CharField(_("ISBN"), max_length=17, blank=True)
    catalogue_id = models.CharField(_("catalogue id"), max_length=100, blank=True, db_index=True)
    claim_window_days = days_field(
        _("claim window"), 1, help_text=_("Days after the cover date within which the publisher accepts a claim.")
    )
    continues = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="continued_by", verbose_name=_("continues")
    )
    sort_name = models.CharField(max_length=200, editable=False)
    search_text = models.TextField(editable=False)

    class Meta(Imported.Meta):
        verbose_name = _("title")
        indexes = [models.Index(fields=["sort_name", "id"], name="title_order")]

    def __str__(self) -> str:
        return f"{self.name}. {self.part}" if self.part else self.name

    def get_absolute_url(self) -> str:
        return reverse("title", args=[self.pk])

    @property
    def full_name(self) -> str:
        return str(self)

    def index_words(self) -> None:
        self.sort_name = sort_name_of(str(self))
        self.search_text = search_text_of(self)
