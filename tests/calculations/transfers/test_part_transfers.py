"""Parts of networks: their shares, their costs and their assets."""

from decimal import Decimal

import pytest

from regledger import Forbidden, NotFound, check_audit_file
from support import (
    NET,
    account,
    asset,
    cap,
    caps,
    cost,
    decision,
    event,
    free_capital,
    index,
    invested,
    keyed,
    noted,
    refusal,
    registered,
    retraction,
    revenue,
    transfer,
    yearly,
)

CABLE = "Kabel 1 kV"
SHARES = {2027: 100_000, 2028: 100_000}


@pytest.fixture(autouse=True)
def _neighbours(ledger):
    losses = {"volatile_costs": {"losses": 30_000}}
    ledger.record([registered(), registered("taker"), registered("new")])
    ledger.record(decision(efficiency="0.9", non_controllable={"upstream_network": 200_000}))
    ledger.record(decision(stream="taker", non_controllable={"upstream_network": 50_000}, **losses))


def part(kind="agreement", taker="taker", first_year=2027, label="East", **data):
    return transfer(NET, taker, first_year, kind, label, **data)


def determined(ledger):
    return list(
        zip(caps(ledger, field="determined"), caps(ledger, "taker", "determined"), strict=True)
    )


def base_year(ledger, year=2021, period=4):
    assets = asset(CABLE, 400_000, 40, part="east"), asset(CABLE, 1_200_000, 40)
    sheet = event("balance_sheet_reported", year=year)
    ledger.record([free_capital(period), invested(year - 1, *assets), sheet])


def test_by_agreement_both_change_in_one_step_and_are_retracted_in_one(ledger):
    before = determined(ledger)
    agreed = keyed("east", part(shares={2027: 70, 2028: 80}))
    assert [ledger.record(agreed).recorded for _ in range(2)] == [2, 0]
    assert [taker for _, taker in determined(ledger)] == [1_000_000] * 3 + [1_000_070, 1_000_080]
    assert list(map(sum, determined(ledger))) == list(map(sum, before))
    assert cap(ledger, 2028).terms.transfers == -80
    assert check_audit_file(ledger.audit_file("taker")).intact
    assert "own record" in refusal(
        ledger, retraction(ledger.events("taker").events[-1].key, "taker")
    )
    ledger.record(retraction("east"))
    assert determined(ledger) == before


def test_by_formula_the_part_takes_its_share_of_the_other_costs(ledger):
    before = determined(ledger)
    assert "cannot be worked out" in refusal(ledger, part("formula"))
    base_year(ledger)
    ledger.record(keyed("east", part("formula")))
    # A quarter of the capital costs, so a quarter of the cap of 920,000 less upstream costs.
    assert cap(ledger, 2028, "taker").determined == 1_000_000 + 180_000
    assert list(map(sum, determined(ledger))) == list(map(sum, before))
    assert not noted(cap(ledger, 2028), "other amounts")

    ledger.record(decision(on="2026-02-01", non_controllable={"upstream_network": 200_000}))
    assert noted(cap(ledger, 2028), "now give other amounts")
    assert ledger.record(keyed("east", part("formula"))).recorded == 0
    ledger.record(part("formula", on="2026-03-01"))
    assert cap(ledger, 2028, "taker").determined == 1_000_000 + 200_000


def test_before_the_deduction_the_formula_keeps_the_base_years_capital_costs(ledger):
    """§ 34 Abs. 10. The part's software is written off by 2017, and still has half of them."""
    assets = asset("Software", 5_000, 5, part="East"), asset(CABLE, 40_000, 40)
    ledger.record([decision(2), decision(2, "taker"), free_capital(2), invested(2011, *assets)])
    ledger.record([event("balance_sheet_reported", year=2011), part("formula", first_year=2017)])
    assert cap(ledger, 2017, "taker").determined == 1_500_000


def test_all_but_the_named_costs_follow_the_index_alike_on_both_sides(ledger):
    ledger.record(decision(on="2009-01-01", productivity_factor="0.01"))
    ledger.record([index(2025, 110), index(2025, 150, stream="taker")])
    ledger.record(part(shares=SHARES, non_controllable={"upstream_network": 20_000}))
    share = round(20_000 + 80_000 * Decimal("1.1") / (2 - Decimal("1.01") ** 4), 2)
    assert [cap(ledger, 2027, name).terms.transfers for name in (NET, "taker")] == [-share, share]


