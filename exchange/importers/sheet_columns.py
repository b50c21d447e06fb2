"""The columns that several kinds of spreadsheet have."""

from acquisitions.models import Vendor
from formats.spreadsheet.sheet import Column

TITLE_COLUMNS = (
    Column(
        "title",
        aliases="journal,journal title,serial,serial title,periodical,magazine,name,titre,titel,titulo",
        example="Journal of Examples",
    ),
    Column("issn", "issn", "print issn,issn print,p-issn,issn no,issn number", "1234-5679"),
    Column("other_issns", aliases="online issn,issn online,e-issn,electronic issn"),
    Column("publisher", aliases="editeur,verlag,editorial", example="Example Press"),
    Column("author", aliases="issuing body,corporate author"),
    Column("catalogue_id", "code", "catalog id,bib id,bib number,record number,system number"),
)
INTERVAL_COLUMNS = (
    Column("claim_after_days", "whole", "claim after,first claim,first claim days,claim interval,grace period", "30"),
    *(Column(name, "whole", name.removesuffix("_days")) for name in Vendor.INTERVALS[1:]),
)
VENDOR_COLUMN = Column(
    "vendor",
    aliases="supplier,agent,subscription agent,vendor name,fournisseur,lieferant,proveedor",
    example="Example Agency",
)
REFERENCE_COLUMN = Column(
    "vendor_reference",
    "code",
    "vendor ref,supplier ref,supplier reference,agent ref,subscription number,reference",
    "EX-1001",
)
BRANCH_COLUMN = Column("branch", aliases="library,site,sublibrary,campus,bibliotheque,zweigstelle", example="Main")
