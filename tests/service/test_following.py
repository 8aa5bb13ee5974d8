"""The pages on which users follow a procedure, vary a scenario and look back."""

import html
import re
from decimal import Decimal

import pytest
from sheets import planned

from browsing import Form, signed_in, text_of
from regledger import Ledger, clock
from servers import Service
from support import (
    asset,
    cap,
    decision,
    event,
    flat_public_figures,
    free_capital,
    invested,
    keyed,
    registered,
    revenue,
    yearly,
)

pytestmark = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
CABLE = "Kabel 1 kV"
NEXT = clock.today().year + 1


@pytest.fixture(scope="module")
def site(locations, backend, tmp_path_factory):
    """One service for all these tests, each of which works on a network of its own."""
    location = locations(backend)
    with Ledger.init(location, empty=True) as ledger:
        ledger.record([*flat_public_figures(), free_capital(4), free_capital(4, "gas")])
        tokens = {"a": ledger.tokens.create("a", "admin").token}
        with (
            Service(location, tmp_path_factory.mktemp("site"), tokens) as service,
            signed_in(service, "a", "de") as browser,
        ):
            browser.follow_redirects = True
            yield ledger, browser


def send(browser, page, button, entries=None):
    return Form(browser, page, button).send(entries)


def test_a_filing_takes_a_date_and_an_amount_and_its_page_follows_the_procedure(site):
    ledger, browser = site
    ledger.record([*planned(stream="filing"), revenue(2024, 700_000, "filing", "2025-03-01")])
    address = "/networks/filing/duties/account?year=2024"
    typed = {"occurred_on": "2025-12-15", "amount": "360.000"}
    page = send(browser, browser.get(address), "Als abgegeben vermerken", typed)
    assert "Abgegeben am 15.12.2025 mit 360.000,00 €" in text_of(page)

    assert "anderen Betrag berechnet als den abgegebenen" in text_of(page)

    link = re.search(r'href="([^"]*type=hearing_received[^"]*)"', page.text)[1]
    typed = {"data.amount": "330.000", "data.reply_by": "2026-02-01", "occurred_on": "2026-01-10"}
    preview = send(browser, browser.get(html.unescape(link)), "Wirkung anzeigen", typed)
    send(browser, preview, "Bestätigen und erfassen")
    for shown in (address, "/networks/filing/procedures"):
        said = text_of(browser.get(shown))
        assert "2024 angehört 360.000,00 330.000,00 30.000,00" in said
        assert "10.000,00 10.000,00 10.000,00" in said
    assert cap(ledger, 2027, "filing").expected == 1_110_000


def test_rounding_down_is_preselected_and_recorded_with_the_prices(site):
    ledger, browser = site
    ledger.record(planned(stream="prices"))
    page = browser.get("/networks/prices/duties/price-sheet?year=2026")
    preview = send(browser, page, "Endgültig veröffentlichen")
    send(browser, preview, "Bestätigen und erfassen")
    assert str(ledger.price_sheet("prices", 2026).levels[0].below.energy_price) == "1.76"


@pytest.mark.parametrize(
    ("mode", "typed", "result"),
    [
        ("set", "3.000.000", 3_000_000),
        ("add", "+3.000.000", 3_400_000),
        ("percent", "-25", 300_000),
    ],
)
def test_a_scenario_sets_adds_or_changes_by_percent(site, mode, typed, result):
    ledger, browser = site
    plan = invested(NEXT, asset(CABLE, 400_000, 40), basis="planned", stream=mode)
    ledger.record([*planned(stream=mode), plan])
    form = Form(browser, browser.get(f"/networks/{mode}/assumptions?new=1"), "Wirkung anzeigen")
    entries = {
        "name": "Mehr, in €",
        f"{CABLE}: Bedeutung der Zeile": mode,
        f"{CABLE}, {NEXT}": typed,
    }
    preview = form.send(entries)
    assert f"{CABLE}, {NEXT} 400.000 € " + f"{result:,} €".replace(",", ".") in text_of(preview)
    send(browser, preview, "Bestätigen und speichern")
    varied = ledger.plan(mode, scenario="Mehr, in €").plans[1]
    (budgets,) = (each.values for each in varied.assumptions if each.name == "budget")
    assert budgets[NEXT] == budgets[NEXT + 1] == result
    if mode == "set":
        assert "Pluszeichen" in text_of(
            form.send(entries | {"name": "B", f"{CABLE}, {NEXT}": "+3"})
        )
        statement = text_of(browser.get("/networks/set/caps", params={"scenario": "Mehr, in €"}))
        assert "wirkt nur im Plan" in statement and "Diese Werte enthalten" not in statement


def test_a_scenario_adds_to_the_inflation_of_the_years_that_have_one(site):
    ledger, browser = site
    ledger.record(planned(stream="dearer"))
    form = Form(browser, browser.get("/networks/dearer/assumptions?new=1"), "Wirkung anzeigen")
    entries = {
        "name": "Teuer",
        "Inflation: Bedeutung der Zeile": "add",
        "Inflation, Alle Jahre": "1",
    }
    send(browser, form.send(entries), "Bestätigen und speichern")
    usual, varied = (
        next(each.values for each in plan.assumptions if each.name == "inflation")
        for plan in ledger.plan("dearer", scenario="Teuer").plans
    )
    assert usual and varied == {year: rate + Decimal("0.01") for year, rate in usual.items()}


def test_a_scenario_chooses_kanu_and_a_decision(site):
    ledger, browser = site
    old = invested(2020, asset("Polyethylen (PE-HD)", 900_000, 45), stream="gas")
    ledger.record([registered("gas", "gas"), decision(4, "gas", trade_tax_multiplier=0), old])
    page = browser.get("/networks/gas/assumptions?new=1")
    entries = {"name": "2035", f"Ab {NEXT}, Endjahr": "2035", f"Qualitätselement, {NEXT}": "-5.000"}
    send(browser, send(browser, page, "Wirkung anzeigen", entries), "Bestätigen und speichern")
    terms = ledger.plan("gas", scenario="2035").plans[1].years[1].terms
    assert terms.transformation_element > 0 and terms.quality_element == -5000


def test_changes_since_a_filing_hold_the_corrections_and_add_up(site):
    ledger, browser = site
    grant = yearly(
        "cap_adjustment_granted", 2025, 100_000, "back", "2025-02-01", kind="other", label="A"
    )
    ledger.record([*planned(stream="back"), keyed("wrong", grant)])
    ledger.record(event("duty_filed", "back", "2025-03-01", duty="cap-notice", year=2025))
    ledger.record(grant | {"replaces": "wrong", "data": grant["data"] | {"amount": 306_391}})
    since_filing = text_of(browser.get("/networks/back/changes?year=2025"))
    assert "abgegeben am 01.03.2025" in since_filing and "Berichtigung" in since_filing
    assert since_filing.count("1.100.000,00 1.306.391,00 +206.391,00") == 2
    by_day = "/networks/back/changes?year=2025&since=2025-03-01"
    assert "Berichtigungen gelten für beide Tage" in text_of(browser.get(by_day))
    # Nothing was recorded yet on that day, so the rows add up to the whole cap.
    assert "+1.306.391,00" in text_of(browser.get(f"{by_day}&by=known"))
