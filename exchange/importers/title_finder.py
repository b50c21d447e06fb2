"""Decides which stored title, if any, a row of a file is about."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db import models

from core.models import Title
from core.models.titles import sort_name_of
from formats.title_names import is_generic, split_qualifier
from formats.words import fold


class TitleFinder:
    """Matches a batch of rows to titles: by catalogue id, by ISSN, by name, then by name without its qualifier."""

    def __init__(self, wanted: Iterable[Mapping[str, Any]]) -> None:
        wanted = list(wanted)
        self.wanted_names = {sort_name_of(self.name_in(values)) for values in wanted}
        plain_names = {_plain_name(values.get("name", ""), values.get("part", "")) for values in wanted}
        named = models.Q(sort_name__in=self.wanted_names | plain_names)
        for column in ("issn", "catalogue_id"):
            numbers = {values[column] for values in wanted if values.get(column)}
            named |= models.Q(**{f"{column}__in": numbers})
        titles = {title.pk: title for title in Title.objects.filter(named)}
        titles |= {title.pk: title for title in _qualified_titles(wanted)}
        self.index: dict[tuple[str, str], list[Title]] = {}
        for pk in sorted(titles):
            self.add(titles[pk])

    @staticmethod
    def name_in(values: Mapping[str, Any]) -> str:
        """A row's name together with its part."""
        return " ".join(filter(None, (values.get("name"), values.get("part"))))

    def add(self, title: Title) -> None:
        """Lets later rows find this title."""
        keys = (
            ("name", sort_name_of(str(title)) or title.name),
            ("plain name", _plain_name(title.name, title.part)),
            ("issn", title.issn),
            ("id", title.catalogue_id),
        )
        for key in keys:
            self.index.setdefault(key, []).append(title)

    def find(self, values: Mapping[str, Any]) -> Title | None:
        """The title that a row is about, or None if it is new."""
        catalogue_id = values.get("catalogue_id")
        if catalogue_id and ("id", catalogue_id) in self.index:
            return self.index["id", catalogue_id][0]
        return self._by_issn_and_name(values) or self._by_plain_name(values)

    def _by_issn_and_name(self, values: Mapping[str, Any]) -> Title | None:
        issn = values.get("issn")
        name = self.name_in(values)
        by_name = self._fitting(("name", sort_name_of(name) or name), values)
        by_issn = self._fitting(("issn", issn), values) if issn else []
        for title in by_name:
            if title in by_issn:
                return title
        # Parts of one journal may share an ISSN, so by ISSN alone one name must begin with the other.
        for title in by_issn:
            if _akin(sort_name_of(str(title)), sort_name_of(name)):
                return title
        # "Annual report" is many titles: with no number to go by, the issuing body must not differ.
        for title in by_name:
            if not _bodies_differ(values, title):
                return title
        return None

    def namesakes(self, values: Mapping[str, Any]) -> list[Title]:
        """The titles that have exactly this name, part, ISSN and catalogue id."""
        name = self.name_in(values)
        named = self.index.get(("name", sort_name_of(name) or name), [])
        return [title for title in named if _is_exactly(values, title)]

    def _fitting(self, key: tuple[str, str], values: Mapping[str, Any]) -> list[Title]:
        return [title for title in self.index.get(key, []) if not _numbers_differ(values, title)]

    def _by_plain_name(self, values: Mapping[str, Any]) -> Title | None:
        """A spreadsheet's “Moths” is the catalogue's “Moths (Hull)”, if that is the only one it can be."""
        key = ("plain name", _plain_name(values.get("name", ""), values.get("part", "")))
        found = {}
        for title in self._fitting(key, values):
            # A file that gives both forms of the name means two titles.
            named_elsewhere = sort_name_of(str(title)) in self.wanted_names
            if not named_elsewhere and _same_but_for_qualifier(values, title):
                found[id(title)] = title
        return next(iter(found.values())) if len(found) == 1 else None


def _plain_name(name: str, part: str) -> str:
    return sort_name_of(f"{split_qualifier(name)[0]} {part}") or name


def _qualified_titles(wanted: Sequence[Mapping[str, Any]]) -> Iterable[Title]:
    """The titles that may be one of these names followed by a qualifier."""
    # Sort names hold only letters, digits and blanks, so they need no escaping.
    beginnings = {f"{sort_name_of(values.get('name', ''))} "[:40] for values in wanted}
    if not beginnings:
        return []
    qualified = Title.objects.filter(name__endswith=")")
    # A title with a different catalogue id cannot match, which spares a MARC import most of the search.
    if all(values.get("catalogue_id") for values in wanted):
        qualified = qualified.filter(catalogue_id="")
    return qualified.filter(sort_name__regex=f"^({'|'.join(sorted(beginnings))})")


def _is_exactly(values: Mapping[str, Any], title: Title) -> bool:
    return all(getattr(title, name) == values.get(name, "") for name in ("name", "part", "issn", "catalogue_id"))


def _numbers_differ(values: Mapping[str, Any], title: Title) -> bool:
    for name in ("issn", "catalogue_id", "isbn"):
        given = values.get(name)
        stored = getattr(title, name)
        if given and stored and given != stored:
            return True
    return False


def _bodies_differ(values: Mapping[str, Any], title: Title) -> bool:
    for name in ("author", "publisher"):
        given = values.get(name)
        stored = getattr(title, name)
        if given and stored and fold(given) != fold(stored):
            return True
    return False


def _same_but_for_qualifier(values: Mapping[str, Any], title: Title) -> bool:
    name, given_qualifier = split_qualifier(values.get("name", ""))
    stored_qualifier = split_qualifier(title.name)[1]
    if bool(given_qualifier) == bool(stored_qualifier):
        return False
    if title.issn and title.issn == values.get("issn"):
        return True
    if _bodies_differ(values, title):
        return False
    given_bodies = {fold(values.get("author", "")), fold(values.get("publisher", ""))}
    stored_bodies = {fold(title.author), fold(title.publisher)}
    same_body = any(given_bodies & stored_bodies)
    if is_generic(name):
        return same_body
    # Brackets that someone typed, as in "Moths (Supplement)", may name another title; a catalogue's do not.
    from_catalogue = values.get("catalogue_id") if given_qualifier else title.catalogue_id
    return bool(from_catalogue)


def _akin(first: str, second: str) -> bool:
    return first.startswith(second) or second.startswith(first)
