"""What takes time: another person's entry, a sign-in that expires, and the turn of the year."""

import re
from decimal import Decimal

import pytest
from books import blank_form
from freezegun import freeze_time
from sheets import planned

from browsing import Form, chromium, signed_in, text_of
from regledger import Ledger
from servers import Service
from support import (
    NET,
    approved,
    cap,
    cost,
    event,
    flat_public_figures,
    keyed,
    revenue,
    sql,
    yearly,
)

SHOW, CONFIRM = "Wirkung anzeigen", "Bestätigen und erfassen"
GRID = f"/networks/{NET}/enter/years?year=2025"
REVENUE = "Erzielbare Erlöse, 2025"


@pytest.fixture(scope="module")
def office(locations, backend, tmp_path_factory):
    """A network whose prices of 2026 can be worked out, with its service."""
    location = locations(backend)
    with Ledger.init(location, empty=True) as ledger:
        ledger.record([*flat_public_figures(), *planned()])
        tokens = {"anna": ledger.tokens.create("anna", "admin").token}
        with Service(location, tmp_path_factory.mktemp("office"), tokens) as service:
            yield ledger, service


@pytest.fixture
def anna(office):
    with signed_in(office[1], "anna", "de") as browser:
        yield browser


def send(browser, page, button, entries=None):
    return Form(browser, page, button).send(entries)


def latest(ledger, event_type, year):
    found = ledger.events(NET, type=event_type).events
    return next(e for e in found if e.data["year"] == year and not e.retracted_by)


def test_another_entry_in_between_loses_nothing(office, anna):
    ledger, page = office[0], anna.get(GRID)
    ledger.record(yearly("quality_element_set", 2027, 1))
    preview = send(anna, page, SHOW, {REVENUE: "990.000"})
    ledger.record(yearly("quality_element_set", 2028, 1))
    overtaken = send(anna, preview, CONFIRM)
    assert overtaken.status_code == 409
    send(anna, send(anna, overtaken, "Ihre Wirkung neu anzeigen"), CONFIRM)
    assert latest(ledger, "revenue_reported", 2025).data["amount"] == "990000"


def test_the_same_cell_shows_both_values(office, anna):
    ledger, page = office[0], anna.get(GRID)
    ledger.record(revenue(2024, 111_111) | {"source": "Abrechnung"})
    both = send(anna, page, SHOW, {"Erzielbare Erlöse, 2024": "222.222"})
    assert re.search("auf „111.111“ geändert.*Ihr „222.222“", both.text)
    send(anna, send(anna, send(anna, both, SHOW), "Es war falsch"), CONFIRM)
    corrected = latest(ledger, "revenue_reported", 2024)
    assert (corrected.data["amount"], corrected.source) == ("222222", "Abrechnung")


def test_each_decision_needs_its_own_date(office, anna):
    ledger, day = office[0], "Datum des Beschlusses, 2024"
    ledger.record(approved(2024, 0, on="2026-06-01"))
    refused = send(anna, anna.get(GRID), SHOW, {"Qualitätselement, 2024": "120.000"})
    assert "Geben Sie das Datum des Beschlusses an" in refused.text
    assert "wirklich erst" in send(anna, refused, SHOW, {"occurred_on": "2026-07-01"}).text
    name = re.search(rf'name="([^"]*)"[^>]*aria-label="{day}"', refused.text)[1]
    preview = send(anna, refused, SHOW, {name: "2023-11-20"})
    assert "wirklich erst" not in preview.text
    send(anna, preview, CONFIRM)
    assert str(latest(ledger, "quality_element_set", 2024).occurred_on) == "2023-11-20"


def test_a_forgotten_printed_cap_completes_the_decision(office, anna):
    page = anna.get(f"/networks/{NET}/enter/decision?period=4")
    label = re.search(r'aria-label="([^"]*rlösobergrenze[^"]*2028)"', page.text)[1]
    send(anna, send(anna, page, SHOW, {label: "1.000.000"}), CONFIRM)
    first, second = office[0].events(NET, type="cap_determined").events
    assert (second.replaces, second.occurred_on) == (first.key, first.occurred_on)


