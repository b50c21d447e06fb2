"""Loads titles from Z13, which Z103 links to the ADM records that the other tables name."""

import re

from django.utils.translation import gettext as _

from core.batches import batches
from core.errors import Refusal
from core.models import Title
from core.services.titles import save_titles
from exchange.importers.records import upsert, without_blanks
from formats.aleph.tables import AlephRow
from formats.identifiers import find_issn
from formats.words import fold

from .fields import plain_text
from .items import is_issue
from .source import Aleph

_ISBN = re.compile(r"[0-9]{9}[0-9X](?:[0-9]{3})?")
_NON_FILING_MARKS = re.compile("<<|>>")


def _numbers_in_use(aleph: Aleph) -> set[str]:
    """The ADM numbers that have a subscription, an order or an issue."""
    numbers: set[str] = set()
    for table in ("z16", "z68"):
        numbers.update(row["DOC_NUMBER"] for row in aleph.folder.rows(table))
    numbers.update(row["DOC_NUMBER"] for row in aleph.folder.rows("z30") if is_issue(row))
    return numbers - {""}


def _catalogue_numbers(aleph: Aleph, wanted: set[str]) -> dict[str, str]:
    """From ADM number to bibliographic number."""
    if "z103" not in aleph.sizes:
        if "z13" not in aleph.sizes:
            return {}
        message = _("There is no Z103, so ADM numbers were taken to be the bibliographic ones.")
        aleph.report.notice(aleph.report.file, message)
        return {number: number for number in wanted}

    def link(row: AlephRow) -> tuple[str, str] | None:
        is_ours = row["LKR_TYPE"] == "ADM" and aleph.library in ("", row["SOURCE_LIBRARY"])
        if is_ours and row["SOURCE_DOC_NUMBER"] in wanted:
            return row["SOURCE_DOC_NUMBER"], row.key("DOC_NUMBER")
        return None

    links: dict[str, str] = {}
    for adm, bib in aleph.each("z103", link):
        if links.setdefault(adm, bib) != bib:
            raise Refusal(
                _(
                    "Z103 links ADM record {adm} to two titles, so it covers several libraries. "
                    "Name yours with --library."
                ).format(adm=adm)
            )
    return links


def _brief_records(aleph: Aleph, catalogue_ids: set[str]) -> dict[str, dict[str, str]]:
    """The Z13 rows of these titles, by bibliographic number."""

    def brief(row: AlephRow) -> tuple[str, dict[str, str]] | None:
        number = row.key("DOC_NUMBER")
        return (number, row.values) if number in catalogue_ids else None

    return dict(aleph.each("z13", brief))


def _catalogued_titles(catalogue_ids: set[str]) -> dict[str, Title]:
    """The titles that are here under these numbers, but not from another system's tables."""
    titles = {}
    for batch in batches(catalogue_ids, 2000):
        for title in Title.objects.filter(catalogue_id__in=batch, legacy_key=None):
            titles[title.catalogue_id] = title
    return titles


def _title_values(brief: dict[str, str], catalogue_id: str, known: Title | None) -> dict[str, str]:
    """What a Z13 row has to say of a title, without the blanks."""
    name = plain_text(_NON_FILING_MARKS.sub("", brief.get("TITLE", ""))).rstrip(" /:;=,")
    standard_number = brief.get("ISBN_ISSN", "")
    isbn = _ISBN.search(standard_number.replace("-", ""))
    values = {
        "name": name,
        "author": plain_text(brief.get("AUTHOR", "")),
        "publisher": plain_text(brief.get("IMPRINT", "")),
        "issn": "" if isbn else find_issn(standard_number),
        "isbn": isbn[0] if isbn else "",
        "catalogue_id": catalogue_id,
    }
    if known and _has_own_name(known, name):
        values = {field: value for field, value in values.items() if not getattr(known, field)}
    return without_blanks(values)


def _has_own_name(title: Title, brief_name: str) -> bool:
    """Whether the title goes by this name already. Z13 cuts names short, so one from MARC keeps its own words."""
    if title.name.startswith("[ADM "):
        return False
    return fold(brief_name)[:20] in fold(f"{title} {title.subtitle}")


def load_titles(aleph: Aleph) -> None:
    """Loads the titles that have orders, subscriptions or issues; Z13 lists every book too."""
    numbers = _numbers_in_use(aleph)
    links = _catalogue_numbers(aleph, numbers)
    catalogue_ids = set(links.values())
    briefs = _brief_records(aleph, catalogue_ids)
    imported = aleph.stored("adm", Title.objects)
    catalogued = _catalogued_titles(catalogue_ids)
    wanted = {}
    for number in sorted(numbers):
        key = aleph.key("adm", number)
        catalogue_id = links.get(number, "")
        known = imported.get(number)
        if not known and catalogue_id in catalogued:
            known = catalogued.pop(catalogue_id)
            Title.objects.filter(pk=known.pk).update(legacy_key=key)
        values = _title_values(briefs.get(catalogue_id, {}), catalogue_id, known)
        if not known and "name" not in values:
            values["name"] = f"[ADM record {number}]"
            aleph.report.warn(
                0,
                _("ADM record {number} has no title in Z13 and Z103, so it is named by its number.").format(
                    number=number
                ),
            )
        wanted[key] = values
    upsert(aleph.report, "titles", Title.objects.all(), wanted, save_titles)
    aleph.titles = aleph.stored("adm", Title.objects)
