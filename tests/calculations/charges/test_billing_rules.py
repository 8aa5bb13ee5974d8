"""Deductions, monthly prices by days, and rounded hours of use, each as a choice on the sheet."""

from decimal import Decimal

import pytest
from sheets import PRICES, customer, planned, position, sheet

from browsing import text_of_pdf
from support import NET, decision, event, noted, refusal, registered


@pytest.fixture
def net(ledger):
    ledger.record([registered(), decision()])
    return ledger


def public_text(ledger):
    return text_of_pdf(ledger.document("price-sheet", NET, 2026))


@pytest.mark.parametrize(("rounds", "charge"), [(False, "11998.40"), (True, "11999.60")])
def test_2499_6_hours_count_as_2500_where_the_sheet_rounds_them(net, rounds, charge):
    net.record(sheet(rounds_hours=rounds))
    assert customer(net, level="NS", peak=100, energy=249_960)["general_charge"] == Decimal(charge)
    assert customer(net, level="NS", peak=100, energy=249_940)["general_charge"] == Decimal(
        "11997.60"
    )
    assert ("volle Stunden" in public_text(net)) == rounds


def test_a_month_is_billed_by_its_days(net):
    net.record(sheet(levels={"NS": PRICES | {"monthly_capacity": 15}}, bills_months_by_days=True))
    drawn = {"level": "NS", "peak": 365, "energy": 100_000}
    found = customer(net, **drawn, peaks_by_month={2: 365})
    # 15 euros * 12 * 28 / 365 for each kW, and 1 ct for each kWh
    assert found["monthly_charge"] == 5040 + 1000
    assert "Tage" in public_text(net)


def test_deductions_lower_the_revenue_and_are_printed(ledger):
    ledger.record(planned())
    before = ledger.tariffs(NET, 2026)
    ledger.record(position("Eigener Trafo", "meter_extra", base_price=-48, points=1000))
    ledger.record(position("Verluste", "transformer_losses", level="NS", share="-0.011"))
    after = ledger.tariffs(NET, 2026)
    lines = {line.label: line.values for part in after.sections for line in part.lines}
    assert lines["Eigener Trafo"][0].value == -48_000
    assert after.levels[-1].above.capacity_price > before.levels[-1].above.capacity_price
    ledger.record(event("price_sheet_published", year=2026, status="final"))
    assert "-48,00" in public_text(ledger) and "0,989" in public_text(ledger)


def test_a_factor_typed_as_a_share_is_doubted_and_other_prices_cannot_be_negative(ledger):
    ledger.record([*planned(), position("V", "transformer_losses", level="NS", share="0.989")])
    assert noted(ledger.tariffs(NET, 2026), "the share is -1.1 %")
    assert "negative" in refusal(ledger, position("Z", "meter", base_price=-1))
