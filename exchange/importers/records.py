"""Finding, making and updating records by what a file calls them."""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models

from acquisitions.models import Budget, Vendor
from acquisitions.services.vendors import save_vendors, vendor_key
from core.bulk import batches, save_records
from core.errors import Refusal
from core.models import Branch, Library, Title
from core.models.titles import sort_name_of
from exchange.report import Report
from formats.title_names import is_generic, split_qualifier
from formats.words import fold

M = TypeVar("M", bound=models.Model)


def assign(record: models.Model, values: Mapping[str, Any]) -> bool:
    """True if anything changed."""
    changed = False
    for name, value in values.items():
        field: Any = record._meta.get_field(name)
        stored, given = getattr(record, field.attname), value.pk if isinstance(value, models.Model) else value
        if stored != given or (given is None and value is not None):
            setattr(record, name, value)
            changed = True
    return changed


def checksum(value: object) -> int:
    return zlib.crc32(str(getattr(value, "pk", value)).encode())


def merge(record: Any, values: Mapping[str, Any]) -> bool:
    """Like `assign`, but only for the values that differ from the last import's."""
    seen = record.legacy_values or {}
    sums = {name: checksum(value) for name, value in values.items()}
    changed = assign(
        record, fitted(type(record), {name: values[name] for name in sums if seen.get(name) != sums[name]})
    )
    record.legacy_values = seen | sums
    if record.pk and not changed and record.legacy_values != seen:
        type(record).objects.filter(pk=record.pk).update(legacy_values=record.legacy_values)
    return changed


def only_once(key: str, seen: set[str]) -> None:
    if key in seen:
        raise Refusal("An earlier row has the same key.")
    seen.add(key)


def check_values(model: type[models.Model], values: Mapping[str, Any]) -> None:
    """Refuses what the field's own form would: too long, out of range, not an address."""
    for name, value in values.items():
        field: Any = model._meta.get_field(name)
        try:
            field.run_validators(value)
        except ValidationError as error:
            raise Refusal(f"{name}: “{str(value)[:60]}”. {error.messages[0]}") from None


def fitted(model: type[models.Model], values: Mapping[str, Any]) -> dict[str, Any]:
    """For another system's records, where a field wider than ours is no reason to lose the row."""
    fields: dict[str, Any] = {name: model._meta.get_field(name) for name in values}
    return {
        name: value[: fields[name].max_length] if isinstance(value, str) else value for name, value in values.items()
    }


def upsert(
    report: Report,
    kind: str,
    rows: models.QuerySet[M],
    wanted: Mapping[str, Mapping[str, Any]],
    save: Callable[[Sequence[M]], object] = save_records,
) -> dict[str, M]:
    """Make or update a record for each legacy key."""
    found: dict[str, Any] = {}
    for keys in batches(wanted, 2000):
        stored = {getattr(record, "legacy_key"): record for record in rows.filter(legacy_key__in=keys)}  # noqa: B009
        changed = []
        for key in keys:
            found[key] = record = stored.get(key) or rows.model(legacy_key=key)
            if merge(record, wanted[key]) or not record.pk:
                report.count(kind, new=not record.pk)
                changed.append(record)
        save(changed)
    return found


class Directory:
    """Vendors, branches and budgets by name, made when first named."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.vendors = {fold(vendor.code): vendor for vendor in Vendor.objects.exclude(code="")}
        self.vendors |= {vendor.sort_name: vendor for vendor in Vendor.objects.all()}
        self.branches = {fold(branch.name): branch for branch in Branch.objects.all()}
        self.budgets = {budget.code.lower(): budget for budget in Budget.objects.all()}
        self.currency = Library.current().currency

    def vendor(self, name: str, **new: Any) -> Vendor | None:
        if name and vendor_key(name[:200]) not in self.vendors:
            save_vendors([vendor := Vendor(name=name[:200], **new)])
            self.vendors[vendor.sort_name] = vendor
            self.report.created["vendors"] += 1
        return self.vendors.get(vendor_key(name[:200]))

    def branch(self, name: str) -> Branch | None:
        name = name[:100]
        if name and fold(name) not in self.branches:
            self.branches[fold(name)] = Branch.objects.create(name=name)
            self.report.created["branches"] += 1
        return self.branches[fold(name)] if name else None

    def budget(self, code: str, currency: str = "") -> Budget | None:
        code = code[:100]
        if code and code.lower() not in self.budgets:
            self.budgets[code.lower()] = Budget.objects.create(code=code, currency=currency or self.currency)
            self.report.created["budgets"] += 1
        return self.budgets.get(code.lower())


class TitleFinder:
    """Matches a batch of rows to titles: by catalogue id, by ISSN, by name, then by name without its qualifier."""

    def __init__(self, wanted: Iterable[Mapping[str, Any]]) -> None:
        wanted = list(wanted)
        self.wanted_names = {sort_name_of(self.name_in(values)) for values in wanted}
        plain_names = {_plain_name(values.get("name", ""), values.get("part", "")) for values in wanted}
        named = models.Q(sort_name__in=self.wanted_names | plain_names)
        for column in ("issn", "catalogue_id"):
            named |= models.Q(**{f"{column}__in": {values[column] for values in wanted if values.get(column)}})
        titles = {title.pk: title for title in Title.objects.filter(named)}
        titles |= {title.pk: title for title in _qualified_titles(wanted)}
        self.index: dict[tuple[str, str], list[Title]] = {}
        for pk in sorted(titles):
            self.add(titles[pk])

    @staticmethod
    def name_in(values: Mapping[str, Any]) -> str:
        return " ".join(filter(None, (values.get("name"), values.get("part"))))

    def add(self, title: Title) -> None:
        keys = (
            ("name", sort_name_of(str(title)) or title.name),
            ("plain name", _plain_name(title.name, title.part)),
            ("issn", title.issn),
            ("id", title.catalogue_id),
        )
        for key in keys:
            self.index.setdefault(key, []).append(title)

    def find(self, values: Mapping[str, Any]) -> Title | None:
        issn, catalogue_id, name = values.get("issn"), values.get("catalogue_id"), self.name_in(values)
        if catalogue_id and (same := self.index.get(("id", catalogue_id))):
            return same[0]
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
        return self._by_plain_name(values)

    def namesakes(self, values: Mapping[str, Any]) -> list[Title]:
        """The titles that have exactly this name, part, ISSN and catalogue id."""
        name = self.name_in(values)
        columns = ("name", "part", "issn", "catalogue_id")
        named = self.index.get(("name", sort_name_of(name) or name), [])
        return [title for title in named if all(getattr(title, one) == values.get(one, "") for one in columns)]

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


def _numbers_differ(values: Mapping[str, Any], title: Title) -> bool:
    for name in ("issn", "catalogue_id", "isbn"):
        given, stored = values.get(name), getattr(title, name)
        if given and stored and given != stored:
            return True
    return False


def _bodies_differ(values: Mapping[str, Any], title: Title) -> bool:
    for name in ("author", "publisher"):
        given, stored = values.get(name), getattr(title, name)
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
