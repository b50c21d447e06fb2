"""Invented files in each format."""

from pymarc import Field, Indicators, Leader, Record, Subfield

SUBSCRIPTIONS = """title,issn,vendor,vendor_email,branch,copy,frequency,pattern,issues_per_volume,last_volume,last_number,last_date,end_date,delay_days,claim_after_days,urgent_note
Estuary Science,1234-5679,Kestrel,claims@kestrel.example,Main,1,monthly,,12,10,3,2026-03-01,,10,30,
Estuary Science,1234-5679,Kestrel,,Annexe,2,Monthly,,12,10,1,2026-01-01,,10,30,Ring the annexe
Écho des vergers,,Ponant,,Main,,,$av.$bno.$u11$vr$i(year)$j(month)$wm$x01$ycm07/08,,4,6,2026-06-01,2026-10-31,,,
=Moth Notes,,,,,,,,,,,,,,,
"""

INVOICE = (
    "UNB+UNOC:3+KES:92+LIB:91+260601:0900+5'UNH+1+INVOIC:D:96A:UN'BGM+380+K-1'DTM+137:20260601:102'NAD+SU+++Kestrel'"
    "CUX+2:EUR:4'LIN+1'PIA+5+X1:SA+1234-5679:IS'IMD+L+050+:::Estuary Sci:ence'MOA+203:100,5'RFF+LI'RFF+SNA:K0001'"
    "LIN+2'MOA+203:20'RFF+ON:UNKNOWN'UNS+S'MOA+79:120.5'MOA+9:125'UNT+18+1'UNZ+1+5'"
)


def reply(*lines):
    body = ["BGM+23S::28+R1", "DTM+137:20260614:102", *(part for line in lines for part in ("LIN+1", *line)), "UNS+S"]
    return "'".join(
        ["UNB+UNOC:3+KES:92+LIB:91+260614:0900+6", "UNH+1+ORDRSP", *body, f"UNT+{len(body) + 2}+1", "UNZ+1+6'"]
    )


def marc(kind, *fields):
    record = Record(force_utf8=True)
    record.leader = Leader(f"00000n{kind} a2200000   4500")
    for text in fields:
        tag, rest = text[:3], text[4:]
        subfields = [Subfield(part[0], part[1:]) for part in rest[2:].split("$")[1:]]
        record.add_field(Field(tag, data=rest) if tag < "010" else Field(tag, Indicators(*rest[:2]), subfields))
    return record


BIB = marc(
    "as",
    "001 b1",
    "022   $a1234-5679",
    "110 2 $aEstuary Trust.",
    "245 00$aÉtudes.$nPart B,$pMaterials /$cby all.",
    "264  1$aHull :$bLantern Press,",
)
HOLDINGS = marc(
    "y ", "001 h1", "004 b1", "008 2601014u", "852   $bMain$cHall$hPER 1",
    "853 20$81$av.$bno.$u12$vr$i(year)$j(month)$wm$x01", "863 40$81.1$a1-9$i2017-2025",
    "863 41$81.2$a10$b1$i2026$j01$p3100", "863 44$81.3$a10$b2$i2026$j02", "863 41$81.4$a10$b3$i2026$j03",
    "855   $82$av.", "865 41$82.1$a9", "863 41$89.1$aSPR 58A", "866 40$80$aOld series",
)  # fmt: skip


def fixed(*fields, by=str.encode):
    """Each field is its text, or its text and its width."""
    padded = (
        text + " " * (width - len(by(text))) for text, width in ((f, 0) if isinstance(f, str) else f for f in fields)
    )
    return "".join(padded) + "\n"


def z71(key, code, data, flag="Y", action="00000000", text="General", by=str.encode):
    return fixed(
        key,
        ("", 35),
        "0" * 15,
        ("ADA", 10),
        "2026030508443648",
        action,
        code,
        "L",
        (text, 200),
        (data, 2000),
        flag,
        by=by,
    )


