"""The table reader, through `record`: files as people really save them."""

import hashlib
import io
import zipfile
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import office
from regledger import InvalidEvents, LimitExceeded, UnreadableFile
from regledger.files import sheets, values
from regledger.files.source import File
from support import NET, cap, decision, registered

CLEAN = """stream,type,occurred_on,year,amount,rate
netz,revenue_reported,2024-12-31,2024,1234567.89,
netz,quality_element_set,2024-01-05,2024,-1500.5,
public,account_rate_published,2025-01-31,2024,,0.0079
"""
GERMAN = """Jahreswerte, Stand Januar;;;;;

NETZ;Ereignis;datum;Jahr;Betrag in €;Satz;Bemerkung
netz;Erzielbare Erlöse gemeldet;31.12.2024;2024;1.234.567,89 €;;"geprüft; ok"
;;;;;
netz;qualitätselement festgelegt;5.1.24;2024;1.500,50-
;Zinssatz des Regulierungskontos veröffentlicht;31.01.2025;2024;;0,79 %
Summe;;;;1.233.067,39
* ohne Gewähr
"""
NATIVE = [
    ["Bericht"],
    [],
    ["", "Network", "Event", "Date", "Year", "Amount [T€]", "Rate"],
    ["", NET, "revenue_reported", date(2024, 12, 31), 2024, 1234.56789],
    ["", NET, "quality_element_set", 45296, "2024", "−1,5005"],
    ["", "public", "account_rate_published", "31.01.2025", 2024.0, "", 0.0079],
]
EXPECTED = [
    (NET, "revenue_reported", date(2024, 12, 31), Decimal("1234567.89")),
    (NET, "quality_element_set", date(2024, 1, 5), Decimal("-1500.5")),
    ("public", "account_rate_published", date(2025, 1, 31), Decimal("0.0079")),
]


def zipped(**members):
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return result.getvalue()


@pytest.fixture
def record(empty):
    empty.record(registered())

    def run(content, **options):
        content = content.encode() if isinstance(content, str) else content
        return empty.record(empty.read_file(File("folder/werte", content), **options))

    return run


def recorded(ledger):
    events = ledger.events(after=1).events
    return [
        (e.stream, e.type, e.occurred_on, Decimal(e.data.get("amount") or e.data["rate"]))
        for e in events
    ]