def test_a_box_that_stays_empty_is_no_change(office, anna):
    page = anna.get(f"/networks/{NET}/enter/decision?period=4")
    assert 'type="checkbox"' in page.text
    assert "keine Zelle geändert" in send(anna, page, SHOW).text


def test_a_correction_beside_a_new_entry_keeps_its_day_and_source(office, anna):
    ledger = office[0]
    ledger.record(revenue(2022, 900_000, on="2023-03-01") | {"source": "Abrechnung 2022"})
    typed = {"Erzielbare Erlöse, 2022": "910.000", "Erzielbare Erlöse, 2021": "920.000"}
    page = anna.get(f"/networks/{NET}/enter/years?year=2022")
    question = send(anna, page, SHOW, typed | {"occurred_on": "2022-03-01", "source": "Neu"})
    send(anna, send(anna, question, "Es war falsch"), CONFIRM)
    old, new = (latest(ledger, "revenue_reported", year) for year in (2022, 2021))
    assert old.data["amount"] == "910000"
    assert (str(old.occurred_on), old.source) == ("2023-03-01", "Abrechnung 2022")
    assert (str(new.occurred_on), new.source) == ("2022-03-01", "Neu")


def test_a_cell_keeps_its_name_when_the_grid_gains_a_row(office, anna):
    def names():
        return dict(re.findall(r'name="([^"]*)"[^>]*aria-label="([^"]*)"', anna.get(GRID).text))

    before = names()
    office[0].record(cost(2025, "concession_fees", "actual", 5))
    after = names()
    assert len(after) > len(before)
    assert before.items() <= after.items()


def test_a_form_from_an_earlier_sign_in_can_be_sent_again(office, anna):
    refused = send(anna, anna.get(GRID), SHOW, {"csrf": "earlier"})
    assert refused.status_code == 403
    assert '<a href="/resume">' in refused.text


def test_two_people_edit_one_scenario(office, anna):
    scenarios = office[0].scenarios
    scenarios.save(NET, "Bonus", yearly("quality_element_set", 2030, 5))
    page = anna.get(f"/networks/{NET}/assumptions?of=Bonus")
    label = re.search(r'aria-label="(Inflation[^"]*2029)"', page.text)[1]
    scenarios.save(NET, "Bonus", yearly("quality_element_set", 2030, 7))
    preview = send(anna, page, SHOW, {label: "3"})
    scenarios.save(NET, "Bonus", yearly("quality_element_set", 2030, 9))
    again = send(anna, send(anna, preview, "Bestätigen und speichern"), "Ihre Wirkung neu anzeigen")
    send(anna, again, "Bestätigen und speichern")
    theirs, hers = scenarios.get(NET, "Bonus").events
    assert (theirs["data"]["amount"], hers["type"]) == ("9", "plan_assumption_set")


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (revenue(2026, 0), "the revenue is 0"),
        (yearly("capital_surcharge_approved", 2027, 500_000), "that were applied for"),
        (
            event(
                "sales_forecast_reported",
                year=2027,
                levels={"MS": {"peak": 10_000, "above_load": 8000, "above_energy": 65_000}},
            ),
            "Check the unit",
        ),
    ],
)
def test_a_likely_slip_is_warned_of(office, entry, words):
    applied = yearly("capital_surcharge_applied", 2027, 50_000)
    assert words in str(office[0].preview([applied, entry]).warnings)


def test_a_note_links_to_its_field_and_a_price_input_shows_its_prices(office, anna):
    page = anna.get(f"/networks/{NET}/duties/price-sheet?year=2026")
    (target, *_) = re.findall(r'<a href="#([^"]*)">Eintragen</a>', page.text)
    assert re.search(rf'id="{target}" aria-label="[^"]*2026"', page.text)
    label = re.search(r'aria-label="(NS: [^"]*öchstlast, 2026)"', page.text)[1]
    question = send(anna, page, SHOW, {label: "9.000"})
    assert "Wirkung auf die Preise" in send(anna, question, "Es war falsch").text


