"""A network's sector and role change only together with all that rests on them."""

import pytest

from regledger import InvalidEvents, Unanswerable
from regledger.ledger.recording import registration
from support import NET, decision, event, keyed, registered, retraction, revenue, transfer

LATER = "2026-01-15"


@pytest.fixture
def merged(ledger):
    passing = keyed("t", transfer("giver", NET, 2025))
    ledger.record([registered(), registered("giver"), decision(), decision(4, "giver"), passing])
    return ledger


@pytest.mark.parametrize("side", [NET, "giver"])
def test_one_side_of_a_transfer_cannot_change_its_sector(merged, side):
    with pytest.raises(InvalidEvents, match="counterpart: must be another network of the same"):
        merged.record(registered(side, "gas", on=LATER))
    both = merged.record([keyed("g", registered(n, "gas", on=LATER)) for n in (NET, "giver")])
    assert both.recorded == 2
    with pytest.raises(InvalidEvents, match="same sector"):
        merged.record(retraction("g", side))


def test_it_can_once_the_transfer_is_retracted(merged):
    merged.record([retraction("t", "giver"), registered(NET, "gas", on=LATER)])
    assert merged.network(NET).sector == "gas"


def test_a_ledger_that_holds_such_a_change_refuses_only_the_taker(merged, monkeypatch):
    monkeypatch.setattr(registration, "misfits", lambda *_: ())
    merged.record([registered("giver", "gas", on=LATER), registered("apart"), decision(4, "apart")])
    with pytest.raises(Unanswerable, match="different sectors"):
        merged.caps(NET)
    assert {row.network: row.cap for row in merged.networks(2024).networks}["apart"] == 1_000_000


def test_an_operator_that_the_joint_events_name_stays_one(ledger):
    shares = event("congestion_shares_agreed", "tso-pool", year=2024, shares={NET: "1"})
    ledger.record([registered(role="transmission"), keyed("s", shares)])
    with pytest.raises(InvalidEvents, match="names this network as a transmission operator"):
        ledger.record(registered(on=LATER))
    assert ledger.record([retraction("s", "tso-pool"), registered(on=LATER)]).recorded == 2


def test_a_faulty_registration_hides_no_other_fault(ledger):
    with pytest.raises(InvalidEvents, match="did you mean 'netz'"):
        ledger.record([registered(sector="bad"), registered(), revenue(2024, 1, "nets")])


def test_an_actor_must_be_text(ledger):
    with pytest.raises(InvalidEvents, match="is not text"):
        ledger.record(registered(), actor=["x"])
