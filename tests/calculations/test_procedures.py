"""Applications, hearings and appeals, and the expected cap.

Prices are flat and nothing bears interest, so a cap is 1,000,000 plus what is added to it, and a
balance is released in three equal parts, from the third year after its own.
"""

from datetime import date

import pytest
from freezegun import freeze_time
from sheets import planned

import office
from browsing import text_of_pdf
from regledger import check_audit_file
from regledger.law.procedures import appeal_due_on
from support import (
    NET,
    account,
    approved,
    asset,
    cap,
    caps,
    decision,
    euros,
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
    sql,
    transfer,
    yearly,
)


@pytest.fixture(autouse=True)
def _in_2026():
    with freeze_time("2026-12-01", tick=True):
        yield


def step(event_type, duty, year, on, stream=NET, **data):
    return event(event_type, stream, on, duty=duty, year=year, **data)


def filed(duty, year, amount=None, on="2026-01-20", stream=NET, **data):
    return step("duty_filed", duty, year, on, stream, amount=amount, **data)


def procedure(ledger, duty, year, network=NET, **when):
    listed = ledger.procedures(network, **when).procedures
    (found,) = (each for each in listed if (each.duty, each.year) == (duty, year))
    return found


SHARES = {2026: 133_100, 2027: 146_400, 2028: 161_000}
HISTORY = [
    registered(),
    decision(),
    filed("surcharge", 2026, 90_000, on="2025-06-30"),
    step("hearing_received", "surcharge", 2026, "2025-10-01", amount=70_000, reply_by="2025-10-29"),
    yearly("capital_surcharge_approved", 2026, 80_000, on="2025-12-10"),
    step("decision_served", "surcharge", 2026, "2025-12-15"),
    step("appeal_lodged", "surcharge", 2026, "2026-01-12", amount=10_000),
    step("appeal_ended", "surcharge", 2026, "2026-09-01"),
]


@pytest.mark.parametrize(
    ("day", "state", "in_cap", "expected", "cut", "disputed"),
    [
        ("2025-07-01", "applied", 0, 90_000, None, None),
        ("2025-10-01", "heard", 0, 70_000, 20_000, None),
        ("2025-12-10", "decided", 80_000, 80_000, 10_000, None),
        ("2026-01-12", "appealed", 80_000, 80_000, 10_000, 10_000),
        ("2026-09-01", "final", 80_000, 80_000, 10_000, None),
    ],
)
def test_a_procedure_from_its_application_to_its_end(
    ledger, day, state, in_cap, expected, cut, disputed
):
    ledger.record(HISTORY)
    found, row = procedure(ledger, "surcharge", 2026, as_of=day), cap(ledger, 2026, as_of=day)
    assert (found.state, found.applied, found.cut, found.disputed) == (state, 90_000, cut, disputed)
    assert found.cost_of_cut == ({2026: cut} if cut else {})
    assert (row.cap, row.expected) == (1_000_000 + in_cap, 1_000_000 + expected)
    assert noted(row, "only in the expected cap") == (in_cap != expected)
    assert noted(row, "in dispute", "10,000.00") == bool(disputed)


def test_a_decision_is_final_once_its_month_has_passed(ledger):
    ledger.record(HISTORY[:-2])
    states = [
        procedure(ledger, "surcharge", 2026, as_of=f"2026-01-{day}").state for day in (15, 16)
    ]
    assert states == ["decided", "final"]
    assert procedure(ledger, "surcharge", 2026).appeal_by == date(2026, 1, 15)


def test_without_the_day_of_service_it_is_never_final(ledger):
    ledger.record(HISTORY[:-3])
    found = procedure(ledger, "surcharge", 2026)
    assert (found.state, found.appeal_by) == ("decided", None)
    assert noted(found, "last day to appeal is not known")