def test_what_was_typed_outlasts_the_sign_in(office):
    ledger, service = office

    def sign_in():
        page.fill("[name=token]", service.tokens["anna"])
        page.keyboard.press("Enter")

    with chromium(service, "de-DE") as page:
        page.goto(GRID)
        sign_in()
        page.get_by_label("Erzielbare Erlöse, 2023", exact=True).fill("987.654")
        sql(service.location, "DELETE FROM sign_ins")
        page.get_by_role("button", name=SHOW).click()
        assert "nichts gespeichert" in page.get_by_role("alert").inner_text()
        sign_in()
        page.get_by_role("button", name="Meine Eingaben erneut senden").click()
        with page.expect_navigation():
            page.get_by_role("button", name=CONFIRM).click()
    assert latest(ledger, "revenue_reported", 2023).data["amount"] == "987654"


def test_a_price_sheet_from_october_to_january_with_a_page_left_open(location, tmp_path):
    """Each service runs on another day. The browser keeps its page and its cookie across them."""
    address = f"/networks/{NET}/duties/price-sheet?year=2026"

    def on(moment):
        return Service(location, tmp_path, tokens, clock=moment)

    with freeze_time("2025-10-14"), Ledger.init(location, empty=True) as ledger:
        inputs = [*flat_public_figures(), *planned()]
        ledger.record([each | {"occurred_on": "2025-01-01"} for each in inputs])
        tokens = {"anna": ledger.tokens.create("anna", "admin").token}
    with on("2025-10-15 09:00") as service, signed_in(service, "anna", "de") as anna:
        send(anna, send(anna, anna.get(address), "Vorläufig veröffentlichen"), CONFIRM)
    with freeze_time("2025-12-01"), Ledger(location) as ledger:
        ledger.record(keyed("q", yearly("quality_element_set", 2026, 50_000, on="2025-12-01")))
    with on("2025-12-31 22:00") as service, signed_in(service, "anna", "de") as anna:
        left_open, cookies = anna.get(address), dict(anna.cookies)
    with on("2026-01-01 07:00") as service, signed_in(service, "anna", "de") as anna:
        anna.cookies = cookies
        service.request("POST", "/v1/roll-forward", "anna").raise_for_status()
        send(anna, send(anna, left_open, "Endgültig veröffentlichen"), CONFIRM)
        assert "ndgültig" in text_of(anna.get(address))
    with Ledger(location) as ledger:
        provisional, final = ledger.events(NET, type="price_sheet_published").events
        assert (str(provisional.occurred_on), str(final.occurred_on)) == (
            "2025-10-15",
            "2025-12-31",
        )
        prices = (
            Decimal(each.data["levels"]["NS"]["above_capacity"]) for each in (provisional, final)
        )
        assert next(prices) < next(prices)
        assert cap(ledger, 2026).rolled_forward == cap(ledger, 2026).cap


@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_the_cost_review_in_the_pages_and_the_manuals_figures(demo_service):
    town = "/networks/musterstadt-strom"
    with signed_in(demo_service, "admin", "de") as browser:
        page = browser.get(f"{town}/cost-review")
        changed = send(
            browser, page, SHOW, {"Personal, Stromnetz": "50", "Personal, Gasnetz": "35"}
        )
        # The draft holds the wages. The other staff costs fall by 230,000, and the return rises.
        assert re.search(r"27\.733\.000,11 € → 27\.5\d\d\.\d\d\d", text_of(changed))
        form = Form(browser, page, "Bogen ausfüllen")
        notes = browser.post(
            f"{town}/cost-review/form?year=2021",
            data={"csrf": form.values["csrf"]},
            files={"file": ("leer.xlsx", blank_form())},
        )
        assert send(browser, notes, "Ausgefüllten Bogen herunterladen").content.startswith(b"PK")
        pages = "cost-review", "account", "bridge?year=2026", "year-end?year=2025"
        shown = " ".join(text_of(browser.get(f"{town}/{each}")) for each in pages)
        figures = re.findall(r"([0-9.]+,[0-9]{2}) €", text_of(browser.get("/handbook")))
    assert len(figures) > 5 and [each for each in figures if each not in shown] == []


