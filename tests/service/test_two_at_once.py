"""Forms keep what was typed, and what a colleague saves meanwhile. Links lead to the right cell."""

import html
import re
from decimal import Decimal

import pytest
from gas_sheets import gas_network
from playwright.sync_api import expect

from browsing import Form, chromium, signed_in, text_of
from regledger import Ledger
from servers import Service
from support import decision, event, flat_public_figures, keyed, registered, revenue

SHOW, CONFIRM = "Wirkung anzeigen", "Bestätigen und erfassen"


@pytest.fixture(scope="module")
def service(locations, tmp_path_factory):
    location = locations("sqlite")
    with Ledger.init(location, empty=True) as ledger:
        ledger.record(flat_public_figures())
        tokens = {"a": ledger.tokens.create("a", "admin").token}
        with Service(location, tmp_path_factory.mktemp("site"), tokens) as running:
            running.ledger = ledger
            yield running


@pytest.fixture(scope="module")
def browser(service):
    with signed_in(service, "a", "de") as signed:
        signed.follow_redirects = True
        yield signed


def save(browser, form, entries):
    return Form(browser, form.send(entries), CONFIRM).send()


def latest(ledger, stream, event_type):
    return ledger.events(stream, type=event_type).events[-1].data


def test_two_people_fill_in_the_operators_details(service, browser):
    service.ledger.record([registered("d"), event("operator_details_set", "d", company="Netz")])
    address = "/record?stream=d&type=operator_details_set"
    first, second, third = (Form(browser, browser.get(address), SHOW) for _ in range(3))
    save(browser, first, {"data.street": "Weg 1"})
    save(browser, second, {"data.postcode": "12345"})
    details = latest(service.ledger, "d", "operator_details_set")
    assert (details["street"], details["postcode"]) == ("Weg 1", "12345")
    conflict = third.send({"data.street": "Weg 2"})
    assert "inzwischen „Weg 1“" in text_of(conflict) and 'value="Weg 2"' in conflict.text
    save(browser, Form(browser, conflict, SHOW), {})
    assert latest(service.ledger, "d", "operator_details_set") == details | {"street": "Weg 2"}


def test_a_change_of_sector_keeps_a_colleagues_new_name(service, browser):
    service.ledger.record(registered("s"))
    first, second = (Form(browser, browser.get("/networks/s/settings"), SHOW) for _ in range(2))
    save(browser, first, {"name": "Neu"})
    save(browser, second, {"sector": "gas"})
    network = service.ledger.network("s")
    assert (network.name, network.sector) == ("Neu", "gas")


def test_a_correction_shows_the_one_that_came_first(service, browser):
    service.ledger.record([registered("c"), keyed("r", revenue(2024, 100, "c"))])
    form = Form(browser, browser.get("/record?stream=c&of=r"), SHOW)
    service.ledger.record(revenue(2024, 333, "c") | {"replaces": "r"})
    conflict = form.send({"data.amount": "222"})
    assert "inzwischen „333“" in text_of(conflict)
    question = Form(browser, conflict, SHOW).send()
    save(browser, Form(browser, question, "Es war falsch"), {})
    standing = service.ledger.events("c", type="revenue_reported").events
    assert [each.data["amount"] for each in standing if not each.retracted_by] == ["222"]


def test_a_mistyped_amount_of_a_filing_keeps_the_form(service, browser):
    service.ledger.record([registered("f"), decision(4, "f"), revenue(2025, 900_000, "f")])
    button = "Als abgegeben vermerken"
    form = Form(browser, browser.get("/networks/f/duties/account?year=2025"), button)
    refused = form.send({"amount": "12.3x", "reference": "AZ 7"})
    assert refused.status_code == 422 and 'value="12.3x"' in refused.text
    Form(browser, refused, button).send({"amount": "123"})
    assert latest(service.ledger, "f", "duty_filed")["reference"] == "AZ 7"


def test_a_filing_on_a_day_before_its_inputs_asks_for_the_amount(service, browser):
    reported = revenue(2025, 900_000, "e", "2026-09-01")
    service.ledger.record([registered("e"), decision(4, "e"), reported])
    page = browser.get("/networks/e/duties/account?year=2025")
    refused = Form(browser, page, "Als abgegeben vermerken").send({"occurred_on": "2026-06-29"})
    assert refused.status_code == 422 and "keinen Betrag" in text_of(refused)


def test_a_year_is_closed_again_with_what_is_known_by_then(service, browser):
    service.ledger.record([registered("y"), decision(4, "y"), revenue(2024, 1_090_000, "y")])
    address = "/record?stream=y&type=year_closed&year=2025"
    save(browser, Form(browser, browser.get(address), SHOW), {})
    service.ledger.record(revenue(2025, 1_030_000, "y"))
    save(browser, Form(browser, browser.get(address), SHOW), {})
    closings = service.ledger.events("y", type="year_closed").events
    assert [Decimal(each.data["provision"]) for each in closings] == [90_000, 120_000]
    assert browser.get(f"/record?stream=y&of={closings[0].key}").status_code == 200


def test_the_note_on_old_balances_leads_to_the_oldest(service, browser):
    service.ledger.record([registered("b"), decision(4, "b"), revenue(2024, 900_000, "b")])
    page = browser.get("/networks/b/duties/cap-notice?year=2024").text
    link = re.search(r'Kontojahren ohne Saldo[^<]*?(20..)[^<]*<a href="([^"]*)"', page)
    grid = browser.get(html.unescape(link[2])).text
    assert f"Genehmigter Saldo zum 31. Dezember, {link[1]}" in grid


def test_pages_and_downloads_name_a_network_with_its_sector(service, browser):
    service.ledger.record(
        event("network_registered", "am-see", name="Am See", sector="gas", role="distribution")
    )
    assert "Am See (Gas) hat keinen Beschluss" in text_of(browser.get("/networks/am-see/caps"))
    download = browser.get("/networks/am-see/history?format=csv")
    assert "am-see-gas-events.csv" in download.headers["content-disposition"]


def test_in_chromium_a_block_with_names_and_choices_is_pasted_into_new_rows(service):
    service.ledger.record(gas_network(200_000, "p"))
    paste = """(input, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
    }"""
    with chromium(service, "de-DE") as page:
        page.goto("/sign-in")
        page.locator("[name=token]").fill(service.tokens["a"])
        page.keyboard.press("Enter")
        page.wait_for_url("**/")
        page.goto("/networks/p/duties/price-sheet?year=2025")
        start = page.locator("#g2-new0-label")
        start.evaluate(paste, "Haushalte\tUnbekannt\t400")
        expect(start).to_have_value("")
        start.evaluate(paste, "Haushalte\tSLP\t400\t8.000.000\t\r\nWerk\tRLM\t1\t4.000\t1.500\r\n")
        pasted = [page.input_value(f"#g2-new1-{cell}") for cell in ("label", 0, 1, 2, 3)]
        assert pasted == ["Werk", "RLM", "1", "4.000", "1.500"]
        page.locator("#g2-new0-3").evaluate(paste, "\tja")
        expect(page.locator("#g2-new0-4")).to_be_checked()

        page.on("dialog", lambda dialog: dialog.accept())
        page.goto("/record?stream=tso-pool&type=congestion_costs_reported")
        page.locator("[name='data.items.0.value']").evaluate(paste, "120\n340")
        expect(page.locator("[name='data.items.1.value']")).to_have_value("340")
        single = page.locator("[name='data.amount']")
        single.evaluate(paste, "120\n340")
        assert "„340“" in single.evaluate("each => each.validationMessage")
