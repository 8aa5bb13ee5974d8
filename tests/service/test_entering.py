"""What a German user types into grids and forms, and who may come in."""

import re
from decimal import Decimal
from itertools import count

import httpx
import pytest

from browsing import Form, signed_in
from regledger import Ledger, clock
from regledger.events import CapDetermined, PricePositionSet, RevenueReported
from regledger.events.shapes import shape_of
from regledger.reports.model import Words
from regledger.service.web import notation
from servers import Service
from support import (
    NET,
    approved,
    asset,
    cap,
    cost,
    decision,
    event,
    flat_public_figures,
    free_capital,
    index,
    invested,
    keyed,
    registered,
    revenue,
    yearly,
)

SHOW, CONFIRM = "Wirkung anzeigen", "Bestätigen und erfassen"
AMOUNT = shape_of(RevenueReported).parts["amount"]
DECIDED = shape_of(CapDetermined).parts
_NUMBERS = count()


@pytest.mark.parametrize(
    ("typed", "shape", "meant"),
    [
        ("898.375", AMOUNT, "898375"),
        ("898,375", AMOUNT, "898.375"),
        ("-1.234,50 €", AMOUNT, "-1234.5"),
        ("-   €", AMOUNT, "0"),
        ("1,2 Mio. €", AMOUNT, "1200000"),
        ("97,01", DECIDED["efficiency"], "0.9701"),
        ("97,01 %", DECIDED["efficiency"], "0.9701"),
        ("0,9", DECIDED["productivity_factor"], "0.009"),
        ("380", DECIDED["trade_tax_multiplier"], "3.8"),
    ],
)
def test_a_number_is_read_as_a_decision_prints_it(typed, shape, meant):
    assert Decimal(notation.read(typed, shape, Words("de"))) == Decimal(meant)
    for w in map(Words, ("de", "en")):
        assert Decimal(notation.read(notation.shown(meant, shape, w), shape, w)) == Decimal(meant)


@pytest.mark.parametrize(
    ("typed", "shape"),
    [
        ("0,9701", DECIDED["efficiency"]),
        ("1.23.4", AMOUNT),
        ("1.558", shape_of(PricePositionSet).parts["energy_price"]),
        ("12 kWh", AMOUNT),
        ("5 %", AMOUNT),
    ],
)
def test_what_could_mean_something_else_is_refused(typed, shape):
    with pytest.raises(ValueError, match=r"\w"):
        notation.read(typed, shape, Words("de"))


@pytest.fixture(scope="module")
def served(locations, tmp_path_factory):
    location = locations("sqlite")
    with Ledger.init(location, empty=True) as ledger:
        ledger.record([*flat_public_figures(), registered()])
        tokens = {"admin": ledger.tokens.create("admin", "admin").token}
        with Service(location, tmp_path_factory.mktemp("served"), tokens) as service:
            yield ledger, service


class Desk:
    """A user at a network of their own."""

    def __init__(self, ledger, browser):
        self.ledger, self.browser, self.name = ledger, browser, f"netz-{next(_NUMBERS)}"
        self.grid = f"/networks/{self.name}/enter/years?year=2025"
        ledger.record([registered(self.name), decision(4, self.name)])

    def press(self, page, *buttons, **typed):
        for button in buttons:
            page = Form(self.browser, page, button).send(typed)
        return page

    def type(self, address, entries):
        return Form(self.browser, self.browser.get(address), SHOW).send(entries)

    def quality(self, year, **when):
        return cap(self.ledger, year, self.name, **when).terms.quality_element

    def grant(self, amount, on, key="q"):
        self.ledger.record(keyed(key, yearly("quality_element_set", 2025, amount, self.name, on)))


@pytest.fixture
def desk(served):
    with signed_in(served[1], "admin", "de") as browser:
        yield Desk(served[0], browser)


def test_a_grid_records_its_changed_cells_at_once_or_none(desk):
    before = desk.ledger.position()
    entries = {"Qualitätselement, 2024": "1.500", "Qualitätselement, 2025": "zwölf"}
    entries["occurred_on"] = "2025-01-10"
    refused = desk.type(desk.grid, entries)
    assert (refused.status_code, refused.text.count('aria-invalid="true"')) == (422, 1)
    shown = Form(desk.browser, refused, SHOW).send({"Qualitätselement, 2025": "-12"})
    assert desk.ledger.position() == before
    desk.press(shown, CONFIRM)
    assert (desk.ledger.position() - before, desk.quality(2024), desk.quality(2025)) == (
        2,
        1500,
        -12,
    )
    assert "keine Zelle geändert" in desk.type(desk.grid, {}).text


