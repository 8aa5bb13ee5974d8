"""Letters that can be sent, the public price sheet, and the reports beside them."""

import base64
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import pytest
from freezegun import freeze_time
from gas_sheets import chosen, forecast, gas_network
from pypdf import PdfReader
from sheets import planned

import office
from browsing import text_of_pdf
from countries import Country
from regledger import InvalidQuestion, UnreadableFile, events
from regledger.law.duties import DUTIES
from support import (
    NET,
    asset,
    decision,
    event,
    free_capital,
    invested,
    noted,
    registered,
    revenue,
    yearly,
)

DETAILS = {
    "company": "Netz GmbH",
    "street": "Ring 5",
    "postcode": "01234",
    "city": "Altdorf",
    "operator_number": "10009999",
    "regulator": "bnetza",
}


def details(**differing):
    return event("operator_details_set", **DETAILS | differing)


def published(status, on, **data):
    return event("price_sheet_published", on=on, year=2026, status=status, **data)


def lacks(text, *parts):
    return [part for part in parts if part not in text]


def test_an_application_is_a_letter_that_asks_for_its_amount(ledger):
    own = {"file_number": "BK8-26/1", "paragraph": "Wir bitten um ein Gespräch."}
    written = event("letter_written", duty="account", year=2025, letter_date="2026-06-03", **own)
    ledger.record([registered(), decision(), revenue(2025, 1_060_000), written])
    draft = text_of_pdf(ledger.document("account", NET, 2025))
    assert not lacks(draft, "ENTWURF", "Firma", "Betriebsnummer", "Regulierungsbehörde")
    ledger.record(details(signatories=["Prokura"]))
    letter = PdfReader(BytesIO(ledger.document("account", NET, 2025))).pages[0].extract_text()
    request = "mit 60.000,00 € zugunsten der Netznutzer zu genehmigen"
    said = "Ring 5", "01234 Altdorf", "10009999", "Beschlusskammer 8", "Strom", "03.06.2026"
    assert not lacks(" ".join(letter.split()), request, *said, *own.values(), "Prokura")
    assert "ENTWURF" not in letter


def test_the_notice_of_customers_goes_to_the_state_and_to_the_federal_regulator(ledger):
    report = event("customers_reported", year=2025, connected_customers=12_345, states=["BY"])
    ledger.record([registered(), details(regulator="BY"), report])
    text = text_of_pdf(ledger.document("customer-notice", NET, 2025))
    assert not lacks(text, "12.345 Kunden", "Bayern", "Bundesnetzagentur")


def test_a_letter_and_its_filing_name_another_amount_that_was_applied_for(ledger, cli, location):
    ledger.record([registered(), decision(trade_tax_multiplier=4), free_capital(4)])
    ledger.record([invested(2025, asset("Kabel 1 kV", 4000, 40))])
    ledger.record(yearly("capital_surcharge_applied", 2026, 70))
    assert noted(ledger.filing("surcharge", NET, 2026), "application for 70")
    assert "is 70" in cli("done", NET, "surcharge_application", 2026, "--db", location).out


def test_a_logo_is_uploaded_and_printed(ledger):
    ledger.record([registered(), decision(), revenue(2025, 1), details()])
    Path("logo.png").write_bytes(base64.b64decode(events.LogoSet.example["image"]))
    ledger.record(ledger.read_file("logo.png", "logo", network=NET))
    assert len(PdfReader(BytesIO(ledger.document("account", NET, 2025))).pages[0].images) == 1
    Path("logo.png").write_text("<svg/>")
    with pytest.raises(UnreadableFile, match="PNG"):
        ledger.read_file("logo.png", "logo", network=NET)


def test_the_printed_amounts_of_an_annex_add_up_to_the_letter_s(shipped):
    def total_of(section):
        added = Decimal(0)
        for line in section.lines:
            value = line.values[-1]
            if line.is_total:
                assert added == value.value, (section.title, line.label)
                last = value.value
            elif value and "rate" not in value.figure:
                added += -value.value if line.label.startswith("less:") else value.value
        return last

    shipped.record(Country(0).events)
    for year in range(2021, 2026):
        for kind in ("account", "surcharge", "cap-notice"):
            found = shipped.filing(kind, "a", year)
            amount = total_of(found.sections[0])
            assert amount == found.headline.values[0].value
            assert f"{abs(amount):,}" in found.paragraphs[0]


def test_long_names_and_300_assets_leave_no_page_empty_and_no_asset_out(ledger):
    company = "Stadtwerke " + "Ober-Unterhausen am See " * 6 + "GmbH & Co. KG"
    assets = [asset(f"Anlage {n:03}", 1000 + n, 40) for n in range(300)]
    ledger.record([registered(), decision(trade_tax_multiplier=4), free_capital(4)])
    ledger.record([details(company=company), invested(2025, *assets)])
    pdf = ledger.document("surcharge", NET, 2026)
    assert not lacks(text_of_pdf(pdf), *(each["group"] for each in assets))
    texts = [page.extract_text() for page in PdfReader(BytesIO(pdf)).pages]
    assert "Mit freundlichen" in texts[0] and min(map(len, texts)) > 2 * len(company)