def test_moved_costs_are_in_the_cap_once_and_in_the_true_up(ledger):
    named = {"non_controllable": {"upstream_network": 20_000}, "volatile_costs": {"losses": 4_000}}
    ledger.record(part(shares=SHARES, **named))
    ledger.record([cost(2027, "upstream_network", "actual", 71_000, "taker")])
    ledger.record([revenue(2027, 1_100_000, "taker")])
    assert account(ledger, 2027, "taker").difference == 1_000
    ledger.record(cost(2028, "upstream_network", "planned", 75_000, "taker"))
    ledger.record(
        yearly("volatile_cost_reported", 2028, 34_500, "taker", kind="losses", basis="planned")
    )
    assert cap(ledger, 2028, "taker").cap == 1_100_000 + 5_000 + 500
    assert not noted(cap(ledger, 2028, "taker"), "counts twice")


def test_what_a_transfer_leaves_unsaid_is_noted(ledger):
    ledger.record([part(shares={2027: 5}), part(label="Eats", shares={2027: 5})])
    ledger.record(cost(2027, "upstream_network", "planned", 75_000, "taker"))
    assert noted(cap(ledger, 2027, "taker"), "East does not say", "upstream_network")
    assert noted(cap(ledger, 2027, "taker"), "East, Eats have the same shares")
    assert noted(cap(ledger, 2028), "no share for this year")
    ledger.record(part(first_year=2022, on="2020-01-01", shares={2022: 5}))
    assert noted(ledger.caps(NET), "East from 2022 has no effect")


def test_a_new_operator_takes_a_part(ledger):
    ledger.record([part(taker="new", shares=SHARES, non_controllable={"upstream_network": 20_000})])
    ledger.record([index(2026, 110), cost(2028, "upstream_network", "planned", 23_000, "new")])
    ledger.record(
        [yearly("capital_surcharge_approved", 2027, 9, "new"), revenue(2027, 99_000, "new")]
    )
    assert caps(ledger, "new") == [100_009, 88_000 + 23_000]
    assert account(ledger, 2027, "new").difference == 1_009


def test_its_assets_and_contributions_leave_the_surcharge_from_the_first_year(ledger):
    rates = free_capital(4)
    rates["data"] |= {"equity": "0.1", "debt": "0.1"}
    land = [asset("Grundstücke", 1_000), asset("Grundstücke", 5_000, part="East")]
    ledger.record([rates, invested(2022, *land, parts_contributions={"East": 400})])
    assert noted(ledger.capital_surcharge(NET, 2027), "No transfer has the label", "East")
    ledger.record(part(label="Concession of 2027", part="East", shares=SHARES))
    assert [ledger.capital_surcharge(NET, year).amount for year in (2026, 2027)] == [600 - 31, 100]
    ledger.record(invested(2022, land[1], stream="taker"))
    assert [ledger.capital_surcharge("taker", year).amount for year in (2026, 2027)] == [0, 500]


def test_hydrogen_lowers_a_gas_cap_alone(ledger):
    gone = part("hydrogen", None, shares={2027: 5})
    assert "only gas" in refusal(ledger, gone)
    ledger.record([registered("gas", "gas"), decision(stream="gas"), gone | {"stream": "gas"}])
    assert cap(ledger, 2027, "gas").cap == 999_995


def test_it_needs_the_rights_to_both_networks_and_opens_neither_to_the_other(ledger):
    agreed = part(shares={2027: 1})
    own = ledger.acting_as(ledger.tokens.create("own", "writer", [NET]))
    assert "unknown network 'taker'" in refusal(own, agreed)
    with pytest.raises(Forbidden):
        own.record(agreed | {"stream": "taker"})
    ledger.record(keyed("east", agreed))
    with pytest.raises(Forbidden):
        own.record(retraction("east"))
    taker = ledger.acting_as(ledger.tokens.create("taker", "reader", ["taker"]))
    assert set(taker.audit_file("taker").chains) == {"public", "taker"}
    with pytest.raises(NotFound):
        taker.caps(NET)


def test_a_part_that_is_carried_into_the_next_period_leaves_the_costs_once(ledger):
    named = {"non_controllable": {"training": 30_000}}
    ledger.record([decision(3), decision(on="2009-01-01", non_controllable={"training": 100_000})])
    ledger.record(part(first_year=2022, shares={2022: 200_000, 2023: 200_000}, **named))
    ledger.record(part(first_year=2024, label="East again", shares={2024: 200_000}, **named))
    ledger.record(cost(2022, "training", "actual", 70_000))
    assert cap(ledger, 2024).cap == 800_000


def test_a_new_operator_passes_on_a_part_of_what_it_took(ledger):
    named = {"non_controllable": {"upstream_network": 20_000}}
    ledger.record(
        [
            transfer("taker", "new", 2026),
            transfer("new", NET, 2027, "agreement", shares=SHARES, **named),
        ]
    )
    ledger.record(cost(2027, "upstream_network", "planned", 30_000, "taker"))
    assert cap(ledger, 2027, "new").cap == 900_000
