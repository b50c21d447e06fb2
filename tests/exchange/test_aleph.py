import io
import zipfile

import pytest

from acquisitions.models import Letter, Order, Vendor
from acquisitions.services.order_claims import claim_late_orders
from acquisitions.services.orders import set_order_status
from acquisitions.services.replies import Reply
from actionlog.models import LogEntry
from actionlog.services.messages import add_note, due_messages, mark_done
from actionlog.types import OWN_TYPES
from exchange.importers.aleph import log
from formats.aleph.fixed import FixedWidth
from formats.aleph.layouts import LAYOUTS
from routing.models import Reader, Round, RoutingList
from serials.models import Claim, Subscription
from serials.services.check_in import check_in
from serials.services.claim_replies import answer_claims
from serials.services.claims import claim_late_pieces
from serials.services.holdings import holdings_of
from serials.services.subscriptions import change_subscriptions
from tests import build
from tests.build import day
from tests.exchange.files import aleph, aleph_with_history, z71

WRITTEN = ("z20.seqaa", "z501.seqaa", "z18.seqaa", "z71.seqaa")


def written(tmp_path):
    result = build.command_json("export_aleph", tmp_path / "out")
    return {name: (tmp_path / "out" / name).read_text() for name in WRITTEN}, result


def delimited(name, text, whole_keys):
    table = name.split(".")[0]
    reader = FixedWidth(LAYOUTS[table])
    rows = [reader.values(reader.split(line.encode(), print), print) for line in text.splitlines()]
    for row in rows:
        key = reader.names[: 4 if table == "z71" else 3]
        if whole_keys:
            row["REC_KEY"] = "".join(row.pop(part) for part in key)
        row.update(
            {
                item.name: row[item.name].lstrip("0") or "0"
                for item in reader.layout
                if item.numeric and item.name in row
            }
        )
    return "\n".join(
        [
            "|".join(f"{table}_{column}".lower() for column in rows[0]),
            "----|---",
            *("|".join(row.values()) for row in rows),
            "2 rows selected.",
        ]
    )


