"""A gas network goes from its decision to a published sheet and a closed account, in the pages."""

import re
from decimal import Decimal

import pytest
from gas_sheets import gas_network

from browsing import Form, signed_in, text_of
from regledger import Ledger
from servers import Service
from support import account, flat_public_figures

CHOICES = {
    "Anteil Ortstransportnetz, 2025": "25",
    "Anteil Arbeit, 2025": "30",
    "Wendepunkt Arbeit, 2025": "6.000.000",
    "Exponent Arbeit, 2025": "1,4",
    "Wendepunkt Leistung, 2025": "3.000",
    "Exponent Leistung, 2025": "1",
    "Kommunalrabatt, 2025": "10",
    "1, Grenzen der Stufen": "10.000",
    "2, Grenzen der Stufen": "50.000",
    # A row that is left empty does no harm.
    "4, Grenzen der Stufen": "1.500.000",
    "1, Grenzen der Arbeitszonen": "2.000.000",
    "2, Grenzen der Arbeitszonen": "10.000.000",
    "1, Grenzen der Leistungszonen": "1.000",
    "2, Grenzen der Leistungszonen": "5.000",
}


@pytest.fixture(scope="module")
def site(locations, tmp_path_factory):
    location = locations("sqlite")
    with Ledger.init(location, empty=True) as ledger:
        ledger.record(flat_public_figures())
        tokens = {"admin": ledger.tokens.create("admin", "admin").token}
        with (
            Service(location, tmp_path_factory.mktemp("gas"), tokens) as service,
            signed_in(service, "admin", "de") as browser,
        ):
            browser.follow_redirects = True
            yield ledger, browser


def groups(block):
    """Returns the worked example's customers, as typed into the empty rows of a page's nth grid."""
    rows = [("Haushalte", "SLP", "400", "8.000.000"), ("Stadt", "SLP", "10", "2.000.000")]
    rows.append(("Werk", "RLM", "1", "4.000.000", "1.500"))
    typed = {f"g{block}-new1-4": "true"}
    for number, (label, *cells) in enumerate(rows):
        typed[f"g{block}-new{number}-label"] = label
        typed |= {f"g{block}-new{number}-{column}": cell for column, cell in enumerate(cells)}
    return typed


def save(browser, page, button, entries=None):
    preview = Form(browser, page, button).send(entries)
    Form(browser, preview, "Bestätigen und erfassen").send()
    return text_of(preview)


def test_from_the_decision_to_the_closed_account(site):
    ledger, browser = site
    ledger.record(gas_network(200_000, "own"))
    address = "/networks/own/duties/price-sheet?year=2025"
    preview = save(browser, browser.get(address), "Wirkung anzeigen", groups(2) | CHOICES)
    assert "Verprobungsdifferenz -18,32" in preview
    page = browser.get(address)
    assert "bis 50.000 kWh 42,00 3,50 1,6641" in text_of(page) and "<polyline" in page.text
    assert [word for word in ("2.500 h", "StromNEV", "Rundung") if word in text_of(page)] == []
    save(browser, page, "Endgültig veröffentlichen")
    save(
        browser,
        browser.get("/networks/own/duties/account?year=2025"),
        "Wirkung anzeigen",
        groups(4),
    )
    assert account(ledger, 2025, "own").difference == Decimal("18.32")
    assert 'value="6.000.000"' in browser.get(address.replace("2025", "2026")).text


def test_a_printed_sheet_is_typed_into_a_grid_or_a_form(site):
    ledger, browser = site
    ledger.record(gas_network(stream="typed"))
    page = browser.get("/networks/typed/duties/price-sheet?year=2025")
    row = re.search(r'name="(g9-\w+)-2"', page.text)[1]
    save(browser, page, "Wirkung anzeigen", {f"{row}-2": "4", f"{row}-3": "1,0927"})
    assert ledger.price_sheet("typed", 2025).steps[0].base_price == 48

    items = browser.get("/record?stream=typed&type=non_controllable_cost_reported").text
    assert "upstream_network" in items and "avoided_charges" not in items
    page = browser.get("/record?stream=typed&type=price_sheet_published&year=2026")
    assert "data.levels" not in page.text
    typed = {"data.status": "provisional"}
    for name in ("energy_function", "capacity_function"):
        typed |= {f"data.{name}.0.{letter}": "1,5" for letter in "abcd"}
    save(browser, page, "Wirkung anzeigen", typed)
    assert ledger.price_sheet("typed", 2026).energy_function.c == Decimal("1.5")