@pytest.mark.parametrize(
    ("served", "due"),
    [("2026-01-31", "2026-02-28"), ("2024-01-30", "2024-02-29"), ("2025-12-15", "2026-01-15")],
)
def test_the_month_ends_on_the_same_day_or_the_last(served, due):
    assert appeal_due_on(date.fromisoformat(served)).isoformat() == due


def test_a_month_that_ends_on_a_sunday_is_not_over_on_monday(ledger):
    ledger.record([*HISTORY[:-3], step("decision_served", "surcharge", 2026, "2026-01-15")])
    days = "2026-02-16", "2026-02-17"
    states = [procedure(ledger, "surcharge", 2026, as_of=day).state for day in days]
    assert states == ["decided", "final"]


def test_an_appeal_runs_until_it_ends_and_the_amended_decision_can_be_appealed_again(ledger):
    ledger.record(
        [*HISTORY[:-1], yearly("capital_surcharge_approved", 2026, 86_000, on="2026-08-03")]
    )
    running = procedure(ledger, "surcharge", 2026)
    assert (running.state, noted(running, "amended while")) == ("appealed", True)
    ledger.record(step("appeal_ended", "surcharge", 2026, "2026-07-20"))
    found = procedure(ledger, "surcharge", 2026)
    assert (found.state, found.cut, found.disputed, found.appeal_by) == (
        "decided",
        4000,
        None,
        None,
    )
    ledger.record(step("decision_served", "surcharge", 2026, "2026-11-10"))
    assert procedure(ledger, "surcharge", 2026).appeal_by == date(2026, 12, 10)


def test_both_deadlines_are_in_the_calendar(ledger):
    ledger.record(HISTORY)

    def listed(day):
        due = ledger.deadlines(NET, as_of=day).deadlines
        return [(d.duty, str(d.due_on), d.done) for d in due if d.of == "surcharge"]

    assert listed("2025-10-02") == [("hearing_reply", "2025-10-29", False)]
    assert listed("2025-12-16") == [("appeal", "2026-01-15", False)]
    assert listed("2026-01-13") == [("appeal", "2026-01-15", True)]


def test_a_balance_that_is_filed_with_another_amount_reaches_the_expected_caps(ledger):
    ledger.record(
        [registered(), decision(), revenue(2024, 700_000), filed("account", 2024, 360_000)]
    )
    assert caps(ledger)[3:] == euros(1_100_000, 1_100_000)
    assert caps(ledger, field="expected")[3:] == euros(1_120_000, 1_120_000)
    assert noted(cap(ledger, 2027), "not yet approved", "2024")
    assert noted(account(ledger, 2024), "360,000.00 euros is applied for")

    ledger.record(approved(2024, 270_000, on="2026-05-01"))
    assert caps(ledger, field="expected")[3:] == caps(ledger)[3:] == euros(1_090_000, 1_090_000)
    assert procedure(ledger, "account", 2024).cost_of_cut == dict.fromkeys(
        (2027, 2028, 2029), 30_000
    )


def test_a_waiting_surcharge_reaches_the_expected_release_of_its_year(ledger):
    """The prices held the 90,000, so the revenue is no excess once they are approved."""
    ledger.record([registered(), decision(), revenue(2024, 1_090_000)])
    ledger.record(yearly("capital_surcharge_applied", 2024, 90_000, on="2023-06-30"))
    row = cap(ledger, 2027)
    assert (row.cap, row.expected) == (970_000, 1_000_000)
    assert noted(account(ledger, 2024), "balance will move")


@pytest.mark.parametrize(
    ("duty", "sector"),
    [("quality", "electricity"), ("hardship", "electricity"), ("transformation-element", "gas")],
)
def test_every_amount_that_is_applied_for_is_expected(ledger, duty, sector):
    ledger.record([registered(sector=sector), decision(), filed(duty, 2026, 40_000)])
    assert (cap(ledger, 2026).cap, cap(ledger, 2026).expected) == (1_000_000, 1_040_000)
    assert ledger.plan(NET).plans[0].years[0].cap == 1_040_000
    explained = ledger.explain(NET, "expected", 2026).derivation
    assert [part.value for part in explained.parts] == [1_000_000, 40_000]


