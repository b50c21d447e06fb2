from actionlog.models import LogEntry
from serials.models import ActionDate, Claim, Issue, Subscription
from serials.services.claims import claim_late_pieces
from tests import build
from tests.build import day
from tests.exchange.files import OLE, OLE_XML


def test_the_three_tables_load_in_either_escaping(load, everything):
    result = load("ole", OLE)
    assert (result["problems"], result["skipped"]) == ([], {"inactive_records": 1, "rows_of_inactive_records": 1})
    one = Subscription.objects.get()
    assert (str(one.title), one.general_note, one.created, one.vendor.name) == (
        "Þjóðlíf",
        'Keep the "map",\nif any',
        day("2019-04-02"),
        "Kestrel",
    )
    assert [(str(piece), piece.state, piece.received_date, piece.note) for piece in build.pieces(one)] == [
        ("no.1 (2026)", "received", None, 'A "good" copy'),
        ("no.2 (2026)", "expected", None, ""),
    ]
    assert ActionDate.objects.values_list("interval", "date").get() == (100, day("2026-10-20"))
    assert Claim.objects.values_list("sequence", "date", "reason").get() == (2, day("2026-04-01"), "damaged")
    assert list(LogEntry.objects.values_list("type", flat=True)) == ["52"]
    loaded = everything()
    load("ole", OLE)
    assert everything() == loaded
    assert claim_late_pieces().claims[0]["sequence"] == 3


def test_the_xml_form(load, staff):
    assert not load("ole", OLE_XML)["problems"]
    one = Subscription.objects.get()
    assert [(str(piece), piece.received_date) for piece in build.pieces(one)] == [("Suppl. pt.3", day("2026-03-14"))]
    assert staff.get(f"/check-in/{one.pk}/?kind=supplement").context["form"]["a"].value() == "3"


def test_orphans_and_blank_statuses_are_reported(load):
    result = load(
        "ole",
        OLE | {"history.csv": OLE["history.csv"] + "4,9,Main,2026,no. 1,Received,,,,\n5,1,Main,2026,no. 3,,,,,\n"},
    )
    assert [(one["file"], one["line"]) for one in result["problems"] + result["warnings"]] == [
        ("history.csv", 5),
        ("history.csv", 6),
    ]
    assert build.pieces(Subscription.objects.get())[-1].state == "received"


def test_a_lost_character_is_named_and_a_quoted_null_is_empty(load):
    history = OLE["history.csv"].replace("Received,,,,\n", 'Received,"\\N",,,\n').replace("copy", "copié").encode()
    result = load("ole", OLE | {"history.csv": history.replace(b"no. 2", b"no. 2\xeb")})
    assert not result["problems"]
    assert [one["message"][-9:] for one in result["warnings"] if "--encoding" in one["message"]] == ["lines: 3."]


def test_bare_values_take_the_records_captions(load):
    types = "SER_RCV_REC_ID,RCV_REC_TYP,ENUM_CAPTN_LVL1,ENUM_CAPTN_LVL2,CHRON_CAPTN_LVL1,CHRON_CAPTN_LVL2\n"
    types += "1,Main,v. :8,no. :9,[year] :2026,[month] :Sept\n"
    history = "SER_RCPT_HIS_REC_ID,SER_RCV_REC_ID,RCV_REC_TYP,ENUM_LVL_1,ENUM_LVL_2,CHRON_LVL_1,CHRON_LVL_2,RCPT_STAT\n"
    history += "1,1,Main,8,6,2026,June,Received\n"
    load("ole", files := OLE | {"types.csv": types, "history.csv": history})
    assert Issue.objects.get().label == "v.8:no.6 (2026:June)"
    Issue.objects.update(label="8:6:2026:June")  # as an earlier release stored it
    load("ole", files)
    assert Issue.objects.get().label == "8:6:2026:June"