def aleph(by=str.encode):
    def tabs(*rows):
        return "".join(row.replace("|", "\t") + "\n" for row in rows)

    claim = (("Номер не получен", 200), ("Bientôt", 200), "20260410")
    return {
        "z13.tsv": tabs(
            "Z13_REC_KEY|Z13_TITLE|Z13_ISBN_ISSN",
            "000000091|Вестник|1234-5679",
            "000000092|Tidal Mills|",
            "000000093|A book|",
        ),
        "z103.tsv": tabs(
            "Z103_REC_KEY|Z103_REC_KEY_1|Z103_LKR_TYPE",
            "LIB5000000000101|LIB01000000091|ADM",
            "LIB5000000000201|LIB01000000092|ADM",
        ),
        "z70.tsv": tabs("Z70_REC_KEY|Z70_VENDOR_NAME", "KES|Kestrel"),
        "z72.tsv": tabs(
            "Z72_REC_KEY|Z72_VENDOR_ADDRESS|Z72_VENDOR_EM",
            f"{'KES':20}2|Kestrel    1 Quay    Hull|claims@kestrel.example",
        ),
        "z68.tsv": tabs(
            "Z68_REC_KEY|Z68_ORDER_TYPE|Z68_ORDER_NUMBER|Z68_ORDER_STATUS|Z68_VENDOR_CODE|Z68_EDA|Z68_E_PRICE",
            "200001|M|PO-1|SV |KES|20260501|00000000001250",
        ),
        "z16.tsv": tabs(
            "Z16_REC_KEY|Z16_SUB_LIBRARY|Z16_COPY_FROM_DATE|Z16_COPY_TO_DATE|Z16_VENDOR_CODE|Z16_DELAY",
            "00000000100001001|MAIN|20200101|20251231|OLD|10",
            "00000000100001002|MAIN|20260101|20991231|KES|30",
        ),
        "z30.tsv": tabs(
            "Z30_REC_KEY|Z30_REC_KEY_2|Z30_MATERIAL|Z30_ENUMERATION_A|Z30_ENUMERATION_B|Z30_ISSUE_DATE|Z30_EXPECTED_ARRIVAL_DATE|Z30_ARRIVAL_DATE",
            "000000001000010|0000000010000100001|ISSUE|7|1|20260201|20260303|20260210",
            "000000001000020|0000000010000100001|ISSUE|7|2|20260301|20260331|0",
            "000000001000030|0000000010000100001|ISSUE|7|3|20260516|20260615|0",
            "000000001000040|0000000000000000000|ISSBD|6|1-12|0|0|0",
            "000000003000010|0000000000000000000|BOOK|||0|0|0",
        ),
        "z303.tsv": tabs("Z303_REC_KEY|Z303_NAME", "P1|Abara", "P2|Bergström", "P3|Not routed"),
        "z14.tsv": tabs("Z14_LIST_KEY|Z14_ID|Z14_ORDER", "0000000010000101|P1|2", "0000000010000101|P2|1"),
        "z20.seqaa": fixed("00000000100002000001L  20260401", *claim, by=by),
        "z501.seqaa": fixed("0000000020000100001L  20260401", *claim, "2026040207", by=by),
        "z18.seqaa": fixed("00000000100001010001L", ("P1", 12), ("", 50), "AC05Y", ("אזל במלאי", 200), by=by),
        "z71.seqaa": z71("C00000000100001202603050000001", "00", "Seen.<<Проверить>>", "N", "20260601", by=by)
        + z71("O00000000200001202603050000002", "40", "Ours", text="A local type"),
    }


