"""Saved sets of assumed events: apart from all that is real, and following it."""

from pathlib import Path

import pytest
from freezegun import freeze_time
from sheets import sheet

from regledger import Forbidden, InvalidEvents, InvalidQuestion, Ledger, LimitExceeded, NotFound
from regledger.ledger import scenarios
from support import (
    NET,
    asset,
    cap,
    decision,
    event,
    flat_public_figures,
    index,
    invested,
    keyed,
    registered,
    retraction,
    transfer,
    write_events,
    yearly,
)

TOWN = "musterstadt-strom"


def quality(amount, year=2025, on="2025-01-10", stream=NET):
    return yearly("quality_element_set", year, amount, stream, on)


@pytest.fixture
def saved(ledger):
    ledger.record([registered(), decision()])
    ledger.scenarios.save(NET, "Bonus", [quality(5000), quality(7000, 2026)], actor="Planung")
    return ledger


def under(ledger, year=2025, name="Bonus", **when):
    answer = ledger.caps(NET, year=year, scenario=name, **when)
    return answer.years[0].cap - 1_000_000, len(answer.scenario.overtaken)


# PostgreSQL's own clock would rightly contradict the frozen one.
@pytest.mark.parametrize("backend", ["sqlite"], indirect=True)
def test_nothing_real_holds_a_scenario(empty):
    ledger = empty
    with freeze_time("2026-12-01"):
        ledger.record(flat_public_figures())
        ledger.record([registered(), decision()])
        before = ledger.checkpoint().model_dump(), ledger.audit_file(NET).figures, ledger.events()
        ledger.scenarios.save(NET, "Bonus", quality(5000, 2027))
        assert (
            ledger.checkpoint().model_dump(),
            ledger.audit_file(NET).figures,
            ledger.events(),
        ) == before
    with freeze_time("2027-01-02"):
        assert [each.cap for each in ledger.roll_forward().years] == [1_000_000]
    assert (cap(ledger, 2027).cap, under(ledger, 2027)) == (1_000_000, (5000, 0))
    assert "scenario" not in ledger.caps(NET).model_dump()
    for question in (ledger.events, ledger.networks, ledger.deadlines):
        with pytest.raises(InvalidQuestion, match="belongs to a network"):
            question(scenario="Bonus")


def test_it_follows_the_ledger_and_says_what_is_overtaken(saved):
    saved.record(decision(total_costs=1_100_000, on="2020-01-01"))
    assert under(saved) == (105_000, 0)
    # Dated before the assumption, which would outrank it in the log.
    position = saved.record(keyed("real", quality(100, on="2024-12-01"))).position
    assert (under(saved), under(saved, 2026)) == ((100_100, 1), (107_000, 1))
    assert f"position {position}" in saved.scenarios.get(NET, "Bonus").overtaken[0]
    assert "Überholt" in saved.caps(NET, scenario="Bonus", language="de").scenario.overtaken[0]
    assert under(saved, position=position - 1) == (105_000, 0)
    saved.record(retraction("real"))
    assert under(saved) == (105_000, 0)
    assert under(saved, assume=quality(1, on="2025-02-01")) == (100_001, 0)


def test_an_assumption_that_cannot_count_says_so_from_the_start(saved):
    saved.record([quality(100, on="2025-06-01"), invested(2025, asset("Software", 900, 3))])
    plan = invested(2025, asset("Software", 9000, 3), basis="planned")
    assert len(saved.scenarios.save(NET, "Alt", [quality(5000), plan]).overtaken) == 2
    saved.scenarios.save(NET, "Alt", quality(5000, on="2025-06-01"))
    assert under(saved, name="Alt") == (5000, 0)


def test_an_assumed_correction_gives_way_to_a_real_one(saved):
    saved.record(keyed("q", quality(100, on="2025-06-01")))
    saved.scenarios.save(NET, "Anders", quality(200) | {"replaces": "q"})
    assert under(saved, name="Anders") == (200, 0)
    saved.record(quality(300) | {"replaces": "q"})
    assert under(saved, name="Anders") == (300, 1)