def test_a_cut_in_the_cost_review_costs_in_every_year(ledger):
    """A tenth of the 50,000 is inefficient, and a fifth of that goes each year."""
    ledger.record([registered(), decision(efficiency="0.9"), filed("cost-review", 2024, 1_050_000)])
    lost = procedure(ledger, "cost-review", 2024).cost_of_cut
    assert list(lost.values()) == euros(49_000, 48_000, 47_000, 46_000, 45_000)
    assert "such as 2024" in refusal(ledger, filed("cost-review", 2025, 1))
    assert "amount: is required" in refusal(ledger, filed("quality", 2025))


def test_the_plan_derives_period_5_from_the_costs_in_its_review(ledger):
    ledger.record([registered(), decision(), filed("cost-review", 2029, 1_300_000)])
    assert ledger.plan(NET).plans[0].years[3].cap == 1_300_000
    ledger.record(step("hearing_received", "cost-review", 2029, "2026-06-01", amount=1_200_000))
    assert ledger.plan(NET).plans[0].years[3].cap == 1_200_000


def test_the_prices_cover_the_expected_cap(ledger):
    ledger.record([*planned(), filed("hardship", 2026, 30_000), filed("surcharge", 2026, 50_000)])
    assert ledger.tariffs(NET, 2026).costs == 1_080_000


class TestAFilingWithoutAnAmount:
    """400,000 over 40 years give 10,000 a year, and capital earns nothing."""

    PLAN = keyed("plan", invested(2027, asset("Kabel 1 kV", 400_000, 40), basis="planned"))

    @pytest.fixture(autouse=True)
    def _filed(self, ledger):
        ledger.record([registered(), decision(trade_tax_multiplier=0), free_capital(4), self.PLAN])
        ledger.record(filed("surcharge", 2027))

    def test_keeps_what_the_ledger_showed_when_the_inputs_are_corrected(self, ledger):
        doubled = invested(2027, asset("Kabel 1 kV", 800_000, 40), basis="planned")
        ledger.record(doubled | {"replaces": "plan"})
        assert procedure(ledger, "surcharge", 2027).applied == 10_000
        assert ledger.record(filed("surcharge", 2027)).duplicates == 1

    def test_keeps_its_amount_when_only_its_day_is_corrected(self, ledger):
        first = ledger.events(NET, type="duty_filed").events[0].key
        doubled = invested(2027, asset("Kabel 1 kV", 800_000, 40), basis="planned")
        ledger.record(doubled | {"replaces": "plan"})
        ledger.record(filed("surcharge", 2027, on="2026-01-21") | {"replaces": first})
        assert procedure(ledger, "surcharge", 2027).applied == 10_000

    def test_takes_the_amount_that_is_recorded_as_applied_for(self, ledger):
        ledger.record(yearly("capital_surcharge_applied", 2028, 90_000))
        ledger.record(filed("surcharge", 2028))
        assert procedure(ledger, "surcharge", 2028).applied == 90_000

    def test_counts_though_an_earlier_release_stored_none(self, ledger, location, monkeypatch):
        monkeypatch.setattr("regledger.ledger.recording.filed_amounts.is_open", lambda _: False)
        ledger.record(filed("surcharge", 2027, on="2026-02-01"))
        assert "amount" not in sql(location, "SELECT data FROM events ORDER BY position")[-1][0]
        assert cap(ledger, 2027).expected == 1_010_000
        assert noted(procedure(ledger, "surcharge", 2027), "without an amount")


