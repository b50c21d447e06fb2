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


def merge(record: Any, values: Mapping[str, Any]) -> bool:
    """Like `assign`, but only for the values that differ from the last import's."""
    seen = record.legacy_values or {}
    sums = {name: zlib.crc32(str(getattr(value, "pk", value)).encode()) for name, value in values.items()}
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
    """Matches a batch of rows to titles: by catalogue id, by ISSN, then by name."""

    def __init__(self, wanted: Iterable[Mapping[str, Any]]) -> None:
        wanted = list(wanted)
        named = models.Q(sort_name__in={sort_name_of(self.name_in(values)) for values in wanted})
        for column in ("issn", "catalogue_id"):
            named |= models.Q(**{f"{column}__in": {values[column] for values in wanted if values.get(column)}})
        self.index: dict[tuple[str, str], list[Title]] = {}
        for title in Title.objects.filter(named).order_by("pk"):
            self.add(title)

    @staticmethod
    def name_in(values: Mapping[str, Any]) -> str:
        return " ".join(filter(None, (values.get("name"), values.get("part"))))

    def add(self, title: Title) -> None:
        for key in (("name", sort_name_of(str(title)) or title.name), ("issn", title.issn), ("id", title.catalogue_id)):
            self.index.setdefault(key, []).append(title)

    def find(self, values: Mapping[str, Any]) -> Title | None:
        issn, catalogue_id, name = values.get("issn"), values.get("catalogue_id"), self.name_in(values)
        if catalogue_id and (same := self.index.get(("id", catalogue_id))):
            return same[0]

        def fits(title: Title) -> bool:
            pairs = ((issn, title.issn), (catalogue_id, title.catalogue_id), (values.get("isbn"), title.isbn))
            return not any(ours and theirs and ours != theirs for ours, theirs in pairs)

        by_name = [title for title in self.index.get(("name", sort_name_of(name) or name), []) if fits(title)]
        by_issn = [title for title in self.index.get(("issn", issn), []) if fits(title)] if issn else []
        # Parts of one journal may share an ISSN, so by ISSN alone one name must begin with the other.
        akin = [title for title in by_issn if _akin(sort_name_of(str(title)), sort_name_of(name))]
        # "Annual report" is many titles: with no number to go by, the issuing body must not differ.
        bodies = [
            title
            for title in by_name
            if not any(
                values.get(n) and getattr(title, n) and fold(values[n]) != fold(getattr(title, n))
                for n in ("author", "publisher")
            )
        ]
        return next(iter([title for title in by_name if title in by_issn] or akin or bodies), None)


def _akin(first: str, second: str) -> bool:
    return first.startswith(second) or second.startswith(first)
