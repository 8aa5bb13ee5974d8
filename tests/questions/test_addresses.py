"""Every figure has an address of its own, and a number leads to its figure by that alone."""

from collections import Counter
from contextlib import suppress
from decimal import Decimal

import pytest
from freezegun import freeze_time
from sheets import planned, position

import office
from countries import Country
from regledger import InvalidQuestion, Ledger, NotFound, Unanswerable
from regledger.figures.addresses import Address
from regledger.questions.catalogue import Catalogue
from regledger.questions.table import Number
from regledger.reports.model import Words
from regledger.reports.workbook import export
from support import NET, asset, decision, invested, noted, registered, revenue, transfer, yearly

pytestmark = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)


def rows(ledger, network, sheet, label):
    return [row[1:] for row in office.cells(ledger.workbook(network))[sheet] if row[0] == label]


def values_in(answer):
    lines = (line for section in answer.sections for line in section.lines)
    return [value for line in lines for value in line.values if value]


@pytest.fixture(autouse=True)
def _in_2026():
    with freeze_time("2026-12-01", tick=True):
        yield


def merged(giver="b"):
    own = [registered("a"), decision(4, "a", total_costs=2_000_000)]
    return [*own, registered(giver), decision(4, giver), transfer(giver, "a", 2026)]


def test_a_giver_s_workbook_has_no_terms_once_it_has_passed(ledger):
    ledger.record(merged())
    assert rows(ledger, "b", "Caps", "Indexed costs") == [[1_000_000, 1_000_000, "", "", ""]]


def test_nor_a_formula_for_one_that_is_0_today(ledger):
    ledger.record(merged())
    assert rows(ledger, "b", "Caps", "Controllable costs") == [[0, 0, "", "", ""]]


def test_the_plan_keeps_a_term_that_an_input_could_move(ledger):
    same = yearly("volatile_cost_reported", 2027, 5000, kind="losses", basis="planned")
    ledger.record([registered(), decision(volatile_costs={"losses": 5000}), same])
    assert rows(ledger, NET, "Plan", "Change in volatile costs")[0][1] == 0


def test_the_notice_s_joint_base_is_explained_and_named(ledger):
    bases = {"a": 300_000, "b": 100_000}
    decided = [decision(4, n, non_controllable={"upstream_network": b}) for n, b in bases.items()]
    ledger.record([*map(registered, bases), *decided, transfer("b", "a", 2026)])
    address = "a", "base_cost", 2021
    joint = ledger.explain(*address, of="upstream_network", value="400000.00").derivation
    assert [part.value for part in joint.parts] == [300_000, 100_000]
    assert ledger.explain(*address, of="upstream_network", variant="joint-2026").derivation == joint
    own = ledger.explain(*address, of="upstream_network")
    assert own.derivation.value == 300_000 and noted(
        own, "by its variant: 'joint-2026' (400,000.00)"
    )


def test_a_taker_s_workbook_has_none_of_the_giver_s_terms_before(ledger):
    appeal = yearly("cap_adjustment_granted", 2024, 500, "b", kind="other", label="Appeal")
    later = appeal | {"data": appeal["data"] | {"year": 2026}}
    ledger.record([*merged(), appeal, later, revenue(2024, 900_000, "b")])
    assert rows(ledger, "a", "Caps", "Other adjustments") == [["", "", 500, "", ""]]


def test_every_number_of_a_workbook_is_its_answer_s(monkeypatch, effort, backend):
    cells = []

    def found(cell, catalogue, find=export._figure):
        figure = find(cell, catalogue)
        if isinstance(cell, Number) and cell.ref:
            value = figure and figure.value * (-1 if cell.ref.is_negated else 1)
            cells.append(cell.ref)
            assert abs(value - cell.value) <= Decimal("0.005") if figure else cell.is_neutral, cell
        return figure

    monkeypatch.setattr(export, "_figure", found)
    for seed in range(effort):
        country = Country(seed + 1)
        with Ledger.init(f"{seed}.db") as ledger:
            ledger.record([*country.events, *country.transfers()])
            for name in "abc":
                ledger.workbook(name)
    assert len(cells) > 2000


def test_every_address_in_a_filing_or_a_derivation_leads_to_its_figure(effort, backend):
    checked = Counter()

    def walk(node):
        yield node
        for part in node.parts:
            yield from walk(part)

    for seed in range(effort):
        country = Country(seed + 1)
        with Ledger.init(f"{seed}.db") as ledger:
            ledger.record([*country.events, *country.transfers()])
            shown = list(walk(ledger.explain("a", "cap", 2028, of="Plan").derivation))
            for kind in ("cap-notice", "account"):
                with suppress(Unanswerable):
                    shown += values_in(ledger.filing(kind, "a", 2026))
            with ledger._gateway.view({}) as (_, view):
                catalogue = Catalogue(view, "a")
                for each in (each for each in shown if each.year):
                    figure = catalogue.at(Address(each.figure, each.year, each.of, each.variant))
                    assert abs(figure.value - each.value) <= Decimal("0.005"), each
                    checked[bool(each.variant)] += 1
    assert checked[False] > 500 and checked[True] > 2