class TestAfterAMerger:
    @pytest.fixture(autouse=True)
    def _merged(self, ledger):
        for name in "ab":
            ledger.record([registered(name), decision(4, name, trade_tax_multiplier=0)])
        ledger.record(transfer("b", "a", 2026))
        ledger.record([filed("surcharge", 2026, 30_000, stream="b")])

    def test_the_taker_expects_what_its_giver_applied_for(self, ledger):
        ledger.record(filed("account", 2024, 90_000, stream="b"))
        assert caps(ledger, "a", "expected")[2:] == euros(2_030_000, 2_030_000, 2_030_000)
        assert procedure(ledger, "account", 2024, "a").network == "b"

    def test_until_its_own_approval_covers_both(self, ledger):
        ledger.record(yearly("capital_surcharge_approved", 2026, 70_000, "a"))
        assert cap(ledger, 2026, "a").expected == 2_070_000
        assert noted(cap(ledger, 2026, "a"), "is taken to cover b too")

    def test_an_approval_from_before_the_merger_covers_the_taker_alone(self, ledger):
        ledger.record(yearly("capital_surcharge_approved", 2026, 70_000, "a", "2025-09-01"))
        assert cap(ledger, 2026, "a").expected == 2_100_000

    def test_so_does_the_answer_to_its_own_application(self, ledger):
        ledger.record(filed("surcharge", 2026, 70_000, stream="a"))
        assert cap(ledger, 2026, "a").expected == 2_100_000
        ledger.record(yearly("capital_surcharge_approved", 2026, 65_000, "a", "2026-03-01"))
        assert cap(ledger, 2026, "a").expected == 2_095_000
        assert noted(cap(ledger, 2026, "a"), "the expected cap adds the two")

    def test_a_joint_approval_is_set_against_both_applications(self, ledger):
        ledger.record(filed("surcharge", 2026, 70_000, stream="a"))
        ledger.record(yearly("capital_surcharge_approved", 2026, 95_000, "a", "2026-03-01"))
        own = ledger.procedures("a").procedures[0]
        assert (own.network, own.applied, own.cut) == ("a", 100_000, 5000)

    def test_an_application_by_the_joint_register_covers_both(self, ledger):
        bought = [invested(2024, asset("Software", 150_000, 5), stream=name) for name in "ab"]
        ledger.record([free_capital(4), *bought])
        ledger.record(filed("surcharge", 2026, stream="a"))
        assert cap(ledger, 2026, "a").expected == 2_060_000


def test_a_new_operator_is_told_where_its_giver_s_account_is(ledger):
    ledger.record([registered("a"), registered("b"), decision(4, "b"), transfer("b", "a", 2025)])
    ledger.record([revenue(2024, 910_000, "b"), filed("account", 2024, 75_000, stream="a")])
    assert noted(cap(ledger, 2027, "a"), "on the account of b. Record it there")


def test_the_plan_keeps_a_giver_s_surcharge_beside_an_application_from_before_the_merger(ledger):
    for name, amount in (("a", 50_000), ("b", 100_000)):
        ledger.record([registered(name), decision(4, name)])
        ledger.record(yearly("capital_surcharge_approved", 2026, amount, name))
    ledger.record(filed("surcharge", 2027, 60_000, stream="a"))
    ledger.record(transfer("b", "a", 2027, on="2026-09-01"))
    # Each year since 2021 adds 10,000 in one network, and 20,000 in the other.
    assert [row.surcharge for row in ledger.plan("a").plans[0].years[1:3]] == [180_000, 210_000]


@pytest.mark.parametrize("first_year", [2026, 2027])
def test_a_part_enters_the_planned_period_5_at_the_prices_of_its_base_year(ledger, first_year):
    """The decision expected prices to rise by a tenth each year, and they rose only once."""
    ledger.record([index(2022, 110), *(index(year, 110) for year in range(2023, 2027))])
    shares = {year: share for year, share in SHARES.items() if year >= first_year}
    ledger.record([*(registered(name) for name in "ab"), *(decision(4, name) for name in "ab")])
    alone = ledger.plan("a").plans[0].years[3].cap
    ledger.record(transfer("b", "a", first_year, "agreement", shares=shares))
    assert ledger.plan("a").plans[0].years[3].cap - alone == pytest.approx(110_000, abs=20)


