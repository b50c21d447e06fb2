import pytest

from tests import build
from tests.samples import SAMPLES, needs_samples

pytestmark = [needs_samples, pytest.mark.usefixtures("library")]


@pytest.mark.parametrize(
    ("kind", "name", "counts"),
    [
        ("subscriptions", "subscriptions.csv", {"subscriptions": 7, "titles": 6}),
        ("marc", "marc/solrmarc_uva_serials.mrc", {"titles": 59}),
        ("marc", "marc/trln_ncsu_dwell_891.xml", {"titles": 1, "patterns": 1}),
        ("marc", "marc/folio_migration_holdings_statements.xml", {"subscriptions": 1}),
        ("marc", "marc/aleph-sequential-holdings-sibiusp.seq", {"single_part_holdings": 2}),
        ("aleph", "aleph-made", {"claims": 17, "order_claims": 7, "routing_lists": 9, "log_entries": 33}),
        ("aleph", "aleph-real", {"pieces": 150}),
        ("ole", "ole-made", {"subscriptions": 5, "inactive_records": 1}),
        ("edi", "edi/made-claim-response.edi", {"replies": 1}),
    ],
)
def test_each_sample_loads_and_a_second_time_changes_nothing(everything, kind, name, counts):
    result = build.command_json(f"import_{kind}", SAMPLES / name)
    assert not result["problems"] and counts.items() <= (result["created"] | result["skipped"]).items()
    loaded = everything()
    build.command(f"import_{kind}", SAMPLES / name)
    assert everything() == loaded


def test_real_invoices_keep_the_vendors_totals():
    problems = {path.name: build.command_json("import_edi", path)["problems"] for path in (SAMPLES / "edi").iterdir()}
    assert [name for name in problems if problems[name]] == ["made-claim.edi"]  # a claim is what a library sends
    assert sorted(row["total"] for row in build.exported("invoices")) == [
        "2247.70",
        "25399.25",
        "458.94",
        "483.35",
        "584.20",
    ]


def test_the_aleph_sample_comes_back_byte_for_byte(tmp_path):
    build.command("import_aleph", SAMPLES / "aleph-made")
    build.command("export_aleph", tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        path.name: path.read_bytes() for path in (SAMPLES / "aleph-made").glob("*.seqaa")
    }
