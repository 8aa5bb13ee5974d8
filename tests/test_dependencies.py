"""One use of each dependency. `scripts/test-lowest` runs these with their lowest versions."""

import io
import json
import re
from decimal import Decimal
from pathlib import Path

import pytest
from icalendar import Calendar
from python_calamine import CalamineWorkbook

import office
from benchmarks.comparison import saved, simulated
from regledger import compare_efficiency
from support import NET, decision, registered, revenue

TOWN = "musterstadt-strom"
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)


def test_the_service_answers_and_checks(demo_service):
    assert demo_service.get("/health").json() == {"status": "ok"}
    assert demo_service.get("/v1/verify").json()["intact"]
    assert demo_service.get(f"/v1/networks/{TOWN}/caps?year=2024").json()["years"][0]["cap"]
    assert demo_service.get(f"/v1/networks/{TOWN}/caps?yaer=2024").status_code == 422
    assert demo_service.post("/v1/events?dry_run=true", revenue(2019, 1, TOWN)).json()["recorded"]
    assert "regledger_healthy 1.0" in demo_service.get("/metrics").text


@on_sqlite
def test_the_service_s_files_and_pages(demo_service):
    pdf = demo_service.get(f"/v1/networks/{TOWN}/document/account/2024").content
    assert b"<pdfaid:part>2</pdfaid:part>" in pdf
    book = demo_service.get(f"/v1/networks/{TOWN}/workbook").content
    assert len(CalamineWorkbook.from_filelike(io.BytesIO(book)).sheet_names) > 3
    for year, kind in ((2026, "VEVENT"), (2040, "VTIMEZONE")):
        assert Calendar.from_ical(demo_service.get(f"/v1/deadlines.ics?year={year}").text).walk(
            kind
        )
    assert "/v1/events" in demo_service.get("/openapi.json").json()["paths"]
    assert demo_service.get("/docs/swagger-ui-bundle.js").status_code == 200

    def csrf_of(path):
        return re.search('name="csrf" value="([^"]+)"', demo_service.get(path, None).text)[1]

    form = {"token": demo_service.tokens["admin"], "csrf": csrf_of("/sign-in")}
    assert demo_service.request("POST", "/sign-in", data=form).status_code == 303
    try:
        upload = {"file": ("a.json", json.dumps(revenue(2019, 123_456, TOWN)))}
        page = demo_service.request(
            "POST", "/upload", data={"csrf": csrf_of("/upload")}, files=upload
        )
        assert (page.status_code, "123,456" in page.text) == (200, True)
    finally:
        demo_service.request("POST", "/sign-out", data={"csrf": csrf_of("/upload")})


def test_the_command_records_and_shows(ledger, location, cli):
    ledger.record([registered(), decision(), revenue(2024, 900_000)])
    assert "100,000.00" in cli("account", NET, "--db", location).out
    assert "Aufruf" in cli("caps", "--help", "--language", "de").out
    assert cli("caps", "--language", "de").status == 2


@on_sqlite
@pytest.mark.parametrize("ending", ["xlsx", "xls"])
def test_a_workbook_is_read(ledger, ending):
    ledger.record(registered())
    rows = [
        ["Anlagengruppe", "Anschaffungsjahr", "AK/HK", "Nutzungsdauer"],
        ["Kabel 1 kV", 2020, 1000.5, 40],
    ]
    (file := Path("register.xlsx")).write_bytes(office.workbook(Anlagen=rows))
    if ending == "xls":
        (file,) = office.convert([file], "xls")
    (found,) = ledger.read_file(file, "assets", network=NET).events
    assert Decimal(str(found.content["data"]["assets"][0]["cost"])) == Decimal("1000.5")


def test_operators_are_compared(tmp_path):
    costs, outputs, _ = simulated(40, 2, seed=1)
    columns = saved(file := tmp_path / "operators.csv", costs, outputs)
    assert len(compare_efficiency(file, id="id", **columns).operators) == 40
