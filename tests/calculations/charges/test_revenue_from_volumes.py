"""A price without its volume, or a volume without its price, is never a silent zero."""

import pytest

from support import account, decision, event, noted, registered

PRICES = {"below_capacity": 10, "below_price": 2, "above_capacity": 50, "above_price": 1}
SHEET = {"base_price": 60, "unmetered_price": 8, "unmetered_metering": 12}
VOLUMES = {"below_load": 100, "below_energy": 1_000, "points": 3}
UNMETERED = {"unmetered_energy": 5_000, "unmetered_points": 2}
WHOLE = 1_000 + 20 + 3 * 200 + 400 + 2 * 60 + 2 * 12


def year_without(ledger, field):
    def less(data):
        return {name: value for name, value in data.items() if name != field}

    sheet = less(SHEET) | {"levels": {"NS": less(PRICES | {"metering": 200})}}
    sales = less(UNMETERED) | {"levels": less({"NS": less(VOLUMES)})}
    ledger.record([registered(), decision(), event("sales_reported", year=2025, **sales)])
    ledger.record(event("price_sheet_published", year=2025, status="final", **sheet))
    return account(ledger, 2025)


def test_with_everything_there_is_no_such_note(ledger):
    row = year_without(ledger, None)
    assert (row.difference, noted(row, "price")) == (1_000_000 - WHOLE, False)


@pytest.mark.parametrize(
    ("field", "lost", "words"),
    [
        ("points", 600, "no points for NS"),
        ("metering", 600, "no metering for NS"),
        ("below_energy", 20, "no below_energy for NS"),
        ("NS", 1_620, "prices for NS, and the sales"),
        ("unmetered_points", 144, "no unmetered_points"),
        ("unmetered_energy", 400, "no unmetered_energy"),
        ("unmetered_metering", 24, "no unmetered_metering"),
        ("unmetered_price", 400, "no prices for unmetered"),
        ("base_price", 120, "no base_price"),
    ],
)
def test_each_gap_is_named(ledger, field, lost, words):
    row = year_without(ledger, field)
    assert (row.difference, noted(row, words)) == (1_000_000 - WHOLE + lost, True)


def test_points_alone_are_no_volumes(ledger):
    year_without(ledger, None)
    ledger.record(event("sales_reported", year=2025, levels={"NS": {"points": 3}}, **UNMETERED))
    assert noted(account(ledger, 2025), "prices for NS, and the sales")