@pytest.mark.parametrize(
    ("answer", "then"), [("Es war falsch", 700), ("Es hat sich geändert", 500)]
)
def test_a_changed_cell_asks_whether_it_was_wrong(desk, answer, then):
    desk.grant(500, "2025-01-10")
    typed = {"Qualitätselement, 2025": "700", "occurred_on": "" if then == 700 else "2025-09-01"}
    desk.press(desk.type(desk.grid, typed), answer, CONFIRM)
    assert (desk.quality(2025), desk.quality(2025, as_of="2025-06-30")) == (700, then)


def test_an_emptied_cell_brings_no_earlier_value_back(desk):
    desk.grant(500, "2025-01-10")
    desk.grant(700, "2025-02-10", "later")
    desk.press(desk.type(desk.grid, {"Qualitätselement, 2025": ""}), CONFIRM)
    assert desk.quality(2025) == 0


def test_a_grid_does_not_write_over_what_a_colleague_recorded_meanwhile(desk):
    opened = desk.browser.get(desk.grid)
    desk.grant(500, "2025-01-10")
    answer = Form(desk.browser, opened, SHOW).send({"Qualitätselement, 2025": "700"})
    assert (answer.status_code, desk.quality(2025)) == (422, 500)


@pytest.mark.parametrize(("answer", "left"), [("Es war falsch", 0), ("Beides gilt", 500)])
def test_a_form_whose_year_is_changed_asks_about_the_old_one(desk, answer, left):
    desk.grant(500, "2025-01-10")
    asked = desk.type(f"/record?stream={desk.name}&of=q", {"data.year": "2026"})
    desk.press(asked, answer, CONFIRM)
    assert (desk.quality(2025), desk.quality(2026)) == (left, 500)


def test_a_date_before_the_entry_that_it_adds_to_is_refused(desk):
    desk.grant(500, "2025-01-10")
    asked = desk.type(desk.grid, {"Qualitätselement, 2025": "700", "occurred_on": "2025-01-09"})
    assert "Eintrag vom 10.01.2025" in desk.press(asked, "Es hat sich geändert").text


def test_a_figure_with_two_cells_takes_one_value(desk):
    desk.ledger.record(cost(2024, "training", "actual", 5, desk.name))
    page = desk.browser.get(desk.grid)
    both = re.findall(r'aria-label="(Aus- [^"]*(?:Jahres\), 2026|\(Ist\), 2024))"', page.text)
    refused = Form(desk.browser, page, SHOW).send(dict(zip(both, ("6", "7"), strict=True)))
    assert "derselbe Wert" in refused.text


def test_what_was_wrong_is_mended_in_the_versions_that_it_was_carried_from(desk):
    def report(on, **further):
        return invested(
            2025, asset("Kabel 1 kV", 4_000_000, 40), stream=desk.name, on=on, **further
        )

    desk.ledger.record(
        [report("2026-01-10"), report("2026-08-01", contributions=1), free_capital(4)]
    )
    address = f"/networks/{desk.name}/duties/surcharge?year=2026"
    shown = desk.press(
        desk.type(address, {"Kabel 1 kV, 40 Jahre, 2025 Ist": "400.000"}), "Es war falsch"
    )
    assert "100.000,00 € → 10.000,00 €" in shown.text
    desk.press(shown, CONFIRM)
    assert desk.ledger.capital_surcharge(desk.name, 2026, as_of="2026-06-30").amount == 10_000


def test_a_lessors_report_does_not_hide_the_operators_plan(desk):
    cable = asset("Kabel 1 kV", 123_456, 40)
    desk.ledger.record(invested(2025, cable, basis="planned", stream=desk.name))
    desk.ledger.record(invested(2025, asset("Software", 1, 3), owner="Stadt", stream=desk.name))
    page = desk.browser.get(f"/networks/{desk.name}/duties/surcharge?year=2027")
    assert 'value="123.456"' in page.text