FORMS = {
    "as written": lambda name, text: text,
    "characters": lambda name, text: aleph(by=str)[name],
    "trimmed, CRLF": lambda name, text: "".join(line.rstrip() + "\r\n" for line in text.splitlines()),
    "delimited, whole keys": lambda name, text: delimited(name, text, True),
    "delimited, keys in parts": lambda name, text: delimited(name, text, False),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_loads_and_comes_back_byte_for_byte(load, tmp_path, form):
    files = aleph()
    assert not load("aleph", files | {name: FORMS[form](name, files[name]) for name in WRITTEN})["problems"]
    assert Claim.objects.values_list("text", "reply", "reply_date").get() == (
        "Номер не получен",
        "Bientôt",
        day("2026-04-10"),
    )
    assert written(tmp_path)[0] == {name: files[name] for name in WRITTEN}


def test_tables_of_many_rows_come_back_byte_for_byte(library, tmp_path):
    files = {name: text.encode() for name, text in aleph_with_history().items()}
    source = tmp_path / "in"
    source.mkdir()
    for name, data in files.items():
        (source / name).write_bytes(data)
    result = build.command_json("import_aleph", source)
    assert not result["problems"]
    counts = {"claims": 4, "order_claims": 3, "routing_lists": 3, "log_entries": 7}
    assert counts.items() <= result["created"].items()
    build.command("export_aleph", tmp_path / "out")
    exported = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    assert exported == {name: files[name] for name in WRITTEN}


def test_extra_trailing_fields_come_back_too(load, tmp_path):
    files = aleph() | {name: aleph()[name].replace("\n", "200001011200000\n") for name in WRITTEN}
    assert not load("aleph", files)["problems"]
    assert written(tmp_path)[0] == {name: files[name] for name in WRITTEN}


def test_the_traps(load):
    load("aleph", aleph())
    one, shelf = Subscription.objects.order_by("pk")
    assert (one.vendor.name, one.vendor.claim_address, one.start_date, one.end_date) == (
        "Kestrel",
        "1 Quay\nHull",
        day("2020-01-01"),
        None,
    )
    assert "from OLD" in one.general_note and holdings_of(shelf) == {"main": "v.6:no.1-12"}
    assert [entry.user_note for entry in due_messages(day("2026-06-15"))] == ["Проверить"]
    assert sorted(LogEntry.objects.values_list("type", flat=True)) == ["00", "52", "L0"]
    assert (Letter.objects.count(), Round.objects.count(), Order.objects.get().price) == (0, 0, 12.5)
    assert [str(member) for member in RoutingList.objects.get().members.all()] == [
        "Bergström",
        "Abara",
    ] and Reader.objects.count() == 2


def test_the_library_goes_straight_on_to_claim_and_check_in(load):
    load("aleph", aleph())
    # No. 3 is expected today, and in Aleph that is already the day of the first claim.
    assert [(claim["issue"], claim["sequence"]) for claim in claim_late_pieces().claims] == [
        ("v.7:no.2", 2),
        ("v.7:no.3", 1),
    ]
    assert claim_late_orders().claims[0]["sequence"] == 2
    check_in([build.piece(Subscription.objects.earliest("pk"), 3).pk])
    assert Round.objects.get().due == day("2026-06-25")


def test_a_second_import_changes_nothing_and_keeps_work_done_here(load, everything):
    load("aleph", aleph())
    claim_late_pieces(), claim_late_orders()
    check_in([build.piece(Subscription.objects.earliest("pk"), 3).pk])
    mark_done([entry.pk for entry in due_messages(day("2026-06-15"))])
    change_subscriptions([Subscription.objects.earliest("pk").pk], {"status": "cancelled", "claim_policy": "never"})
    set_order_status([Order.objects.get().pk], "LC")
    before = everything()
    assert not load("aleph", aleph())["updated"] and everything() == before


def test_an_import_that_was_killed_ends_the_same_when_run_again(load, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(log, "_BATCH", 1)
        patch.setattr(log.Aleph, "progress", lambda self, more=0: more and 1 / 0)
        with pytest.raises(ZeroDivisionError):
            load("aleph", aleph())
    assert LogEntry.objects.count() == 1
    assert load("aleph", aleph())["created"]["log_entries"] == 1
    assert written(tmp_path)[0] == {name: aleph()[name] for name in WRITTEN}


def test_orphans_and_bad_rows_are_named(load):
    files = aleph()
    files["z20.seqaa"] += files["z20.seqaa"].replace("000020", "000990", 1) + "not a row\n"
    files["z71.seqaa"] += z71("C00000077700001202603050000003", "00", "Its subscription is gone")
    files["z68.tsv"] += "1.2E+14\tM\tPO-2\tSV\tKES\n"
    result = load("aleph", files)
    assert sorted((problem["file"], problem["line"]) for problem in result["problems"]) == [
        ("z20.seqaa", 2),
        ("z20.seqaa", 3),
        ("z68.tsv", 3),
    ]
    assert any(warning["line"] == 3 and "kept without it" in warning["message"] for warning in result["warnings"])


def test_a_library_can_bring_its_own_column_names_and_copybook(load):
    files = aleph() | {"columns.toml": '[z70]\nVENDOR_NAME = "FIRM"\n', "z14.tsv": "0000000010000101P2\n"}
    files["z70.tsv"] = files["z70.tsv"].replace("Z70_VENDOR_NAME", "FIRM")
    assert "layout is not known" in load("aleph", files, "--dry-run")["problems"][0]["message"]
    assert not load("aleph", files | {"z14.cpy": "02 Z14-LIST-KEY PICTURE 9(16).\n02 Z14-ID PICTURE X(12)."})[
        "problems"
    ]
    assert (Order.objects.get().vendor.name, str(RoutingList.objects.get().members.get())) == ("Kestrel", "Bergström")


def test_a_schedule_goes_on_from_the_last_item(load):
    load(
        "aleph",
        aleph()
        | {"z08.tsv": "Z08_REC_KEY\tZ08_NO_ISSUE_PER_VOLUME\tZ08_INTERVAL_COUNT\tZ08_INTERVAL_TYPE\n1\t4\t3\tM\n"},
    )
    assert build.labels(Subscription.objects.earliest("pk"), 5)[2:] == [
        "v.7:no.3",
        "v.7:no.4 (2026:Aug.)",
        "v.8:no.1 (2026:Nov.)",
    ]


def test_rows_made_here_get_keys_and_long_text_is_cut_and_reported(load, tmp_path):
    load("aleph", aleph())
    answer_claims([Claim.objects.get().pk], Reply("x" + "港" * 80, day("2026-06-15")))
    add_note(own := build.subscription("Made here"), "A note")
    build.routing_list(own, [])
    claim_late_pieces()
    files, result = written(tmp_path)
    claims = files["z20.seqaa"].splitlines()
    assert {len(line.encode()) for line in claims} == {439} and len(
        {line[:20] for line in claims}
    ) == Claim.objects.count()
    assert "x" + "港" * 66 + " 20260615" in claims[0]
    assert any(line.startswith("00000000100002000002L  20260615") for line in claims)
    assert result["warnings"] == [
        {"file": "z20.seqaa", "line": 1, "message": "VENDOR_REPLY was too long, and was cut."}
    ]
    assert files["z18.seqaa"].splitlines()[1].startswith(f"{900_000_000 + own.title_id}00001010001LMain")
    assert "<<A note>>" in files["z71.seqaa"]


def test_a_zip_is_read_like_its_folder(load):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in aleph().items():
            archive.writestr(f"export/{name.upper()}", text)
    assert load("aleph", buffer.getvalue())["created"]["claims"] == 1


def with_items(*rows, **files):
    own = aleph() | {name.replace("_", "."): text for name, text in files.items()}
    return own | {"z30.tsv": own["z30.tsv"] + "".join(row.replace("|", "\t") + "\n" for row in rows)}


def claimed():
    return [claim["issue"] for claim in claim_late_pieces().claims]


def test_what_is_outside_the_period_held_twice_or_put_off_for_ever_is_not_claimed(load):
    rows = ["000000001000050|0000000010000100001|ISSUE|7|3|20260516|20260615|20260601"]
    rows += ["000000001000060|0000000010000100001|ISSUE|1|1|20191201|20260101|0"]
    rows += ["000000001000070|0000000010000100001|ISSUE|7|4|20260601|99991231|0", "000000001000010|0|ISSUE|9|9|0|0|0"]
    result = load("aleph", with_items(*rows))
    assert [problem["message"] for problem in result["problems"]] == ["An earlier row has the same key."]
    assert claimed() == ["v.7:no.2"]


def test_a_schedule_waits_for_review_where_a_bound_volume_reaches_further(load):
    schedule = "Z08_REC_KEY\tZ08_NO_ISSUE_PER_VOLUME\tZ08_INTERVAL_COUNT\tZ08_INTERVAL_TYPE\n1\t12\t1\tW\n"
    load("aleph", with_items("000000001000050|0000000010000100001|ISSBD|7|4-6|0|0|0", z08_tsv=schedule))
    assert claimed() == ["v.7:no.2", "v.7:no.3"]


def test_our_own_export_adds_nothing_to_the_library_that_made_it(load, tmp_path):
    load("aleph", aleph())
    claim_late_pieces()
    result = load("aleph", aleph() | written(tmp_path)[0])
    assert (result["created"], result["problems"]) == ({}, [])


def test_a_lost_character_is_named_and_wide_digits_are_a_date(load):
    files = aleph()
    files["z13.tsv"] = files["z13.tsv"].encode().replace(b"Mills", b"Mill\xeb")
    files["z16.tsv"] = files["z16.tsv"].replace("20200101", "２０２００１０１")
    result = load("aleph", files)
    assert [one["message"][-9:] for one in result["warnings"] if one["file"] == "z13.tsv"] == ["lines: 3."]
    assert Subscription.objects.get(vendor__name="Kestrel").start_date == build.day("2020-01-01")


def test_a_vendor_that_is_refused_does_not_stop_the_rest(load):
    build.vendor("Our old agent", code="KES")
    Vendor.objects.update(channel="email")  # which is refused with no address
    result = load("aleph", {name: text for name, text in aleph().items() if not name.startswith("z72")})
    assert ["KES" in problem["message"] for problem in result["problems"]] == [True]
    assert Subscription.objects.first().vendor.name == "Our old agent"


def test_a_local_type_under_our_highest_code_gets_a_code_that_fits(load):
    files = aleph()
    files["z71.seqaa"] += z71("C00000077700001202603050000003", max(OWN_TYPES), "Checked", text="Stocktaking")
    load("aleph", files)
    assert LogEntry.objects.get(description="Stocktaking").type == "LH"
