"""The titles that the library orders and subscribes to."""

import re

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from formats.identifiers import find_issn
from formats.words import fold

from .base import Imported, days_field

_ARTICLE = re.compile(r"^(the|an?|les?|la|der|die|das|el|il) (?=.)")


def sort_name_of(text: str) -> str:
    return _ARTICLE.sub("", fold(text))[:200]


def title_matches(text: str) -> models.Q:
    """Every word typed occurs somewhere in the title, whatever its case and accents."""
    issn = find_issn(text)
    words = [issn.replace("-", "").lower()] if issn and len(text.strip()) < 15 else fold(text).split()[:10]
    if not words:
        return models.Q(name__contains=text.strip())
    return models.Q(*(("search_text__contains", word) for word in words))


class Title(Imported):
    name = models.CharField(_("title"), max_length=1000)
    subtitle = models.CharField(_("subtitle"), max_length=1000, blank=True)
    part = models.CharField(_("part"), max_length=500, blank=True, help_text=_("For example: Part B, Applications."))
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
        numbers = f"{self.issn} {self.other_issns} {self.isbn}".replace("-", "")
        self.sort_name = sort_name_of(str(self))
        self.search_text = fold(f"{self} {self.subtitle} {self.author} {numbers} {self.catalogue_id}")