def test_annuities_stand_beside_their_balance(desk):
    annuities = dict.fromkeys((2026, 2027, 2028), 100_000)
    desk.ledger.record(approved(2023, 300_000, desk.name, annuities=annuities))
    typed = {"Genehmigter Saldo zum 31. Dezember, 2023": "-300.000"}
    assert "Die Annuitäten ergeben" in desk.press(desk.type(desk.grid, typed), "Es war falsch").text
    typed |= {f"Genehmigte Annuität im Jahr {year}, 2023": "" for year in annuities}
    desk.press(desk.type(desk.grid, typed), "Es war falsch", CONFIRM)
    assert cap(desk.ledger, 2026, desk.name).cap == 900_000


def test_emptying_ones_own_public_figure_brings_the_shipped_one_back(locations, tmp_path):
    with Ledger.init(location := locations("sqlite")) as ledger:
        ledger.record(index(2024, 191))
        tokens = {"a": ledger.tokens.create("a", "admin").token}
        with (
            Service(location, tmp_path, tokens) as service,
            signed_in(service, "a", "de") as browser,
        ):
            desk, address = Desk(ledger, browser), "/networks/public/enter/public?year=2026"
            shown = desk.type(address, {"Verbraucherpreisgesamtindex, 2020 = 100, 2024": ""})
            assert "Geleert: Verbraucherpreisgesamtindex" in shown.text
            desk.press(shown, CONFIRM)
            assert 'value="119,3"' in browser.get(address).text
            assert browser.get("/networks/public/duties/account").status_code == 404


def test_the_preview_of_the_plan_is_what_confirming_gives(desk):
    def budget(amount, **year):
        return event(
            "investment_budget_set",
            desk.name,
            clock.today(),
            group="Kabel 1 kV",
            amount=amount,
            **year,
        )

    desk.ledger.record([budget(400_000), budget(4_000_000, year=2032), free_capital(4)])
    typed = {"Kabel 1 kV, Alle Jahre": "800.000"}
    shown = desk.type(f"/networks/{desk.name}/assumptions", typed)
    desk.press(shown, re.search(r">(Bestätigen und \w+)<", shown.text)[1])
    assert Words("de").number(desk.ledger.plan(desk.name).plans[0].years[-1].cap) in shown.text


def test_an_admin_creates_and_revokes_tokens_and_no_one_else(desk, served):
    form = Form(desk.browser, desk.browser.get("/tokens"), "Anlegen")
    created = form.send({"name": "Prüfung", "role": "reader", "network": NET})
    served[1].tokens["new"] = re.search(r"rl_[\w-]+", created.text)[0]
    assert served[1].tokens["new"] not in desk.browser.get("/tokens").text
    with signed_in(served[1], "new") as other:
        assert other.get(f"/networks/{NET}").status_code == 200
        assert other.get(f"/networks/{desk.name}").status_code == 404
        assert other.get("/tokens").status_code == 403
        asked = desk.press(desk.browser.get("/tokens"), "Widerrufen")
        assert other.get("/").status_code == 200
        desk.press(asked, "Widerrufen")
        assert other.get("/").status_code == 303


def test_there_is_a_link_only_without_tokens_and_only_its_own_code_opens_it(served, tmp_path):
    assert "/start" not in served[1].greeting
    assert served[1].get("/start?code=", None).status_code == 410
    Ledger.init(location := str(tmp_path / "new.db")).close()
    with Service(location, tmp_path) as service:
        link = next(line for line in service.process.stdout if "/start?" in line).strip()
        tried = (httpx.get(each, trust_env=False) for each in (f"{link}x", link, link))
        assert [each.status_code for each in tried] == [410, 200, 410]


def test_a_reader_sees_the_figures_and_gets_nothing_to_press(desk, served):
    desk.ledger.record(revenue(2025, 990_000, desk.name))
    served[1].tokens["reader"] = desk.ledger.tokens.create("Leser", "reader").token
    address = f"/networks/{desk.name}/duties/account"
    marking = Form(
        desk.browser, desk.browser.get(f"{address}?year=2025"), "Als abgegeben vermerken"
    )
    with signed_in(served[1], "reader", "de") as reader:
        page = reader.get(f"{address}?year=2025")
        assert ("990.000" in page.text, SHOW in page.text) == (True, False)
        values = marking.values | {"csrf": Form(reader, page, "Abmelden").values["csrf"]}
        assert reader.post(f"{address}/filed?year=2025", data=values).status_code == 403
