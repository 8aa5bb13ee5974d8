"""A network moves from one ledger into another that is in use, and back."""

import json
from pathlib import Path

import pytest
from freezegun import freeze_time

from countries import Country
from regledger import (
    CorruptLedger,
    Forbidden,
    InvalidQuestion,
    Ledger,
    NotFound,
    check_audit_file,
)
from regledger.store import scenarios
from support import (
    NET,
    cap,
    caps,
    decision,
    event,
    flat_public_figures,
    index,
    keyed,
    noted,
    registered,
    retraction,
    revenue,
    transfer,
    yearly,
)


def moved_out(ledger, network=NET):
    Path("network.json").write_text(ledger.move_out(network).model_dump_json(), "utf-8")
    return "network.json"


@pytest.fixture
def old():
    """A filing and a roll-forward, and after each a public figure that moves their amounts."""
    with freeze_time("2025-03-03") as time, Ledger.init("old.db", empty=True) as ledger:
        ledger.record([*flat_public_figures(), registered("secret"), decision(4, "secret")])
        ledger.record(
            [registered(), decision(), revenue(2024, 900_000, on="2025-03-01")], actor="a"
        )
        time.move_to("2025-06-02")
        filing = event("duty_filed", on="2025-06-02", duty="account", year=2024)
        ledger.record(filing, actor="b")
        time.move_to("2025-09-01")
        ledger.record(index(2022, 110, on="2025-09-01"))
        time.move_to("2026-01-01 09:00")
        ledger.roll_forward()
        time.move_to("2026-02-02")
        ledger.record(index(2024, 120, on="2026-02-02"))
        ledger.scenarios.save(NET, "Mehr", yearly("quality_element_set", 2026, 700))
        ledger.scenarios.save(NET, "Fusion", transfer("secret", NET, 2027))
    with Ledger("old.db") as ledger:
        yield ledger


@pytest.fixture
def new(ledger):
    """It is in use, and has the same public figures."""
    ledger.record([registered("own"), decision(4, "own")])
    ledger.record([index(2022, 110, on="2025-09-01"), index(2024, 120, on="2026-02-02")])
    return ledger


def figures(ledger, name=NET, **when):
    both = ledger.caps(name, **when), ledger.account(name, **when)
    return [each.model_dump(exclude={"position", "network"}) for each in both]


def test_the_file_holds_nothing_of_another_client(old):
    content = Path(moved_out(old)).read_text("utf-8")
    assert "secret" not in content.casefold() and "Fusion" not in content
    assert noted(old.move_out(NET), "left out: 1")


def test_every_figure_stays_for_every_day_and_every_state_of_knowledge(old, new):
    done = new.move_in(moved_out(old), actor="c")
    assert (done.changes, done.notes, done.scenarios) == ([], [], 1)
    assert figures(new) == figures(old)
    for day in ("2025-03-03", "2025-08-31", "2025-09-01", "2026-01-31", "2026-02-02"):
        for limit in ("as_of", "known_at"):
            assert figures(new, **{limit: day}) == figures(old, **{limit: day}), (limit, day)
    with pytest.raises(NotFound):
        new.caps(NET, known_at="2025-03-02")
    assert cap(new, 2026, scenario="Mehr").cap == 1_200_700
    filed = new.filing("account", NET, 2024).filed
    assert (filed.amount, filed.is_reproduced) == (100_000, True)
    assert new.filing("account", NET, 2024, position=filed.position).day.year == 2025
    steps = new.changes(NET, from_position=filed.position, year=2024).steps
    assert [step.events[-1].type for step in steps] == ["price_index_published"]
    assert new.verify().intact and caps(new, "own") == caps(old, "secret")


def test_its_times_and_actors_stay_and_both_ledgers_audit_files_check(old, new, cli, location):
    Path("audit.json").write_text(old.audit_file(NET).model_dump_json(), "utf-8")
    assert cli("audit", "trace", "audit.json", "--db", location).status == 1
    new.move_in(moved_out(old))
    (filing,) = new.events(NET, type="duty_filed").events
    assert (filing.actor, filing.first_recorded_at[:10]) == ("b", "2025-06-02")
    assert cli("audit", "trace", "audit.json", "--db", location).status == 0
    # The cap of 1 January was fixed before the index of 2024 was known.
    assert cap(new, 2026).rolled_forward == 1_000_000 != cap(new, 2026).cap
    assert check_audit_file(new.audit_file(NET), new.checkpoint()).figures_confirmed


def test_other_public_figures_are_shown_before_anything_is_recorded(old, ledger, cli, location):
    ledger.record(index(2022, 110, on="2025-12-01"))
    before, refused = ledger.position(), cli("move-in", moved_out(old), "--db", location)
    assert (refused.status, ledger.position()) == (1, before)
    assert "-200,000.00" in refused.out and "--accept-changes" in refused.err
    shown = ledger.move_in("network.json", dry_run=True)
    assert [str(each.as_of) for each in shown.changes] == ["None", "2025-09-01"]
    assert noted(shown, "2024")
    assert cli("move-in", "network.json", "--accept-changes", "--db", location).status == 0
    assert cap(ledger, 2026).cap == 1_000_000
    assert cap(ledger, 2026, known_at="2026-02-02").cap == 1_200_000


def test_it_comes_back_with_only_what_is_new(old, new):
    new.move_in(moved_out(old))
    assert new.move_in("network.json").events == 0
    old.record(event("network_archived", is_archived=True))
    new.record(yearly("quality_element_set", 2025, 50))
    back = old.move_in(moved_out(new))
    assert (back.events, back.scenarios, figures(old)) == (1, 0, figures(new))
    assert check_audit_file(old.audit_file(NET)).figures_confirmed
    with Ledger.init("third.db", empty=True) as third:
        third.move_in(moved_out(new), accept_changes=True)
        assert figures(third, known_at="2025-08-31") == figures(old, known_at="2025-08-31")
        assert third.lacks(old.audit_file(NET, known_at="2026-02-02")) == []