def test_a_day_typed_without_a_value_corrects_the_decision_of_its_column(office, anna):
    ledger, grid = office[0], f"/networks/{NET}/enter/years?year=2020"
    ledger.record(yearly("quality_element_set", 2019, 7000) | {"occurred_on": "2019-03-01"})
    page = anna.get(grid)
    assert "erfasst: 01.03.2019" in page.text
    day, later = (
        re.search(rf'name="([^"]*)"[^>]*aria-label="Datum des Beschlusses, {year}"', page.text)[1]
        for year in (2019, 2020)
    )
    assert "kein Beschluss" in send(anna, page, SHOW, {later: "2019-01-01"}).text
    question = send(anna, page, SHOW, {day: "2018-11-20"})
    assert "01.03.2019 20.11.2018" in text_of(question)
    send(anna, send(anna, question, "Es war falsch"), CONFIRM)
    corrected = latest(ledger, "quality_element_set", 2019)
    assert (str(corrected.occurred_on), corrected.data["amount"]) == ("2018-11-20", "7000")
    ledger.record(yearly("capital_surcharge_approved", 2019, 1))
    both = send(anna, anna.get(grid), SHOW, {day: "2018-11-21"})
    assert "mehrere Beschlüsse" in both.text


def test_a_decision_gets_another_date_and_source_on_its_page(office, anna):
    page = anna.get(f"/networks/{NET}/enter/decision?period=4")
    *_, before = office[0].events(NET, type="cap_determined").events
    preview = send(anna, page, SHOW, {"occurred_on": "2023-10-09", "source": "Az. 4711"})
    assert "Ersetzt eine falsche Eingabe" in preview.text
    send(anna, preview, CONFIRM)
    *_, after = office[0].events(NET, type="cap_determined").events
    assert (after.replaces, after.data) == (before.key, before.data)
    assert (str(after.occurred_on), after.source) == ("2023-10-09", "Az. 4711")


@pytest.mark.parametrize(
    "address",
    [
        "stream=public&type=productivity_factor_set",
        "stream=public&type=capital_rates_set",
        f"stream={NET}&type=position_drafted",
        f"stream={NET}&type=deduction_refund_approved",
    ],
)
def test_no_form_fills_in_the_date_of_a_decision(anna, address):
    assert 'name="occurred_on" value=""' in anna.get(f"/record?{address}").text


def test_a_scenario_that_is_dropped_meanwhile_can_still_be_saved(office, anna):
    scenarios = office[0].scenarios
    scenarios.save(NET, "Malus", yearly("quality_element_set", 2030, -5))
    page = anna.get(f"/networks/{NET}/assumptions?of=Malus")
    label = re.search(r'aria-label="(Inflation[^"]*2029)"', page.text)[1]
    early = send(anna, page, SHOW, {label: "3"})
    scenarios.drop(NET, "Malus")
    again = send(anna, send(anna, early, "Bestätigen und speichern"), "Ihre Wirkung neu anzeigen")
    assert "inzwischen verworfen" in again.text
    send(anna, again, "Bestätigen und speichern")
    theirs, hers = scenarios.get(NET, "Malus").events
    assert (theirs["data"]["amount"], hers["data"]["rate"]) == ("-5", "0.03")


def test_each_note_of_the_cap_notice_links_to_its_input(office, anna):
    office[0].record(cost(2027, "upstream_network", "planned", 200_000))
    page = anna.get(f"/networks/{NET}/duties/cap-notice?year=2028")
    notes = page.text.partition("Offene Punkte")[2]
    cell = re.search(r'<li>[^<]*keine Plankosten[^<]*<a href="#([^"]*)"', notes)[1]
    assert f'id="{cell}" aria-label="Vorgelagerte Netzebenen (Plan), 2028"' in page.text
    assert re.search(
        r'Preisblatt[^<]*<a href="[^"]*type=price_sheet_published&amp;year=2028', notes
    )


def test_a_second_network_of_one_name_and_sector_is_warned_of(office):
    name = office[0].network(NET).name

    def warnings(sector):
        twin = event("network_registered", "twin", name=name, sector=sector, role="distribution")
        return office[0].preview(twin).warnings

    assert "There is already a network" in warnings("electricity")[0]
    assert warnings("gas") == []
