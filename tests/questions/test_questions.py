"""explain, changes and networks."""

from collections import Counter
from decimal import Decimal

import pytest

from regledger import CorruptLedger, InvalidQuestion, Ledger, NotFound
from regledger.ledger import overview
from support import (
    NET,
    approved,
    decision,
    event,
    index,
    keyed,
    registered,
    retraction,
    revenue,
    sql,
    tamper,
)

TOWN = "musterstadt-strom"


def nodes(node):
    yield node
    for part in node.parts:
        yield from nodes(part)


@pytest.mark.parametrize(
    ("network", "figure", "year"),
    [
        (TOWN, "cap", 2028),
        (TOWN, "total", 2025),
        ("uenb-ost", "cap", 2027),
        ("tso-pool", "incentive", 2024),
    ],
)
def test_a_tree_ends_in_events_and_each_calculation_gives_its_value(demo, network, figure, year):
    recorded = {event.position: event for event in demo.events().events}
    for node in nodes(demo.explain(network, figure, year).derivation):
        assert node.provision and node.german
        if node.event:
            value = recorded[node.event.position].data
            for step in node.field.split("."):
                value = value[int(step) if isinstance(value, list) else step]
            assert Decimal(value) == node.value
        if node.calculation:
            again = eval(node.calculation.replace("×", "*").replace("^", "**"))
            assert again == pytest.approx(
                float(node.value), rel=1e-8, abs=0.011 * (node.unit == "euro")
            )


def test_an_explanation_cites_the_correction_and_not_what_it_corrected(demo):
    def cited(**when):
        return demo.explain(TOWN, "revenue", 2024, **when).derivation.event.source

    assert cited(as_of="2025-06-30") == "Jahresabschluss 2024"
    assert "berichtigte" in cited()


def test_a_year_without_inputs_of_its_own_is_explained_too(demo):
    explained = demo.explain(TOWN, "group_cost", 2028, of="2027/Software/5").derivation
    assert explained.value == sum(part.value for part in explained.parts) > 0


def test_a_tree_can_be_cut_short(demo):
    top = demo.explain(TOWN, "cap", 2026, depth=1).derivation
    assert top.value == demo.caps(TOWN, year=2026).years[0].cap
    assert {part.omitted for part in top.parts} == {"depth", None}
    own = demo.explain(TOWN, "cap", 2026, follow=False).derivation
    assert {n.omitted for n in nodes(own) if n.figure == "annuity"} == {"other_statement"}


def test_a_figure_that_is_not_there_or_not_unique_says_what_there_is(demo):
    with pytest.raises(NotFound, match="did you mean 'balance'"):
        demo.explain(TOWN, "ballance", 2024)
    with pytest.raises(NotFound, match="2011, 2016, 2021"):
        demo.explain(TOWN, "efficiency", 2024)
    with pytest.raises(InvalidQuestion, match="'2021', '2022', '2023'"):
        demo.explain(TOWN, "annuity", 2026)


def summed(steps):
    sums = Counter()
    for step in steps:
        for move in step.moves:
            sums[move.figure, move.year, move.vintage] += move.change
    return {key: change for key, change in sums.items() if change}


@pytest.mark.parametrize(
    ("network", "points"),
    [
        (TOWN, {"from_as_of": "2024-06-30"}),
        (TOWN, {"from_as_of": "2026-01-01", "as_of": "2025-01-01"}),
        (TOWN, {"from_position": 300, "as_of": "2025-12-31"}),
        ("uenb-nord", {}),
    ],
)
def test_the_parts_of_a_change_add_up_to_the_whole(demo, network, points):
    answer = demo.changes(network, **points)
    assert summed(answer.steps) == {
        (m.figure, m.year, m.vintage): m.change for m in answer.totals if m.change
    }
    now = {row.year: row.cap for row in demo.caps(network, as_of=points.get("as_of")).years}
    moved = {move.year: move.after for move in answer.totals if move.figure == "cap"}
    assert moved and moved.items() <= now.items()


def test_each_change_goes_to_the_event_that_caused_it(ledger):
    quality = keyed("q", event("quality_element_set", year=2024, amount=300))
    start = ledger.record([registered(), decision(), quality, revenue(2024, 1_000_000)]).position
    ledger.record(
        [index(2022, 101), event("quality_element_set", year=2019, amount=1), retraction("q")]
    )
    steps = ledger.changes(NET, from_position=start, year=2024).steps
    assert [(s.events[0].type, [(m.figure, m.change) for m in s.moves]) for s in steps] == [
        ("price_index_published", [("cap", 10_000), ("balance", 10_000)]),
        ("event_retracted", [("cap", -300), ("balance", -300)]),
    ]


def test_events_that_give_figures_only_together_share_a_step(empty):
    empty.record([registered(), decision(), index(2021, 100), index(2022, 100)])
    (step,) = empty.changes(NET).steps
    assert [cause.position for cause in step.events] == [2, 3, 4]


class TestNetworks:
    @pytest.fixture(autouse=True)
    def _two(self, ledger):
        ledger.record([registered(), decision(), approved(2024, 300), registered("other")])

    def summary(self, ledger, **when):
        row = ledger.networks(2024, **when).networks[0]
        return row.cap, row.status, row.balance, row.total

    def test_a_stored_row_is_used_until_an_event_outdates_it(self, ledger, monkeypatch):
        position = ledger.networks().position
        made = []
        project = overview.project
        monkeypatch.setattr(
            overview, "project", lambda v, name: made.append(name) or project(v, name)
        )
        ledger.record(revenue(2024, 1, "other"))
        assert self.summary(ledger) == (1_000_000, "approved", 300, 300)
        assert made == ["other"]
        ledger.record(index(2022, 110))
        assert self.summary(ledger)[0] == 1_100_000
        assert self.summary(ledger, position=position)[0] == 1_000_000
        assert self.summary(ledger)[0] == 1_100_000

    def test_a_row_of_other_rules_is_never_shown(self, ledger, location):
        ledger.networks()
        sql(location, "UPDATE projections SET rules_version = '0', figures = '{}'")
        assert ledger.verify().intact
        assert self.summary(ledger)[0] == 1_000_000

    def test_verify_finds_a_changed_row_and_rebuild_mends_it(self, ledger, location):
        ledger.networks()
        sql(location, "UPDATE projections SET figures = replace(figures, '300.00', '301.00')")
        assert "projection of 'netz' differs" in ledger.verify().findings[0].message
        assert ledger.rebuild().networks == 2
        assert ledger.verify().intact

    def test_rebuild_removes_a_stray_row_and_none_when_it_fails(self, ledger, location):
        sql(location, "INSERT INTO projections VALUES ('stray', 1, '0', '{}')")
        ledger.rebuild()
        tamper(location, "UPDATE events SET source = 'x' WHERE stream = 'other'")
        with Ledger(location) as reopened, pytest.raises(CorruptLedger):
            reopened.rebuild()
        assert sorted(sql(location, "SELECT network FROM projections")) == [("netz",), ("other",)]

    def test_a_stored_row_reveals_a_cut_off_end(self, ledger, location):
        tamper(location, f"DELETE FROM events WHERE position = {ledger.networks().position}")
        assert "lost its end" in ledger.verify().findings[0].message


def test_one_networks_missing_input_does_not_hide_the_others(empty):
    empty.record([index(2021, 100), index(2022, 100), registered(), decision()])
    empty.record([registered("old"), decision(3, "old")])
    good, bad = empty.networks(2024).networks
    assert (good.cap, bad.cap) == (1_000_000, None)
    assert "price_index_published" in bad.problem