SAVED = {
    "clean": CLEAN.encode(),
    "tabs in UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "with a sep line": ("sep=|\n" + CLEAN.replace(",", "|")).encode(),
    "German with a mark": GERMAN.encode("utf-8-sig"),
    "German on Windows": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "zip": zipped(werte_csv=GERMAN, liesmich_pdf="x"),
    "xlsx": office.workbook(Werte=NATIVE),
    "xlsx in a zip": zipped(werte_xlsx=office.workbook(Werte=NATIVE)),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_gives_the_same_events_however_it_was_saved(empty, record, how):
    record(SAVED[how])
    assert recorded(empty) == EXPECTED


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_formats(empty, record, suffix):
    Path("werte.xlsx").write_bytes(SAVED["xlsx"])
    record(office.convert(["werte.xlsx"], suffix)[0].read_bytes())
    assert recorded(empty) == EXPECTED


def test_the_source_names_file_digest_and_row_and_what_is_left_out_is_said(empty, record):
    receipt = record(GERMAN)
    digest = hashlib.sha256(GERMAN.encode()).hexdigest()
    assert empty.events(NET).events[-1].source == f"werte, sha256 {digest}, row 6"
    assert receipt.notes == ["Left out as a total: row 8.", "Left out as a remark: row 9."]
    assert (
        "'Notizen' lacks the headings"
        in record(office.workbook(Werte=NATIVE, Notizen=[["x"]])).notes[0]
    )


def revenues(*amounts, heading="Betrag"):
    rows = (f"revenue_reported;1.1.2025;{2020 + n};{amount}" for n, amount in enumerate(amounts))
    return "\n".join([f"Ereignis;Datum;Jahr;{heading}", *rows])


@pytest.mark.parametrize(
    ("neighbour", "options", "meant"),
    [
        ("7,5", {}, "1234"),
        ("7.5", {}, "1.234"),
        ("7", {"decimal": "comma"}, "1234"),
        ("7", {"decimal": "point"}, "1.234"),
    ],
)
def test_a_doubtful_number_is_settled_by_its_column_or_an_option(
    empty, record, neighbour, options, meant
):
    record(revenues("1.234", neighbour), network=NET, **options)
    assert recorded(empty)[0][-1] == Decimal(meant)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            revenues("7", "1.234"),
            "cell D3: data.amount: '1.234' could be 1234 or 1.234; say which with --decimal",
        ),
        (revenues("1.234", "7,5", "7.5"), "cell D2"),
        (revenues("7", heading="Betrag (USD)"), "the heading says 'USD', but an amount in €"),
        (revenues("35,00 €", heading="Betrag (T€)"), "says 'T€', but the cell says '€'"),
        (revenues("5 %"), "the cell says '%', but an amount"),
        (revenues("1,23457E+09"), "rounded by a spreadsheet"),
        (revenues("7") + "\nrevenue_reported,1.1.2025,2024,8", "unknown type"),
        (revenues("12.34.5"), "not a number"),
        (revenues("1,23457E+11"), "rounded by a spreadsheet"),
        (revenues("-5"), "cell D2: data.amount: '-5' is outside the range"),
        (revenues(""), "cell D2: data.amount: is required"),
        (revenues("7;50"), "'50' has no heading"),
        (revenues("7", heading="Betrg"), "did you mean 'betrag'"),
        (revenues("7;8", heading="Betrag;amount"), "appears twice"),
        (revenues("7;8", heading="Betrag;Saldo"), "does not belong to 'revenue_reported'"),
        (revenues("7").replace("1.1.2025", "01/02/2025"), "cell B2: occurred_on"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cell(empty, record, content, words):
    with pytest.raises(InvalidEvents) as refused:
        record(content, network=NET)
    assert words in str(refused.value)
    assert empty.position() == 1


@pytest.mark.parametrize("result", ["#DIV/0!", ""])
def test_a_cell_with_an_error_or_without_its_result_is_not_taken_for_empty(record, result):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet("W")
        sheet.write_row(0, 0, ["type", "occurred_on", "year", "balance", "annuities.2027"])
        sheet.write_row(1, 0, ["account_balance_approved", "2025-01-01", 2024, 5])
        sheet.write_formula(1, 4, "=1/0", None, result)
    with pytest.raises(InvalidEvents, match=r"cell E2.*holds an error"):
        record(content.getvalue(), network=NET)


def far_apart():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (far_apart(), "far apart"),
        (SAVED["xlsx"][:900], "damaged"),
        (zipped(a_csv=CLEAN, b_csv=CLEAN), "holds 2 tables"),
        (CLEAN.replace("netz,q", '"netz,q'), "row 3: a quotation mark"),
        ("Name;Vorname\nA;B", "neither JSON nor a table"),
    ],
    ids=range(5),
)
def test_an_unreadable_file_is_named(record, content, words):
    with pytest.raises(UnreadableFile, match=words):
        record(content)


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS", "MAX_UNPACKED_BYTES"])
def test_a_table_past_a_limit_is_refused(record, monkeypatch, limit):
    monkeypatch.setattr(sheets, limit, 3)
    with pytest.raises(LimitExceeded):
        record(SAVED["xlsx"])


def test_long_work_reports_its_progress():
    seen = []
    sheets.read_sheets(File("long", b"1\n" * 12_000), seen.append)
    assert seen == [5000, 10_000]


@given(
    st.decimals(-(10**11), 10**11, places=2),
    st.sampled_from([".,", ",.", " ,", "'."]),
    st.sampled_from(["-{}", "{}-", "−{} €", "({})", "{}- EUR"]),
)
def test_an_amount_with_cents_is_read_in_every_spelling(amount, marks, negative):
    text = f"{abs(amount):,}".translate(str.maketrans(",.", marks))
    assert values.read_number(negative.format(text) if amount < 0 else text) == amount