def test_a_sheet_is_worked_out_from_its_whole_batch(ledger):
    ledger.record(planned())
    unpriced = event("price_sheet_published", year=2026, status="final")
    ledger.record([unpriced, yearly("capital_surcharge_approved", 2026, 500_000, on="2025-12-01")])
    assert ledger.price_sheet(NET, 2026).levels[0].below.capacity_price == 30


def test_a_hearing_that_moves_only_the_expected_cap_is_named_among_the_changes(ledger):
    ledger.record(HISTORY[:4])
    assert noted(ledger.changes(NET, from_as_of="2025-07-01"), "only the expected cap", "2026")


def test_an_open_application_for_hardship_is_not_displaced_without_a_word(ledger):
    ledger.record([registered(), decision(), filed("hardship", 2026, 900)])
    ledger.record(filed("hardship", 2026, 400, on="2026-06-01"))
    assert noted(cap(ledger, 2026), "no longer count", "900")


def test_a_second_application_for_hardship_does_not_pass_without_a_word(ledger):
    ledger.record([registered(), decision()])
    ledger.record(yearly("cap_adjustment_granted", 2026, 100, kind="hardship", label="Flood"))
    ledger.record(filed("hardship", 2026, 500, on="2026-06-01"))
    assert noted(cap(ledger, 2026), "If it is a further case")


def test_actual_investments_overtake_an_estimated_settlement(ledger):
    bought = [invested(year, asset("Software", 50_000, 5)) for year in (2022, 2023, 2024)]
    estimate = yearly("capital_surcharge_settled", 2024, 700, on="2024-10-01")
    granted = yearly("capital_surcharge_approved", 2024, 1000)
    ledger.record([registered(), decision(trade_tax_multiplier=0), free_capital(4), granted])
    ledger.record([estimate, revenue(2024, 1_001_000)])
    assert account(ledger, 2024).difference == 700 - 1000
    ledger.record(bought)
    assert account(ledger, 2024).difference == 30_000 - 1000


def test_a_retracted_hearing_gives_the_application_back(ledger):
    ledger.record([*HISTORY[:3], keyed("hearing", HISTORY[3]), retraction("hearing")])
    assert cap(ledger, 2026).expected == 1_090_000


def test_the_notice_splits_the_release_and_names_what_is_not_decided(ledger):
    balances = [approved(2022, 60_000), approved(2023, 30_000), revenue(2024, 700_000)]
    ledger.record([registered(), decision(), *balances, filed("surcharge", 2027, 5000)])
    text = text_of_pdf(ledger.document("cap-notice", NET, 2027, language="en"))
    for line in ("2022 (approved) 20,000.00", "2024 (not yet approved) 100,000.00"):
        assert line in text
    assert "Expected cap 1,135,000.00" in text


def test_the_workbook_and_the_audit_file_hold_the_procedures(ledger):
    ledger.record([*HISTORY[:4], revenue(2024, 700_000), filed("account", 2024, 360_000)])
    sheets = office.cells(ledger.workbook(NET))
    assert ["Capital cost surcharge 2026", "heard", 90_000, 70_000, 20_000] in sheets["Procedures"]
    assert next(row[3] for row in sheets["Caps"] if row[0] == 2027) == 1_120_000
    file = ledger.audit_file(NET)
    assert file.figures["procedures"]["procedures"][0]["drafted"] == "70000.00"
    assert check_audit_file(file).figures_confirmed


