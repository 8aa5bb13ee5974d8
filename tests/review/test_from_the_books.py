"""From a trial balance to the network's costs, its caps, and the regulator's draft."""

from decimal import Decimal

import pytest
from books import GAS, OPERATING, OTHER, POWER, adjusted, cable, key, mapped, rule, trial
from freezegun import freeze_time

from regledger import MissingInput, check_audit_file
from support import (
    NET,
    asset,
    decision,
    event,
    free_capital,
    invested,
    noted,
    refusal,
    registered,
    transfer,
    yearly,
)


@pytest.fixture
def utility(ledger):
    """Capital earns nothing, so the costs are the operating ones and 10,000 of depreciation."""
    ledger.record([registered(), decision(trade_tax_multiplier=4), free_capital(4), cable()])
    ledger.record([trial(), mapped(), key()])
    return ledger


def costs(ledger, year=2021, stream=NET):
    return ledger.network_costs(stream, year)


def line(answer, title, label):
    (section,) = (each for each in answer.sections if each.title.startswith(title))
    (found,) = (each for each in section.lines if each.label.startswith(label))
    return [each and each.value for each in found.values]


def test_the_books_give_the_costs_without_charges_and_booked_depreciation(utility):
    assert costs(utility).recognised == OPERATING + 10_000
    utility.record([adjusted("GuV 6.1", -50_000), adjusted("GuV 3", -5000, "Doppelt")])
    review = utility.cost_review(NET, 2021)
    assert review.claimed == OPERATING + 10_000 - 50_000 + 5000
    assert line(review, "From the books", "GuV 6.1") == [600_000, None, 50_000, 550_000]
    assert check_audit_file(utility.audit_file(NET), utility.checkpoint()).figures_confirmed


def test_the_balance_sheets_give_the_stocks(utility):
    utility.record([trial(2020, _1200=60_000), adjusted("Bilanz 12.2", -100_000)])
    found = costs(utility)
    assert line(found, "Return on equity", "Financial and current") == [80_000]
    assert line(found, "Return on equity", "Other deductible") == [250_000]


def test_the_same_mapping_serves_the_gas_network_and_the_next_year(utility):
    utility.record([registered("gas", "gas"), trial(2020, "gas"), trial(2022, _6000=2_000_000)])
    utility.record([mapped(stream="gas"), key(stream="gas")])
    assert line(utility.cost_review("gas", 2020), "From the books", "GuV 6.1")[0] == 300_000
    assert line(utility.cost_review(NET, 2022), "From the books", "GuV 6.1")[0] == 1_200_000


def test_the_narrower_rule_goes_first_and_an_unmapped_account_is_listed(utility):
    ranges = rule("6400", "GuV 8.14", last="6499"), rule("6410", "GuV 8.2", OTHER, "6419")
    balances = {"_6400": 1, "_06411": 20, "_6412": 300, "_6500": 4000, "_6600": 0}
    utility.record([trial(**balances), mapped(*ranges, rule("6412", "GuV 8.2"))])
    review = utility.cost_review(NET, 2021)
    assert (review.claimed, review.unmapped) == (OPERATING + 10_000 + 301, ["6500"])
    assert line(review, "Reconciliation", "Not mapped") == [4000, 0]
    assert noted(costs(utility), "have a balance and no position", "4,000.00")


def test_keyed_cents_add_up_to_the_trial_balance(utility):
    thirds = {POWER: "0.3333", GAS: "0.3333", OTHER: "0.3334"}
    utility.record([trial(_6000=Decimal("100.01")), key(**thirds)])
    (table,) = (e for e in utility.cost_review(NET, 2021).sections if e.title.startswith("Recon"))
    *parts, whole = ([each.value for each in row.values] for row in table.lines)
    assert list(map(sum, zip(*parts, strict=True))) == whole and whole[0] == whole[1]
    assert parts[1] == [Decimal("33.33"), 0]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (key(**{POWER: "0.6"}), "add up to 60"),
        (mapped(rule("5000", "GuV 3", last="6100"), rule("6050", "GuV 3", last="6200")), "in part"),
        (mapped(rule("06000", "GuV 3")), "appears twice"),
        (mapped({"account": "1", "form_position": "GuV 3"}), "either an activity or"),
        (adjusted("GuV 7.2", 1), "unknown position"),
        (event("cost_review_ordered", year=2025, due_on="2027-07-01"), "no base year"),
    ],
)
def test_what_would_give_a_wrong_share_is_refused(utility, wrong, cause):
    assert cause in refusal(utility, wrong)


def test_a_key_without_shares_is_no_silent_zero(utility):
    utility.record(mapped(rule("4000", "GuV 3", "Fläche", "4999")))
    utility.record(trial(_4100=-5))
    with pytest.raises(MissingInput, match="Fläche"):
        costs(utility)


def test_typed_lines_do_not_count_beside_the_books(utility):
    utility.record(yearly("expense_reported", 2021, 600_000, kind="expense", label="Personal"))
    assert costs(utility).recognised == OPERATING + 10_000
    assert noted(costs(utility), "count in place of the lines", "Personal")