def test_the_template_is_read_back(ledger, cli, location):
    assert cli("template", "v.xlsx", "--network", NET).status == 0
    content = Path("v.xlsx").read_bytes()
    for sheet, entries in {
        "Netz": {"Datum": date(2023, 1, 2), "Name": "Süd", "Netzart": "Verteilernetz"},
        "Beschluss": {
            "Datum": date(2023, 12, 1),
            "Verfahren": "Regelverfahren",
            "Ausgangsniveau": 1_000_000,
            "Effizienzwert": 0.9,
            "Produktivitätsfaktor": 0,
            "Nicht beeinflussbare Kosten: Vorgelagerte Netzebenen": 200_000,
            "Kapitalkostenabzug: 2024": "50.000,00",
            "Volatile Kosten: Verlustenergie": 10,
            "Volatile Kosten mit Ist-Abgleich": "Verlustenergie",
        },
    }.items():
        labels = [row[0] for row in office.cells(content)[sheet]]
        content = office.typed_into(
            content, sheet, {f"B{labels.index(k) + 1}": v for k, v in entries.items()}
        )
    row = [
        "Dauerhaft nicht beeinflussbare Kosten gemeldet",
        date(2023, 12, 1),
        2024,
        "Vorgelagerte Netzebenen",
        "",
        "Plan",
        230_000,
    ]
    Path("v.xlsx").write_bytes(
        office.typed_into(
            content,
            "Jahreswerte",
            dict(zip(("A2", "B2", "C2", "D2", "E2", "F2", "G2"), row, strict=True)),
        )
    )
    (saved,) = office.convert(["v.xlsx"], "xlsx")
    assert "965,000.00" in cli("record", saved, "--dry-run", "--db", location).out
    assert [
        cli("record", saved, "--db", location, "--json").json["recorded"] for _ in range(2)
    ] == [3, 0]
    assert cap(ledger, 2024).cap == 230_000 + 750_000 * Decimal("0.98")
    assert "may hold your entries" in cli("template", "v.xlsx").err


@pytest.mark.parametrize(
    ("heading", "cell", "meant"),
    [
        ("Betrag (T EUR)", "35", 35_000),
        ("Betrag [€ Mio.]", "3,5", 3_500_000),
        ("Betrag", "35,00 T€", 35_000),
        ("Betrag¹", "35", 35),
    ],
)
def test_a_unit_in_the_heading_or_the_cell_is_applied(empty, record, heading, cell, meant):
    record(
        "[Entwurf];;;\n" + revenues(cell, heading=heading).replace("1.1.2025", "1. Januar 2025"),
        network=NET,
    )
    assert recorded(empty) == [(NET, "revenue_reported", date(2025, 1, 1), meant)]


def test_a_complete_row_is_no_total_and_an_event_that_does_not_count_is_noted(record):
    table = "Quelle;Ereignis;Datum;Jahr;Betrag\nGesamt 2024;revenue_reported;{};2024;5"
    assert record(table.format("1.6.2025"), network=NET).recorded == 1
    assert "row 2 gives way to event 2" in record(table.format("1.3.2025"), network=NET).notes[0]


@pytest.mark.parametrize(("answer", "left"), [("wrong", 0), ("stays", 500)])
def test_a_year_that_is_changed_in_the_template_is_asked_about(ledger, cli, location, answer, left):
    ledger.record([registered(), decision()])
    cli("template", "v.xlsx", "--network", NET)
    blank = Path("v.xlsx").read_bytes()

    def record(year, *flags):
        row = {"A2": "Qualitätselement festgelegt", "B2": date(2024, 1, 2), "C2": year, "G2": 500}
        Path("v.xlsx").write_bytes(office.typed_into(blank, "Jahreswerte", row))
        return cli("record", "v.xlsx", *flags, "--db", location)

    assert record(2025).status == 0
    assert "Was it wrong, or has it changed?" in " ".join(record(2026).err.split())
    assert record(2026, "--earlier", answer).status == 0
    assert [cap(ledger, year).terms.quality_element for year in (2025, 2026)] == [left, 500]