def aleph_with_history():
    """The tables of `aleph`, with more kinds of row in the four that are written back."""
    no_date = "00000000"
    unanswered = (("Again & <soon>, 100%", 200), ("", 200), no_date)
    full_width = (("é" * 100, 200), ("  indented", 200), "20260512")
    more = {
        "z20.seqaa": [
            fixed("00000000100002000002L  20260501", *full_width),
            fixed("00000000100002000003LXX20260601", *unanswered),
            fixed("00000000100001000001L  20260205", ("", 400), no_date),
        ],
        "z501.seqaa": [
            fixed("0000000020000100002L  20260501", *full_width, "20260502", "00"),
            fixed("0000000020000100003L  20260601", *unanswered, no_date, "  "),
        ],
        "z18.seqaa": [
            fixed("00000000100001020002L", ("MAIN", 12), ("", 50), "NA00N", ("Led by a branch", 200)),
            fixed("00000000100001030000L", ("P2", 12), ("Fund-7", 50), "AC14Y", ("", 200)),
        ],
        "z71.seqaa": [
            z71("C00000000100001202603050000003", "00", "", "N"),
            z71("C00000000100001202603050000004", "00", "<<港>>", action="20260401"),
            z71("O00000000200001202603050000005", "00", "x" * 2000),
            z71("C00000077700001202603050000006", "00", "Its subscription is gone"),
            fixed(
                "I" + "0" * 29,
                ("KES", 20),
                ("K-1", 15),
                "202603050000007",
                ("ADA", 10),
                "2026030523595999",
                no_date,
                "00L",
                ("General", 200),
                ("About an invoice", 2000),
                "Y",
            ),
        ],
    }
    files = aleph()
    files["z77.tsv"] = "Z77_VENDOR_CODE\tZ77_INVOICE_NUMBER\tZ77_I_TOTAL_AMOUNT\nKES\tK-1\t1250\n"
    for name, rows in more.items():
        files[name] += "".join(rows)
    return files


OLE = {
    "ole_ser_rcv_rec.csv": '"SER_RCV_REC_ID","BIB_ID","CLAIM","GEN_RCV_NOTE","VENDOR","VENDOR_NAME","SR_TITLE","SUBSCR_STAT","CREATE_DATE","ACTIVE",\n'
    '"1","wbm-7","Y","Keep the \\"map\\",\\\nif any","10-0","Kestrel","Þjóðlíf","4","2019-04-02 10:15:00","Y"\n'
    '"2","wbm-8","N",\\N,\\N,\\N,"Gone","4",\\N,"N"\n',
    "types.csv": 'SER_RCV_REC_ID,RCV_REC_TYP,ACTN_DATE,ACTN_INTRVL,CHRON_CAPTN_LVL1,ENUM_CAPTN_LVL1\n1,Main,10/20/2026,100,[year] :2026,"no. :2"\n',
    "history.csv": "SER_RCPT_HIS_REC_ID,SER_RCV_REC_ID,RCV_REC_TYP,CHRON_LVL_1,ENUM_LVL_1,RCPT_STAT,CLAIM_COUNT,CLAIM_DATE,CLAIM_TYPE,SER_RCPT_NOTE\n"
    '1,1,Main,2026,no. 1,Received,,,,"A ""good"" copy"\n2,1,Main,2026,no. 2,Claimed,2,2026-04-01,2,\n3,2,Main,2026,no. 1,Received,,,,\n',
}
OLE_XML = """<serialReceivingRecord><serialReceivingDocuments><serialReceivingDocument>
<bibId>wbm-7</bibId><instanceId>who-1</instanceId><title>Þjóðlíf</title><claim>true</claim>
<serialReceivingTypes><serialReceivingType><receivingRecordType>Supplement</receivingRecordType>
<enumerationCaptionLevel1>pt. :3</enumerationCaptionLevel1></serialReceivingType></serialReceivingTypes>
<serialReceivingRecordHistories><serialReceivingRecordHistory><receivingRecordType>Supplementary</receivingRecordType>
<enumerationCaptionLevel1>pt. 3</enumerationCaptionLevel1><receiptStatus>Received</receiptStatus>
<receiptDate>2026-03-14 18:40:00.0 UTC</receiptDate></serialReceivingRecordHistory></serialReceivingRecordHistories>
</serialReceivingDocument></serialReceivingDocuments></serialReceivingRecord>"""
