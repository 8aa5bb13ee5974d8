"""Under four eyes a batch waits until another person releases it."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from regledger import Forbidden, Ledger, NotFound, PositionConflict, check_audit_file, clock
from support import (
    NET,
    cap,
    decision,
    event,
    index,
    keyed,
    refusal,
    registered,
    retraction,
    revenue,
    transfer,
    write_events,
    yearly,
)

BONUS = yearly("quality_element_set", 2026, 5000)


@pytest.fixture
def team(ledger):
    ledger.record([registered(), decision(), registered("other"), decision(4, "other")])
    ledger.record(keyed("on", event("four_eyes_set", needs_release=True)))
    return [ledger.acting_as(ledger.tokens.create(name, "writer")) for name in ("anna", "ben")]


def test_a_batch_is_in_no_figure_until_another_person_releases_it(ledger, team):
    anna, ben = team
    assert anna.preview(BONUS).needs_release
    before, receipt = ledger.position(), anna.record(BONUS)
    assert (receipt.recorded, ledger.position(), cap(ledger, 2026).cap) == (0, before, 1_000_000)
    assert anna.record(BONUS).waiting == receipt.waiting
    assert ben.batches.get(receipt.waiting).effect.changes[0].moves[0].change == 5000
    with pytest.raises(Forbidden, match="another person"):
        anna.batches.release(receipt.waiting)
    with pytest.raises(Forbidden, match="another person"):
        ledger.batches.release(receipt.waiting, actor=" ANNA")
    ben.batches.release(receipt.waiting)
    assert cap(ledger, 2026).cap == 1_005_000 and not ben.batches.all().batches
    (bonus,) = ledger.events(NET, type=BONUS["type"]).events
    assert (bonus.actor, bonus.released_by) == ("anna", "ben")
    file = ledger.audit_file(NET)
    assert [each.actor for each in file.events[-2:]] == ["anna", "ben"]
    assert check_audit_file(file, ledger.checkpoint()).figures_confirmed


def test_a_rejected_batch_stays_out_with_its_reason(ledger, team):
    anna, ben = team
    number = anna.record(BONUS).waiting
    assert ben.batches.reject(number, "Falsches Jahr").decider == "ben"
    with pytest.raises(PositionConflict, match="already"):
        ben.batches.release(number)
    assert [each.reason for each in anna.batches.all(decided=True).batches] == ["Falsches Jahr"]
    assert cap(ledger, 2026).cap == 1_000_000


def test_the_releaser_must_have_seen_the_effect_that_it_has_now(ledger, team):
    anna, ben = team
    number = anna.record(revenue(2025, 900_000)).waiting
    ledger.record(revenue(2025, 1, "other"))
    assert not ben.batches.get(number).has_changed
    ledger.record(index(2023, 110))
    with pytest.raises(PositionConflict, match="has changed"):
        ben.batches.release(number)
    seen = ben.batches.get(number)
    balances = [m.after for m in seen.effect.changes[0].moves if m.figure == "balance"]
    assert seen.has_changed and balances == [200_000]
    assert ben.batches.release(number, position=seen.effect.position).recorded


def test_there_is_no_way_round(ledger, team):
    anna, ben = team
    off = event("four_eyes_set", on="2026-02-01", needs_release=False)
    merger = transfer("other", NET, 2026)
    for batch in ([off, BONUS], [retraction("on")], [revenue(2024, 1, "other"), BONUS], [merger]):
        assert anna.record(batch).waiting and ledger.record(batch).waiting
    assert ledger.record_file(write_events("a.jsonl", [BONUS])).waiting
    assert anna.record(event("network_archived", "other", is_archived=True)).recorded == 1
    ben.batches.release(anna.record(merger).waiting)
    # The giver's figures are now the taker's.
    assert anna.record(revenue(2025, 1, "other")).waiting
    ben.batches.release(anna.record(off).waiting)
    assert anna.record(BONUS).recorded == 1


def test_to_see_or_release_it_takes_the_rights_to_all_of_it(ledger, team):
    number = team[0].record([BONUS, revenue(2024, 1, "other")]).waiting
    part = ledger.acting_as(ledger.tokens.create("part", "writer", [NET]))
    assert part.batches.all().batches == [] and part.board().networks[0].waiting == 0
    with pytest.raises(NotFound):
        part.batches.release(number)
    for role, types in (("reader", []), ("writer", ["revenue_reported"])):
        other = ledger.acting_as(ledger.tokens.create(role, role, types=types))
        assert other.batches.get(number).effect
        with pytest.raises(Forbidden):
            other.batches.release(number)


def test_of_two_releasers_one_wins(ledger, team):
    number = team[0].record(BONUS).waiting
    with ThreadPoolExecutor() as pool:
        tries = [pool.submit(ledger.batches.release, number, actor=name) for name in "cdef"]
    assert sorted(each.exception() is None for each in tries) == [False, False, False, True]
    assert len(ledger.events(NET, type="batch_released").events) == 1


def test_a_batch_that_no_longer_fits_says_why(team):
    anna, ben = team
    first, second = (anna.record(keyed("r", revenue(2025, n))).waiting for n in (1, 2))
    ben.batches.release(first)
    assert "already used" in ben.batches.get(second).problem


def test_a_backup_keeps_what_waits(ledger, team):
    number = team[0].record(BONUS).waiting
    ledger.backup("backup.jsonl")
    with Ledger.init("copy.db", empty=True) as copy:
        copy.restore("backup.jsonl")
        copy.batches.release(number, actor="ben")
        assert cap(copy, 2026).cap == 1_005_000


def test_the_commands(ledger, team, cli, location, monkeypatch):
    monkeypatch.setenv("REGLEDGER_DATABASE_URL", location)
    assert "Batch 1 waits" in cli("record", write_events("a.jsonl", [BONUS])).out
    assert "1,005,000.00" in cli("batch", "show", 1).out and "waiting" in cli("batch", "list").out
    assert cli("batch", "release", 1).status == 1
    monkeypatch.setenv("REGLEDGER_ACTOR", "ben")
    assert cli("batch", "release", 1).status == 0
    assert "released by ben" in " ".join(cli("events", NET).out.split())


def test_a_filing_that_waited_is_the_document_of_its_proposal(ledger, team):
    anna, ben = team
    ben.batches.release(anna.record(revenue(2024, 900_000)).waiting)
    filing = anna.record(event("duty_filed", on=clock.today(), duty="account", year=2024))
    ben.batches.release(anna.record(revenue(2024, 800_000)).waiting)
    ben.batches.release(filing.waiting)
    filed = ledger.filing("account", NET, 2024).filed
    assert (filed.amount, filed.is_reproduced, bool(filed.moved)) == (100_000, True, True)


def test_the_rule_must_say_whether_it_is_on(ledger):
    assert "needs_release" in refusal(ledger, registered(), event("four_eyes_set"))