@pytest.mark.parametrize("sector", ["electricity", "gas"])
class TestAPublishedSheet:
    @pytest.fixture
    def net(self, ledger, sector):
        inputs = planned() if sector == "electricity" else [*gas_network(), forecast(), chosen()]
        early = [each | {"occurred_on": min(each["occurred_on"], "2025-09-01")} for each in inputs]
        ledger.record([*early, details(), published("provisional", "2025-10-14")])
        return ledger

    def test_it_shows_customers_nothing_internal(self, net):
        text = text_of_pdf(net.document("price-sheet", NET, 2026))
        assert not lacks(text, "Netz GmbH", "Gültig ab 01.01.2026", "vorläufig", "brutto")
        internal = ["Verprobung", "Offene Punkte", "Position im Journal", "Zu deckende"]
        assert lacks(text, *internal) == internal
        assert not lacks(text_of_pdf(net.document("charges-report", NET, 2026)), *internal)

    def test_it_never_changes_and_stays_beside_the_final_one(self, net):
        first = net.document("price-sheet", NET, 2026)
        surcharge = yearly("capital_surcharge_approved", 2026, 50_000, on="2025-11-20")
        net.record([surcharge, details(company="Neu AG") | {"occurred_on": "2026-02-01"}])
        assert net.document("price-sheet", NET, 2026) == first
        net.record(published("final", "2025-12-18"))
        assert net.document("price-sheet", NET, 2026, sheet="provisional") == first
        assert "Neu AG" in text_of_pdf(net.document("price-sheet", NET, 2026))
        found = net.price_sheet(NET, 2026)
        assert [each.is_in_force for each in found.publications] == [False, True]
        rows = [line.values for line in found.sections[-1].lines]
        assert all(old.value + change.value == new.value for old, new, change in rows)
        assert any(change.value for _, _, change in rows)

    def test_its_report_has_the_workings_of_its_day(self, net):
        day = net.tariffs(NET, 2026)
        net.record(yearly("quality_element_set", 2026, -40_000, on="2025-11-20"))
        report = net.filing("charges-report", NET, 2026)
        *workings, check = report.sections
        first = next(value for value in workings[0].lines[-1].values if value)
        then = {"position": workings[0].position, "as_of": workings[0].as_of}
        traced = net.explain(NET, first.figure, first.year, of=first.of, **then)
        assert traced.derivation.value == first.value and not check.position
        assert check.lines[-1].values[0].value == day.remainder + 40_000
        assert noted(report, "more than the cap allows")
        notice = net.filing("cap-notice", NET, 2026)
        assert "still provisional" in notice.paragraphs[-1]
        assert [each.title for each in notice.sections if each.is_detail] == [
            each.title for each in report.sections
        ]

    def test_publishing_finishes_the_duty(self, net):
        due = net.deadlines(NET, year=2025).deadlines
        assert [each.done for each in due if each.duty == "price_sheet"] == [True]


def test_publishing_warns_of_prices_above_the_cap(ledger, cli, location):
    # The prices are rounded up to 1,000,480 euros.
    ledger.record(planned(costs=1_000_470))
    done = cli("publish", NET, 2026, "final", "--db", location)
    assert done.status == 0 and "more than the cap allows" in done.err
    assert "Niederspannung" in text_of_pdf(ledger.document("price-sheet", NET, 2026))


def test_every_duty_can_be_marked_as_done(ledger, cli, location):
    networks = {"a": ("electricity", "distribution"), "b": ("electricity", "transmission")}
    marked = set()
    for name, (sector, role) in networks.items():
        ledger.record([registered(name, sector, role), *(decision(n, name) for n in (2, 3, 4))])
        ledger.record(event("investment_measure_approved", name, "2012-06-01", **MEASURE))
        for year in (2015, 2023):
            for due in ledger.deadlines(name, year=year).deadlines:
                if due.duty not in (*marked, "instalment"):
                    asked = due.duty, due.year, "--amount", 1, "--db", location
                    assert cli("done", name, *asked).status == 0
                    after = ledger.deadlines(name, year=year).deadlines
                    assert [d.done for d in after if d.title == due.title] == [True]
                    marked.add(due.duty)
    ledger.record(event("duty_filed", "a", duty="simplified-application", year=2029))
    assert marked | {"simplified_application"} == {duty.name for duty in DUTIES}


MEASURE = {"measure": "Leitung", "first_year": 2014, "last_year": 2018}


class TestThePlan:
    @pytest.fixture
    def net(self, ledger):
        ledger.record([registered(), decision(), details()])
        more = yearly("quality_element_set", 2027, 25_000)
        with freeze_time("2026-12-01", tick=True):
            ledger.scenarios.save(NET, "Qualität", [more])
            yield ledger

    def test_its_document_has_the_scenarios_and_their_sums(self, net):
        text = text_of_pdf(net.document("plan", NET, 2027))
        # The caps of 2027 to 2033 are a million each.
        assert not lacks(text, "2027 bis 2033", "Qualität", "7.000.000,00", "7.025.000,00")
        with pytest.raises(InvalidQuestion, match="Only the plan"):
            net.document("cap-notice", NET, 2027, scenarios=["Qualität"])

    def test_the_workbook_can_show_a_scenario(self, net):
        sheets = office.cells(net.workbook(NET, scenario="Qualität"))
        assert any(1_025_000 in row for row in sheets["Caps"])
        assert "Qualität" in str(sheets["Caps"][:3])
