"""The work grows in proportion to the networks combined. Calls are counted, since a time would
depend on the machine."""

import cProfile
import pstats

import pytest

from regledger import Ledger
from support import asset, cost, decision, invested, noted, registered, revenue, transfer, yearly


def history(name):
    yield registered(name)
    yield decision(4, name, total_costs=2_000_000, non_controllable={"upstream_network": 100_000})
    yield revenue(2024, 1_900_000, name)
    yield cost(2024, "upstream_network", "actual", 110_000, name)
    yield cost(2026, "upstream_network", "planned", 120_000, name)
    yield yearly("capital_surcharge_approved", 2026, 5_000, name)
    yield invested(2023, asset("Betriebsgebäude", 80_000, 50), stream=name)


def calls_for(count, shape):
    """Merges so many networks into the last, each into the next or all directly."""
    names = [f"n{number}" for number in range(count)]
    takers = names[1:] if shape == "chain" else [names[-1]] * (count - 1)
    mergers = [transfer(giver, taker, 2025) for giver, taker in zip(names, takers, strict=False)]
    with Ledger.init(f"{count}.db") as ledger:
        ledger.record([*(each for name in names for each in history(name)), *mergers])
        with cProfile.Profile() as profile:
            caps = ledger.caps(names[-1])
            ledger.account(names[-1])
            ledger.capital_surcharge(names[-1], 2026)
    (in_2026,) = (row for row in caps.years if row.year == 2026)
    assert in_2026.terms.capital_surcharge == count * 5_000
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize("shape", ["chain", "star"])
def test_four_times_the_networks_take_about_four_times_the_work(shape):
    # The first question of a process also builds what all later ones share.
    calls_for(2, shape)
    assert calls_for(48, shape) < 4.5 * calls_for(12, shape)


def test_a_cap_has_no_note_on_networks_that_have_not_reached_it_yet():
    """c passes to b in 2025, and b to a only in 2027."""
    mergers = [transfer("c", "b", 2025), transfer("b", "a", 2027)]
    with Ledger.init("chain.db") as ledger:
        ledger.record([*(each for name in "abc" for each in history(name)), *mergers])
        of_a, of_b = (ledger.caps(name, year=2026).years[0] for name in "ab")
    assert noted(of_b, "b and c each have their own", "upstream_network of 2026")
    assert not noted(of_a, "b and c")