def test_a_decision_is_not_final_while_holidays_extend_its_month(ledger):
    """25 and 26 December 2026 are holidays, and the 27th is a Sunday."""
    with freeze_time("2027-01-05", tick=True):
        ledger.record([registered(), yearly("quality_element_set", 2027, 5, on="2026-11-20")])
        ledger.record(event("decision_served", on="2026-11-25", duty="quality", year=2027))
        days = "2026-12-28", "2026-12-29"
        states = [ledger.procedures(NET, as_of=day).procedures[0].state for day in days]
    assert states == ["decided", "final"]


def test_the_cost_of_a_cut_goes_by_the_approved_annuities(ledger):
    ledger.record([registered(), yearly("duty_filed", 2022, 90_000, duty="account")])
    ledger.record(approved(2022, 60_000, annuities={2025: 30_000, 2026: 20_000, 2027: 10_000}))
    (row,) = ledger.procedures(NET).procedures
    assert row.cost_of_cut == {2025: 0, 2026: 10_000, 2027: 20_000}


def test_an_application_that_is_corrected_after_its_filing_is_named(ledger):
    wrong = keyed("typo", yearly("capital_surcharge_applied", 2027, 900_000, on="2025-06-01"))
    ledger.record([registered(), decision(), wrong])
    ledger.record(event("duty_filed", on="2025-06-29", duty="surcharge", year=2027))
    right = yearly("capital_surcharge_applied", 2027, 90_000, on="2025-06-01") | {
        "replaces": "typo"
    }
    assert "correct the filing" in ledger.preview(right).warnings[0]
    ledger.record(right)
    assert noted(ledger.caps(NET, year=2027).years[0], "correct the filing")


def test_a_real_grant_overtakes_an_assumed_hardship_of_any_label(ledger):
    def hardship(amount, label):
        return yearly("cap_adjustment_granted", 2027, amount, kind="hardship", label=label)

    ledger.record([registered(), decision()])
    ledger.scenarios.save(NET, "S", hardship(100_000, "Hoped for"))
    ledger.record(hardship(80_000, "Granted"))
    assert ledger.caps(NET, year=2027, scenario="S").years[0].cap == 1_080_000


def test_relief_that_is_given_whole_and_by_level_is_doubted(ledger):
    ledger.record([*planned(), yearly("renewable_costs_passed_on", 2026, 100_000)])
    ledger.record(yearly("renewable_costs_passed_on", 2026, 100_000, level="NS"))
    assert noted(ledger.tariffs(NET, 2026), "only split that amount")


def test_a_later_decision_does_not_hide_the_running_month_to_appeal(ledger):
    def appeal_days():
        return [str(d.due_on) for d in ledger.deadlines(NET).deadlines if d.duty == "appeal"]

    def approval(on):
        return yearly("capital_surcharge_approved", 2027, 60_000, on=on)

    served = step("decision_served", "surcharge", 2027, "2026-11-10")
    ledger.record([registered(), decision(), approval("2026-11-02"), served])
    ledger.record(approval("2026-11-15"))
    found = procedure(ledger, "surcharge", 2027)
    assert (found.state, noted(found, "runs until 2026-12-10")) == ("decided", True)
    assert appeal_days() == ["2026-12-10"]
    ledger.record(step("decision_served", "surcharge", 2027, "2026-11-20"))
    assert appeal_days() == ["2026-12-10", "2026-12-20"]


def test_a_decision_that_is_served_twice_names_the_first_day(ledger):
    ledger.record([*HISTORY[:-2], step("decision_served", "surcharge", 2026, "2025-12-22")])
    assert noted(procedure(ledger, "surcharge", 2026), "also recorded as served on 2025-12-15")


def test_the_cap_names_a_hearing_that_is_later_than_its_recorded_amount(ledger):
    ledger.record(
        [registered(), decision(), yearly("quality_element_set", 2027, 5, on="2026-10-01")]
    )
    ledger.record(step("hearing_received", "quality", 2027, "2026-11-01", amount=9))
    assert noted(cap(ledger, 2027), "hearing is dated after")