def test_a_network_may_be_called_network(ledger):
    ledger.record(merged("network"))
    parts = ledger.explain("a", "cap", 2026).derivation.parts
    assert [(part.of, part.value) for part in parts] == [("a", 2_000_000), ("network", 1_000_000)]


def test_a_position_may_be_called_network(ledger):
    ledger.record([*planned(), position("network", "meter_extra", base_price=11, points=1)])
    assert ledger.explain(NET, "price", 2026, of="base_price").derivation.value == 60
    assert ledger.explain(NET, "price", 2026, of="network/base_price").derivation.value == 11


class TestAGroupCalledTotal:
    """Its depreciation is 40,000 / 40, and that of the whole year 1,000 + 250,000 / 50."""

    ADDRESS = NET, "surcharge_depreciation", 2024

    @pytest.fixture
    def ledger(self, shipped):
        assets = asset("total", 40_000, 40), asset("Betriebsgebäude", 250_000, 50)
        shipped.record([registered(), decision(trade_tax_multiplier=4), invested(2022, *assets)])
        shipped.record(invested(2024, asset("Betriebsgebäude", 100, 50)))
        return shipped

    def test_the_workbook_shows_each(self, ledger):
        assert rows(ledger, NET, "Surcharge", "total")[0][0] == 1000
        assert {row[0] for row in rows(ledger, NET, "Surcharge", "2022")} >= {6000}

    def test_explain_names_the_other_and_finds_it_by_its_variant_or_value(self, ledger):
        first = ledger.explain(*self.ADDRESS, of="2022/total")
        assert first.derivation.value == 6000 and noted(first, "by its variant: '2' (1,000.00)")
        assert sorted(part.value for part in first.derivation.parts) == [1000, 5000]
        assert all(part.parts for part in first.derivation.parts)
        other = ledger.explain(*self.ADDRESS, of="2022/total", value="1000.00")
        assert other.derivation.value == 1000 and not noted(other, "its variant")
        assert ledger.explain(*self.ADDRESS, of="2022/total", variant="2") == other
        with pytest.raises(NotFound, match="has no variant '3'"):
            ledger.explain(*self.ADDRESS, of="2022/total", variant="3")

    def test_each_value_of_the_answer_has_its_address(self, ledger):
        values = values_in(ledger.capital_surcharge(NET, 2024))
        wanted = "surcharge_depreciation", "2022/total"
        found = {each.variant: each.value for each in values if (each.figure, each.of) == wanted}
        assert found == {"": 6000, "2": 1000}

    def test_a_value_that_none_has_is_noted(self, ledger):
        answer = ledger.explain(*self.ADDRESS, of="2022/total", value="7")
        assert answer.derivation.value == 6000 and noted(answer, "not have the value 7")
        with pytest.raises(InvalidQuestion, match="value: 'x' is not a number"):
            ledger.explain(*self.ADDRESS, value="x")

    def test_the_command_takes_a_german_value(self, ledger, location, cli):
        asked = "--of", "2022/total", "--value", "1.000,00", "--depth", 0, "--db", location
        assert "1,000.00" in cli("explain", *self.ADDRESS, *asked).out


def test_a_label_with_slashes_comes_out_as_it_was_typed(ledger):
    label = "Umspannung MS/NS Az. BK8-23/001"
    item = yearly("account_item_reported", 2024, 500, kind="metering", label=label)
    grant = yearly("cap_adjustment_granted", 2024, 700, kind="other", label=label)
    ledger.record([registered(), decision(), revenue(2024, 900_000), item, grant])

    filing = ledger.filing("account", NET, 2024, language="de")
    assert any(label in line.label for section in filing.sections for line in section.lines)
    on_pages = Words("de", in_words=True)
    (line,) = (each for each in ledger.account(NET).years[0].lines if each.amount == 500)
    assert on_pages.title(line.figure, line.of).endswith(f", {label}")
    (granted,) = ledger.explain(NET, "other_adjustments", 2024).derivation.parts
    assert on_pages.title(granted.figure, granted.of).endswith(f", {label}")
    sheets = office.cells(ledger.workbook(NET, language="de"))
    printed = [row[0] for rows in sheets.values() for row in rows if "Umspannung" in str(row[:1])]
    assert len(printed) >= 2
    assert all(label in text for text in printed)
    # Programs get the parts with slashes between them, and ask by the same text.
    assert line.of == f"metering/{label}"
    assert ledger.explain(NET, line.figure, 2024, of=f"metering/{label}").derivation.value == 500
