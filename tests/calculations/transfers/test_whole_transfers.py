"""Whole networks and mergers. Without inflation, a's cap is 2,000,000 and b's 1,000,000."""

from decimal import Decimal

import pytest
from freezegun import freeze_time

from regledger import Forbidden, NotFound, Unanswerable, check_audit_file
from support import (
    ROOT,
    account,
    approved,
    asset,
    cap,
    caps,
    cost,
    decision,
    event,
    flat_public_figures,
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
STORED = ROOT / "tests" / "stored"


def decided(name, total, period=4, on="2008-06-01", **data):
    passed = {"upstream_network": total // 10, "training": total // 100}
    further = {"non_controllable": passed, "volatile_costs": {"losses": total // 20}}
    return decision(period, name, on, total_costs=total, **further | data)


def surcharge(year, amount, stream, on="2025-01-01"):
    return yearly("capital_surcharge_approved", year, amount, stream, on)


def losses(year, amount, stream):
    return yearly("volatile_cost_reported", year, amount, stream, kind="losses", basis="planned")


@pytest.fixture
def two(ledger):
    ledger.record([*map(registered, "abcn"), decided("a", 2_000_000), decided("b", 1_000_000)])
    return ledger


@pytest.fixture
def merged(two):
    two.record(keyed("merger", transfer("b", "a", 2026, on="2025-06-01")))
    return two


class TestCaps:
    def test_the_taker_has_both_caps_with_their_approvals_and_releases(self, merged):
        merged.record([surcharge(2026, 500, "a"), surcharge(2026, 70, "b"), index(2024, 110)])
        merged.record([approved(2022, 900, "a"), approved(2022, -300, "b")])
        merged.record(yearly("quality_element_set", 2026, -9, "b"))
        row = cap(merged, 2026, "a")
        assert row.cap == 330_000 + 2_670_000 * Decimal("1.1") + 570 - 9 + 300 - 100
        assert (row.terms.capital_surcharge, row.terms.account_release) == (570, 200)
        assert (row.determined, row.items["upstream_network"]) == (3_000_000, 300_000)
        assert caps(merged, "b") == [1_000_000, 999_900, 0, 0, 0]
        assert not noted(row, "counts twice"), row.notes

    def test_the_givers_amended_decision_reaches_the_taker_from_its_own_day(self, merged):
        merged.record(decided("b", 1_500_000, on="2026-03-01"))
        assert caps(merged, "a")[1:3] == [2_000_000, 3_500_000]
        assert cap(merged, 2026, "a", as_of="2026-02-28").cap == 3_000_000
        assert cap(merged, 2026, "a", as_of="2025-05-31").cap == 2_000_000
        (step,) = merged.changes("a", from_as_of="2026-02-01", year=2026).steps
        assert (step.events[0].stream, step.moves[0].change) == ("b", 500_000)

    def test_the_list_of_networks_and_the_preview_follow_the_giver(self, merged):
        assert merged.networks(2026).networks[0].cap == 3_000_000
        moved = merged.preview(surcharge(2026, 70, "b")).changes
        assert [(each.network, each.moves[0].change) for each in moved] == [("a", 70)]
        merged.record(surcharge(2026, 70, "b"))
        assert merged.networks(2026).networks[0].cap == 3_000_070
        assert merged.verify().intact

    def test_a_joint_report_replaces_both_bases_unless_the_giver_has_its_own(self, merged):
        merged.record(losses(2026, 200_000, "a"))
        assert caps(merged, "a")[2:] == [3_050_000] * 3
        merged.record(losses(2026, 60_000, "b"))
        assert cap(merged, 2026, "a").cap == 3_110_000
        assert noted(cap(merged, 2026, "a"), "losses of 2026", "counts twice")

    def test_costs_of_a_year_before_the_transfer_add_up(self, merged):
        merged.record([cost(2024, "training", "actual", 21_000, "a")])
        merged.record([cost(2024, "training", "actual", 10_500, "b")])
        merged.record([cost(2026, "training", "actual", 33_000, "a")])
        assert caps(merged, "a")[2:] == [3_001_500, 3_001_500, 3_003_000]

    def test_a_joint_report_says_when_the_givers_part_is_in_a_flat_share(self, merged):
        merged.record([decided("b", 1_000_000, on="2009-01-01", procedure="simplified")])
        merged.record([cost(2026, "training", "actual", 33_000, "a")])
        assert noted(cap(merged, 2028, "a"), "also covers b", "counts twice")

    def test_a_chain_and_a_second_merger(self, merged):
        merged.record([decided("c", 400_000), transfer("c", "b", 2025), transfer("a", "n", 2028)])
        merged.record(cost(2027, "upstream_network", "planned", 350_000, "a"))
        assert [caps(merged, name) for name in "abcn"] == [
            [2_000_000, 2_000_000, 3_400_000, 3_410_000, 0],
            [1_000_000, 1_400_000, 0, 0, 0],
            [400_000, 0, 0, 0, 0],
            [3_410_000],
        ]

    def test_a_new_operators_report_is_about_the_network_that_it_took(self, two):
        two.record([transfer("b", "n", 2026, "whole"), losses(2026, 55_000, "b")])
        assert cap(two, 2026, "n").cap == 1_005_000
        two.record([losses(2026, 57_000, "n"), revenue(2026, 1_000_000, "n")])
        assert cap(two, 2026, "n").cap == 1_007_000
        assert account(two, 2026, "n").difference == 7_000
        assert [row.year for row in two.account("n").years] == [2026, 2027, 2028]

    def test_the_next_decision_covers_both_and_only_the_releases_run_on(self, ledger):
        ledger.record([*map(registered, "ab"), decided("a", 2_000_000, 3), decided("a", 3_000_000)])
        ledger.record([decided("b", 1_000_000, 3), transfer("b", "a", 2023)])
        ledger.record([approved(2021, 900, "b"), cost(2022, "training", "actual", 21_000, "a")])
        assert noted(cap(ledger, 2024, "a"), "not that of b")
        ledger.record(cost(2022, "training", "actual", 10_500, "b"))
        assert cap(ledger, 2024, "a").cap == 3_000_000 + 1_500 + 300
        ledger.record(cost(2023, "training", "actual", 30_000, "a"))
        assert caps(ledger, "a")[6:9] == [3_000_300, 3_000_300, 3_000_000]

    def test_a_new_operators_first_decision_takes_the_givers_earlier_costs_once(self, ledger):
        ledger.record([*map(registered, "abn"), *(decided(name, 1_000_000, 3) for name in "ab")])
        ledger.record([*(transfer(name, "n", 2023) for name in "ab"), decided("n", 2_000_000)])
        ledger.record(cost(2022, "training", "actual", 10_500, name) for name in "ab")
        assert cap(ledger, 2024, "n").cap == 2_001_000
        ledger.record(cost(2022, "training", "actual", 22_000, "n"))
        assert cap(ledger, 2024, "n").cap == 2_002_000

    def test_a_new_operators_events_for_earlier_years_do_not_add_to_the_givers(self, two):
        two.record(
            [transfer("b", "n", 2025), revenue(2024, 999_700, "b"), approved(2024, 300, "n")]
        )
        two.record(cost(2023, "training", "actual", 11_000, "n"))
        assert [cap(two, year, "n").cap for year in (2025, 2027)] == [1_001_000, 1_001_100]
        assert noted(cap(two, 2027, "n"), "on the account of b")
        two.record(decided("n", 1_100_000, on="2026-05-01"))
        assert noted(cap(two, 2027, "n"), "decision of b is added", "counts twice")

    def test_a_report_from_before_the_transfer_is_noted(self, merged):
        merged.record(cost(2026, "upstream_network", "planned", 200_000, "a", "2025-05-01"))
        assert noted(cap(merged, 2026, "a"), "older than the transfer")

    def test_a_giver_without_its_decision_is_named(self, two):
        two.record(transfer("c", "a", 2026))
        assert noted(cap(two, 2026, "a"), "No decision", "c, which has passed here")
        two.record(transfer("c", "a", 2026, on="2026-02-01", shares={2026: 500}))
        assert cap(two, 2026, "a").cap == 2_000_500


class TestAccount:
    def test_the_true_up_is_against_both_amounts(self, merged):
        merged.record([cost(2026, "upstream_network", "actual", 310_000, "a")])
        merged.record([revenue(2026, 3_000_000, "a")])
        assert account(merged, 2026, "a").difference == 10_000
        assert [row.year for row in merged.account("b").years] == [2024, 2025]

    def test_revenue_of_the_giver_alone_leaves_the_year_open(self, merged):
        merged.record(revenue(2026, 990_000, "b"))
        assert account(merged, 2026, "a").status == "open"
        merged.record(revenue(2026, 2_000_000, "a"))
        assert account(merged, 2026, "a").difference == 10_000

    def test_the_givers_balances_move_into_the_takers_total(self, merged):
        merged.record([approved(2022, 900, "a"), approved(2022, -300, "b")])
        totals = {name: {r.year: r for r in merged.account(name).totals} for name in "ab"}
        assert [totals[name][2025].total for name in "ab"] == [600, -200]
        assert (totals["a"][2026].receivable, totals["a"][2026].liability) == (300, -100)
        assert 2026 not in totals["b"]
        (further,) = merged.account("a").further_releases
        assert (further.network, further.annuities) == ("b", {2026: -100, 2027: -100})

    def test_a_joint_decision_fixes_the_first_release_for_both(self, ledger):
        fixed = dict.fromkeys(range(2014, 2019), 120)
        ledger.record([*map(registered, "ab"), decision(1, "a"), decision(1, "b")])
        ledger.record([decision(2, "a", account_release=fixed), approved(2012, 500, "b")])
        ledger.record(transfer("b", "a", 2013))
        assert cap(ledger, 2014, "a").terms.account_release == 120

    def test_a_taker_without_a_surcharge_does_not_hold_up_the_givers_true_up(self, merged):
        merged.record(
            [surcharge(2026, 70, "b"), yearly("capital_surcharge_settled", 2026, 50, "b")]
        )
        merged.record(revenue(2026, 3_000_070, "a"))
        assert account(merged, 2026, "a").difference == -20

    def test_a_running_account_passes_in_mid_run(self, ledger):
        ledger.record([*map(registered, "ab"), decision(2, "a"), decision(2, "b")])
        ledger.record([revenue(2014, 999_400, "a"), revenue(2014, 998_800, "b")])
        ledger.record(
            [transfer("b", "a", 2015), *(revenue(y, 2_000_000, "a") for y in (2015, 2016))]
        )
        assert account(ledger, 2015, "a").opening == 1_800
        assert cap(ledger, 2018, "a").terms.account_release == 300


class TestRegister:
    @pytest.fixture
    def built(self, merged):
        merged.record(free_capital(4))
        for name, amount in (("a", 40_000), ("b", 4_000)):
            merged.record(
                invested(year, asset(CABLE, amount, 40), stream=name) for year in range(2022, 2026)
            )
        return merged

    def test_the_surcharge_covers_both_and_the_joint_actual_overtakes_the_givers_plan(self, built):
        built.record(invested(2026, asset(CABLE, 8_000, 40), basis="planned", stream="b"))
        built.record(invested(2026, asset(CABLE, 40_000, 40), basis="planned", stream="a"))
        assert [built.capital_surcharge("a", y).amount for y in (2025, 2026)] == [4_000, 5_600]
        leased = invested(2026, asset(CABLE, 40, 40), stream="a", owner="Lessor")
        assert built.capital_surcharge("a", 2026, assume=leased).amount == 5_601
        joint = invested(2026, asset(CABLE, 44_000, 40), stream="a")
        built.record([surcharge(2026, 5_000, "a"), surcharge(2026, 600, "b")])
        with freeze_time("2027-03-01"):
            built.record(joint | {"occurred_on": "2027-03-01"})
            built.record(revenue(2026, 3_005_600, "a", "2027-03-01"))
            assert account(built, 2026, "a").difference == 5_500 - 5_600
        with pytest.raises(Unanswerable, match="has passed to a"):
            built.capital_surcharge("b", 2026)

    def test_a_later_years_costs_hold_both_registers_and_both_opening_stocks(self, built):
        built.record(
            event("balance_sheet_reported", name, year=year, current_assets=amount)
            for name, year, amount in (("a", 2025, 100), ("b", 2025, 20), ("a", 2026, 140))
        )
        assert built.network_costs("a", 2026).depreciation == 4_400
        assert built.explain("a", "other_assets", 2026).derivation.value == 130

    def test_the_deductions_add_up_from_the_first_year(self, built):
        for name, amount in (("a", 500), ("b", 50)):
            built.record(invested(2019, asset("Software", amount, 5), stream=name))
            built.record(event("balance_sheet_reported", name, year=2021))
        computed = built.capital_deduction("a", 4).computed
        assert list(computed.values()) == [100, 100, 110, 110, 110]
        assert cap(built, 2026, "a").factors.capital_cost_deduction == 110


class TestCorrections:
    def test_a_corrected_label_or_a_repeat_changes_no_figure(self, merged):
        before = caps(merged, "a")
        merged.record(transfer("b", "a", 2026, label="Fusion") | {"replaces": "merger"})
        merged.record(transfer("b", "a", 2027, label="Once more"))
        assert caps(merged, "a") == before
        assert noted(merged.caps("a"), "Once more has no effect")

    def test_a_retraction_gives_each_its_own_cap_back(self, merged):
        merged.record(retraction("merger", "b"))
        assert [caps(merged, name)[-1] for name in "ab"] == [2_000_000, 1_000_000]

    def test_a_network_passes_once_and_never_back(self, merged):
        assert "already passed to 'a'" in refusal(merged, transfer("b", "c", 2027))
        merged.record(transfer("a", "c", 2027))
        assert "has itself passed" in refusal(merged, transfer("c", "b", 2028))
        merged.record(transfer("b", "n", 2026) | {"replaces": "merger"})
        assert cap(merged, 2026, "n").cap == 1_000_000

    def test_an_approval_recorded_again_for_the_taker_is_noted(self, merged):
        merged.record([surcharge(2026, 70, "b"), surcharge(2026, 570, "a", "2025-07-01")])
        merged.record([approved(2022, 300, "b"), approved(2022, 300, "a")])
        row = cap(merged, 2026, "a")
        assert noted(row, "capital_surcharge_approved for 2026", "counts twice")
        assert noted(row, "account_balance_approved for 2022", "counts twice")


class TestSightAndAudit:
    def test_a_taker_reads_its_giver_and_nothing_else(self, merged):
        taker, giver = (
            merged.acting_as(merged.tokens.create(name, "writer", [name])) for name in "ab"
        )
        assert [row.network for row in taker.networks().networks] == ["a", "b"]
        assert [row.network for row in giver.networks().networks] == ["b"]
        assert (cap(taker, 2026, "a").cap, cap(giver, 2026, "b").cap) == (3_000_000, 0)
        with pytest.raises(Forbidden):
            taker.record(revenue(2025, 1, "b"))
        position = merged.position()
        merged.record(retraction("merger", "b"))
        assert cap(taker, 2026, "a", position=position).cap == 3_000_000
        for when in ({}, {"position": position}):
            with pytest.raises(NotFound):
                taker.events("b", **when)

    @pytest.mark.parametrize("end", ["retracted", "superseded"])
    def test_what_the_giver_records_after_the_sight_has_ended_stays_hidden(self, merged, end):
        taker = merged.acting_as(merged.tokens.create("a", "reader", ["a"]))
        position, part = merged.position(), transfer("b", "a", 2026, "agreement", shares={2026: 1})
        merged.record(retraction("merger", "b") if end == "retracted" else part)
        merged.record(keyed("secret", surcharge(2026, 987_654, "b")))
        seen = [
            taker.changes("a", from_position=position, from_as_of="2025-07-01"),
            taker.audit_file("a", as_of="2025-11-01"),
            taker.explain("a", "cap", 2026, as_of="2025-11-01"),
        ]
        assert not [each for each in seen if "secret" in each.model_dump_json()]

    def test_each_audit_file_replays_alone(self, merged):
        for name, streams in (("a", {"public", "a", "b"}), ("b", {"public", "b"})):
            file = merged.audit_file(name)
            assert set(file.chains) == streams
            assert check_audit_file(file, merged.checkpoint()).intact

    def test_a_cap_fixed_under_a_retracted_merger_still_replays(self, empty):
        with freeze_time("2025-06-01") as clock:
            empty.record([*flat_public_figures(), *map(registered, "ab")])
            empty.record([decision(4, "a"), decision(4, "b")])
            empty.record(keyed("merger", transfer("b", "a", 2026, on="2025-06-01")))
            clock.move_to("2026-02-01")
            assert [year.cap for year in empty.roll_forward().years] == [2_000_000, 0]
            empty.record([retraction("merger", "b"), revenue(2025, 123_456, "b")])
        file = empty.audit_file("a")
        assert "123456" not in file.model_dump_json()
        report = check_audit_file(file, empty.checkpoint())
        assert (report.intact, report.rule_changes) == (True, [])

    def test_each_networks_figures_have_their_own_address(self, merged):
        tree = merged.explain("a", "cap", 2026).derivation
        assert [(part.of, part.value) for part in tree.parts] == [
            ("a", 2_000_000),
            ("b", 1_000_000),
        ]
        assert merged.explain("a", "total_costs", 2021, of="b").derivation.event.stream == "b"
        assert merged.explain("a", "non_controllable", 2026).derivation.value == 330_000

    def test_the_giver_has_no_duties_left(self, merged):
        duties = {(d.network, d.duty, d.year) for d in merged.deadlines(year=2026).deadlines}
        assert ("b", "account_application", 2025) in duties
        assert not [duty for duty in duties if duty[0] == "b" and duty[2] >= 2026]


class TestStoredWithAmounts:
    """Written under rules 2, with b's surcharge and balance recorded again in those of a."""

    def test_it_opens_says_what_counts_twice_and_takes_a_retry(self, empty):
        empty.restore(STORED / "merger-backup.jsonl")
        assert empty.verify().intact
        row = cap(empty, 2026, "a")
        assert row.cap == 3_000_000 + 570 + 70 + 300 + 100
        assert noted(row, "capital_surcharge_approved for 2026", "counts twice")
        assert noted(row, "account_balance_approved for 2022", "counts twice")
        assert (
            empty.record(keyed("merger", transfer("b", "a", 2026, on="2025-01-15"))).recorded == 0
        )

    def test_its_audit_file_holds_no_tampering(self):
        report = check_audit_file(STORED / "merger-audit.json")
        assert (report.findings, bool(report.rule_changes)) == ([], True)
