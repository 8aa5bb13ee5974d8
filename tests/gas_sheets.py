"""A gas network with the forecast and the choices of the manual's worked example."""

from support import NET, decision, event, registered

CHOICES = {
    "transport_share": "0.25",
    "energy_share": "0.3",
    "energy_turning_point": 6_000_000,
    "energy_exponent": "1.4",
    "capacity_turning_point": 3000,
    "capacity_exponent": 1,
    "step_limits": [10_000, 50_000, 1_500_000],
    "energy_limits": [2_000_000, 10_000_000],
    "capacity_limits": [1000, 5000],
    "meters": {"G4": "13.75"},
    "special_charges": {"Bypass": 4500},
    "municipal_rebate": "0.1",
}
GROUPS = {
    "Homes": {"level": "SLP", "points": 400, "energy": 8_000_000},
    "Town": {"level": "SLP", "points": 10, "energy": 2_000_000, "is_municipal": True},
    "Works": {"level": "RLM", "points": 1, "energy": 4_000_000, "peak": 1500},
}
# Round prices: a customer of 20,000 kWh pays 50 + 300 euros.
STEPS = [
    {"up_to": 10_000, "base_price": 0, "price": 2},
    {"up_to": 1_500_000, "base_price": 50, "price": "1.5"},
]
# One of 4 GWh and 1,500 kW pays 8,000 + 4,000 for energy, and 10,000 + 3,000 for its peak.
ZONES = {
    "energy_zones": [{"up_to": 2_000_000, "price": "0.4"}, {"price": "0.2"}],
    "capacity_zones": [{"up_to": 1000, "price": 10}, {"price": 6}],
}


def gas_network(costs=210_000, stream=NET):
    return [registered(stream, "gas"), decision(4, stream, total_costs=costs)]


def forecast(year=2026, groups=GROUPS, stream=NET):
    data = {"year": year, "groups": groups, "meters": {"G4": 400}}
    return event("gas_sales_forecast_reported", stream, **data)


def chosen(year=2026, stream=NET, **differing):
    return event("gas_pricing_chosen", stream, year=year, **CHOICES | differing)


def printed(year=2025, on="2024-12-15", stream=NET, **data):
    return event("price_sheet_published", stream, on, year=year, status="final", **data)
