"""A small network's inputs for its prices, and a sheet with round prices."""

from support import DAY, NET, decision, event, registered

GWH = 1_000_000
LEVEL = {"peak": 10_000, "below_load": 8000, "below_energy": 12 * GWH}
PRICES = {"below_capacity": 20, "below_price": 4, "above_capacity": 95, "above_price": 1}
PROFILE = {
    f"Q{quarter} {hour:02}:{minute:02}": 3 if 17 <= hour < 20 else 1
    for quarter in (1, 2, 3, 4)
    for hour in range(24)
    for minute in (0, 15, 30, 45)
}


def planned(costs=1_000_000, upper=(), centres=None, metering=(), stream=NET):
    """As it stands: 20.00 €/kW and 1.77 ct below the knee, and 60 € with 0.82 ct unmetered."""
    unmetered = {"unmetered_load": 8000, "unmetered_energy": 40 * GWH, "unmetered_points": 5000}
    levels = {**dict(upper), "NS": LEVEL}
    return [
        registered(stream),
        decision(total_costs=costs, stream=stream),
        event(
            "cost_centres_reported",
            stream,
            year=2026,
            centres=centres or {"NS": 1},
            metering=dict(metering),
        ),
        event(
            "sales_forecast_reported", stream, year=2026, levels=levels, base_price=60, **unmetered
        ),
    ]


def position(label, kind, **data):
    return event("price_position_set", year=2026, label=label, kind=kind, **data)


def sheet(year=2026, status="final", on=DAY, stream=NET, **data):
    return event(
        "price_sheet_published",
        stream,
        on,
        year=year,
        status=status,
        **{"levels": {"NS": PRICES}} | data,
    )


def customer(ledger, **data):
    drawn = event("withdrawal_reported", year=2026, label="K", **data)
    return ledger.charges(NET, 2026, assume=[drawn]).customers["K"]