def test_a_lease_a_fee_and_intangibles_count_once(utility):
    rules = rule("5930", "GuV 5.2.3"), rule("5940", "GuV 5.2.4"), rule("6200", "GuV 7.1.1")
    utility.record([trial(_5930=25_000, _5940=70_000, _6200=999), mapped(*rules)])
    rights = invested(2020, asset("Immaterielle Vermögensgegenstände", 5000, 5))
    fee = yearly("service_fee_reported", 2021, 70_000, owner="Service")
    theirs = event("positions_reported", year=2021, owner="Service", booked={"GuV 6.1": 65_000})
    utility.record([cable(cost=800_000, owner="Stadt"), rights, fee, theirs])
    # The lessor's depreciation, the provider's costs below its fee, and a fifth of the rights.
    assert costs(utility).recognised == OPERATING + 10_000 + 20_000 + 65_000 + 1000


def test_what_lies_far_above_its_mean_is_pointed_out(utility):
    utility.record([trial(y, _6000=800_000, _5900=1, _4800=-31_000) for y in range(2017, 2021)])
    review = utility.cost_review(NET, 2021)
    assert line(review, "The years", "GuV 6.1") == [*[480_000] * 4, 600_000, 480_000, 120_000]
    assert review.peculiar == ["GuV 6.1"]


def test_the_draft_stands_beside_the_claim_and_a_cut_costs_every_cap(utility):
    utility.record(decision(efficiency="0.9", trade_tax_multiplier=4))
    for position, amount in (("GuV 6.1", 500_000), ("GuV 3", 32_000), ("depreciation", 9000)):
        utility.record(yearly("position_drafted", 2021, amount, form_position=position))
    review = utility.cost_review(NET, 2021)
    assert line(review, "The claim", "GuV 6.1") == [600_000, 500_000, 100_000]
    assert review.claimed - review.drafted == 100_000 + 2000 + 1000
    # With flat prices, a tenth of each euro is taken away in five equal steps.
    effect = utility.cost_effect(NET, 2021)
    assert list(effect.per_euro.values()) == [Decimal(98 - 2 * n) / 100 for n in range(5)]
    assert [(each.position, each.cost_of_cut) for each in effect.positions] == [
        ("GuV 3", 9400),
        ("GuV 6.1", 470_000),
    ]


def test_a_cap_of_2029_is_explained_down_to_an_account(utility):
    def leaves(derivation):
        yield from [derivation] if derivation.event else ()
        for part in derivation.parts:
            yield from leaves(part)

    def cap_of_2029():
        return next(row.cap for row in utility.plan(NET).plans[0].years if row.year == 2029)

    with freeze_time("2027-03-01"):
        utility.record(trial(2026) | {"occurred_on": "2027-02-01"})
        tree = utility.explain(NET, "cap", 2029, of="Plan").derivation
        found = {each.of.split("/")[-1]: each for each in leaves(tree)}
        assert (found["6000"].value, found["6000"].field) == (10**6, "accounts.6.account_balance")
        before, per_euro = cap_of_2029(), utility.cost_effect(NET, 2026).per_euro[2029]
        utility.record(adjusted("GuV 6.1", -10_000, year=2026))
        assert before - cap_of_2029() == pytest.approx(10_000 * per_euro, abs=Decimal("0.02"))


def test_a_trial_balance_without_a_mapping_moves_no_plan(ledger):
    ledger.record([registered(), decision()])
    before = ledger.plan(NET).plans[0].years
    ledger.record(trial(2026))
    assert ledger.plan(NET).plans[0].years == before
    assert len(ledger.cost_review(NET, 2026).unmapped) == 9


def test_the_books_of_a_network_that_joins_are_added(utility):
    books = trial(stream="b"), mapped(stream="b"), key(stream="b")
    utility.record([registered("b"), *books, transfer("b", NET, 2023)])
    assert noted(costs(utility), "costs of 2021", "b") and costs(utility).claimed < 2 * OPERATING
    # With a cap of its own in that year, the taker is no new operator that books for its givers.
    utility.record(decision(3))
    assert costs(utility).recognised == 2 * OPERATING + 10_000


def test_the_regulators_day_is_a_deadline_until_the_review_is_filed(utility):
    def due():
        return utility.deadlines(NET, year=2027, duty="cost_review").deadlines[0]

    utility.record(event("cost_review_ordered", year=2026, due_on="2027-07-01"))
    assert (str(due().due_on), due().done, bool(due().missing)) == ("2027-07-01", False, True)
    utility.record(yearly("duty_filed", 2029, 900_000, duty="cost-review"))
    assert due().done


def test_what_passes_through_is_not_indexed_as_well(utility):
    def terms(**balances):
        found = utility.plan(NET, assume=[trial(2026, **balances)]).plans[0].years
        return next(row.terms.indexed_costs for row in found if row.year == 2029)

    passed = {"upstream_network": 200_000, "avoided_charges": 50_000}
    utility.record(decision(trade_tax_multiplier=4, non_controllable=passed))
    utility.record(mapped(rule("5150", "GuV 5.1.2.3")))
    assert terms(_5150=50_000) == terms(_5900=700_000, _5150=90_000)


def test_an_unmapped_account_is_named_in_the_plan_and_a_stray_adjustment_in_the_costs(utility):
    utility.record([trial(2026, _6001=90_000), adjusted("GuV 6.1", -1, owner="Stadtwerke")])
    assert noted(utility.plan(NET).plans[0].years[-1], "have a balance and no position", "6001")
    assert noted(costs(utility), "have no effect", "Stadtwerke")