def test_two_histories_are_not_joined_and_four_eyes_are_not_passed(old, new):
    old.record(event("four_eyes_set", needs_release=True))
    new.move_in(moved_out(old))
    new.batches.release(new.record(revenue(2025, 1), actor="a").waiting, actor="b")
    with pytest.raises(Forbidden, match="four eyes"):
        old.move_in(moved_out(new))
    with pytest.raises(InvalidQuestion, match="has gone on in this ledger"):
        new.move_in(moved_out(old))


def test_a_taken_id_needs_another(old, new):
    new.record(registered())
    with pytest.raises(InvalidQuestion, match="another network with the id"):
        new.move_in(moved_out(old))
    new.move_in("network.json", rename={NET: "second"})
    assert figures(new, "second") == figures(old)
    assert cap(new, 2026, "second", scenario="Mehr").cap == 1_200_700


@pytest.mark.parametrize(
    "edit",
    [
        lambda file: file["events"].pop(),
        lambda file: file["events"][-2].update(actor="x"),
        lambda file: file["scenarios"].clear(),
        lambda file: file.update(networks=["public"]),
    ],
)
def test_an_edited_file_is_refused(old, new, edit):
    content = json.loads(Path(moved_out(old)).read_bytes())
    edit(content)
    Path("network.json").write_text(json.dumps(content))
    with pytest.raises(CorruptLedger, match="Nothing was moved in"):
        new.move_in("network.json")


def test_it_is_whole_or_not_at_all(old, new, monkeypatch):
    before = new.position()
    monkeypatch.setattr(scenarios, "add", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        new.move_in(moved_out(old))
    assert new.position() == before


def test_merged_networks_move_together(shipped, effort):
    moved = 0
    for seed in range(3 * effort):
        country = Country(seed)
        with Ledger.init(f"{seed}.db") as old:
            transfers = country.transfers()
            old.record([*country.events, *transfers])
            holder = transfers[-1]["data"]["counterpart"]
            if country.role == "transmission" and country.sector == "electricity":
                with pytest.raises(InvalidQuestion, match="cannot move alone"):
                    old.move_out(holder)
                continue
            with pytest.raises(InvalidQuestion, match="moves with that network"):
                old.move_out("c")
            ids = {name: f"{name}{seed}" for name in old.move_out(holder).networks}
            shipped.move_in(moved_out(old, holder), rename=ids)
            for day in (None, "2022-06-30"):
                assert caps(shipped, ids[holder], as_of=day) == caps(old, holder, as_of=day)
            assert check_audit_file(shipped.audit_file(ids[holder])).figures_confirmed
            moved += 1
    assert moved > 1


def test_a_part_can_still_be_retracted_after_both_sides_have_moved(ledger):
    with Ledger.init("old.db", empty=True) as old:
        old.record([*flat_public_figures(), registered("a"), registered("b")])
        part = transfer("a", "b", 2028, "agreement", shares={2028: 500})
        old.record([decision(4, "a"), decision(4, "b"), keyed("part", part)])
        for name in "ab":
            ledger.move_in(moved_out(old, name))
    assert cap(ledger, 2028, "b").cap == 1_000_500
    ledger.record(retraction("part", "a"))
    assert cap(ledger, 2028, "b").cap == 1_000_000


def test_overdue_duties_and_the_plan_of_a_past_time_come_along(old, new):
    def overdue(ledger):
        return [(each.duty, each.year) for each in ledger.deadlines(NET, state="overdue").deadlines]

    with freeze_time("2028-09-02"):
        new.move_in(moved_out(old))
        assert overdue(new) == overdue(old) and ("account_application", 2025) in overdue(new)
    plans = (each.plan(NET, known_at="2026-02-03").plans[0].years for each in (old, new))
    assert next(plans) == next(plans)


def test_coming_back_it_has_the_cap_that_its_holder_fixed(old):
    with freeze_time("2026-11-02") as time, Ledger.init("holder.db", empty=True) as holder:
        holder.record(flat_public_figures())
        holder.move_in(moved_out(old), accept_changes=True)
        holder.record(yearly("quality_element_set", 2027, 5000))
        time.move_to("2027-01-20")
        old.roll_forward(), holder.roll_forward()
        fixed = cap(holder, 2027).rolled_forward
        assert fixed != cap(old, 2027).rolled_forward
        old.move_in(moved_out(holder), accept_changes=True)
        assert cap(old, 2027).rolled_forward == fixed


class TestAPartsOtherParty:
    PART = transfer(NET, "secret", 2028, "agreement", "Dorf", shares={2028: 100_000})

    def test_a_stranger_with_its_id_is_refused(self, old, new):
        old.record(self.PART)
        new.record(registered("secret"))
        with pytest.raises(InvalidQuestion, match="knows nothing of it"):
            new.move_in(moved_out(old))
        moved = new.move_in(moved_out(old), rename={"secret": "taker"})
        assert "taker, the other party" in str(moved.notes)

    def test_a_retraction_reaches_it_although_the_giver_was_renamed(self, old, new):
        before = cap(old, 2028, "secret").cap
        old.record(keyed("part", self.PART))
        new.move_in(moved_out(old, "secret"))
        new.move_in(moved_out(old), rename={NET: "giver"})
        assert cap(new, 2028, "secret").cap > before
        new.record(retraction("part", "giver"))
        assert cap(new, 2028, "secret").cap == before