def test_public_figures_can_be_assumed_and_changes_names_their_effect(saved):
    saved.scenarios.save(NET, "Inflation +10 %", index(2023, 110))
    assert under(saved, name="Inflation +10 %") == (100_000, 0)
    steps = saved.changes(NET, year=2025, scenario="Inflation +10 %").model_dump_json()
    assert "price_index_published" in steps and "cap_determined" not in steps


def test_the_publication_overtakes_a_figure_that_is_assumed_for_one_network(saved):
    saved.scenarios.save(NET, "Own", index(2023, 110, stream=NET))
    assert under(saved, name="Own") == (100_000, 0)
    saved.record(index(2023, 105))
    assert under(saved, name="Own") == (50_000, 1)


def test_actual_investments_overtake_an_assumed_settlement(saved):
    saved.scenarios.save(NET, "Settled", yearly("capital_surcharge_settled", 2024, 20_000))
    saved.record(invested(2024, asset("Kabel 1 kV", 100_000, 40)))
    assert len(saved.caps(NET, scenario="Settled").scenario.overtaken) == 1


def test_actual_revenue_overtakes_assumed_sales_whatever_its_day(saved):
    sales = event("sales_reported", on="2026-03-01", year=2025, levels={"NS": {"points": 1}})
    saved.scenarios.save(NET, "Sales", sales)
    saved.record(yearly("revenue_reported", 2025, 900_000, on="2026-02-01"))
    assert saved.account(NET, year=2025, scenario="Sales").years[0].difference == 100_000
    assert "Overtaken" in saved.caps(NET, scenario="Sales").scenario.overtaken[0]


def test_history_dropping_and_backup(saved, locations, backend):
    saved.scenarios.save(NET, "Bonus", quality(6000), actor="Chefin")
    assert (under(saved), under(saved, name="Bonus@1")) == ((6000, 0), (5000, 0))
    saved.scenarios.drop(NET, "Bonus", actor="Planung")
    assert saved.scenarios.all().scenarios == []
    with pytest.raises(NotFound):
        under(saved)
    assert saved.backup("b.jsonl").scenarios == 3
    with Ledger.init(locations(backend)) as other:
        other.restore("b.jsonl")
        history = other.scenarios.get(NET, "Bonus@2").history
        assert [(each.author, each.size) for each in history] == [
            ("Planung", 2),
            ("Chefin", 1),
            ("Planung", 0),
        ]
        assert under(other, name="Bonus@2") == (6000, 0)


def test_what_is_refused_is_not_saved(saved, monkeypatch):
    with pytest.raises(InvalidEvents, match="amount"):
        saved.scenarios.save(NET, "Neu", [quality(1), quality("viel")])
    for name, events in (("a@1", quality(1)), ("a/b", quality(1)), ("Leer", [])):
        with pytest.raises(InvalidQuestion):
            saved.scenarios.save(NET, name, events)
    with pytest.raises(NotFound):
        saved.scenarios.save("anderes", "Neu", quality(1))
    monkeypatch.setattr(scenarios, "MAX_SCENARIOS", 1)
    with pytest.raises(LimitExceeded):
        saved.scenarios.save(NET, "Neu", quality(1))
    assert [(each.name, each.version) for each in saved.scenarios.all().scenarios] == [("Bonus", 1)]


def test_rights_are_those_of_its_network(saved):
    saved.record([registered("fremd"), decision(stream="fremd")])
    saved.scenarios.save(NET, "Beide", quality(1, stream="fremd"))
    reader, stranger = (
        saved.acting_as(saved.tokens.create(role, role, [network]))
        for role, network in (("reader", NET), ("writer", "fremd"))
    )
    assert under(reader) == (5000, 0) and stranger.scenarios.all().scenarios == []
    for act in (
        lambda: reader.scenarios.drop(NET, "Bonus"),
        lambda: reader.scenarios.save(NET, "Neu", quality(1)),
        lambda: stranger.scenarios.drop(NET, "Bonus"),
        lambda: stranger.scenarios.save("fremd", "Neu", quality(1)),
    ):
        with pytest.raises(Forbidden):
            act()
    for ask in (lambda: under(stranger), lambda: stranger.scenarios.get(NET, "Bonus")):
        with pytest.raises(NotFound, match="network"):
            ask()


def test_on_the_command_line(saved, location, cli):
    write_events("s.jsonl", [quality(9000)])
    Path("s.csv").write_text(
        "Typ;Datum;Jahr;Betrag\nquality_element_set;10.01.2025;2025;9000", "utf-8"
    )
    for file in ("s.jsonl", "s.csv"):
        assert cli("scenario", "save", "Neu", file, "--network", NET, "--db", location).status == 0
        asked = cli("caps", NET, "--year", 2025, "--scenario", "Neu", "--db", location, "--json")
        assert asked.json["years"][0]["cap"] == "1009000.00"
    saved.record(quality(1))
    shown = cli("caps", NET, "--scenario", "Neu", "--db", location).out
    assert "SCENARIO Neu@2 (1 overtaken)" in " ".join(shown.split()) and "Overtaken:" in shown
    assert cli("scenario", "drop", "Neu", "--network", NET, "--db", location).status == 0
    listed = cli("scenario", "list", "--db", location).out
    assert "Bonus" in listed and "Neu" not in listed


def test_the_service_never_answers_from_an_earlier_version(demo_service):
    path, caps = f"/v1/networks/{TOWN}/scenarios/api", []
    for amount in (1, 2):
        body = event("quality_element_set", TOWN, "2026-12-01", year=2028, amount=amount)
        assert demo_service.request("PUT", path, "town", json=body).json()["author"] == "town"
        answer = demo_service.get(f"/v1/networks/{TOWN}/caps?year=2028&scenario=api", "reader")
        caps.append(answer.json()["years"][0]["terms"]["quality_element"])
    assert caps == ["1.00", "2.00"]
    assert demo_service.request("DELETE", path, "reader").status_code == 403
    assert demo_service.request("DELETE", path, "town").status_code == 200
    assert demo_service.get(path, "town").status_code == 404


@pytest.mark.parametrize(
    ("assumed", "real"),
    [
        (transfer("alt", NET, 2025, label="Plan"), transfer("alt", NET, 2028, label="Beschluss")),
        (sheet(2026, "provisional"), sheet(2026)),
        (sheet(2026, valid_from="2026-01-01"), sheet(2026, on="2025-12-20")),
        (index(2023, 110), index(2023, 100, stream=NET)),
    ],
)
def test_a_real_event_under_another_key_overtakes_too(saved, assumed, real):
    saved.record([registered("alt"), decision(stream="alt")])
    assert saved.scenarios.save(NET, "S", assumed).overtaken == []
    saved.record(real)
    assert under(saved, name="S") == (0, 1)


def test_real_events_never_make_a_scenario_unanswerable(saved):
    before = saved.position()
    saved.record(keyed("q", quality(100, 2027)))
    events = [keyed("k", quality(5000)), quality(200, 2027) | {"replaces": "q"}]
    events += [keyed("a", quality(1, 2026)), quality(2, 2028) | {"replaces": "a"}]
    saved.scenarios.save(NET, "S", events)
    saved.record([keyed("k", quality(9, 2024)), quality(9, 2026)])
    assert under(saved, name="S") == (5000, 2)
    assert under(saved, name="S", position=before) == (5000, 1)
    assert "No longer fits" in saved.scenarios.get(NET, "S").overtaken[1]


def test_files_for_other_systems_are_marked_or_refused(saved, location, cli):
    saved.record(sheet(2026))
    with pytest.raises(InvalidQuestion, match="published prices only"):
        saved.price_sheet_bo4e(NET, 2026, scenario="Bonus")
    feed = cli("deadlines", NET, "--ical", "--scenario", "Bonus", "--db", location).out
    assert feed.count("/assumed@") == feed.count("SUMMARY:WHAT IF") == feed.count("UID:") > 0
