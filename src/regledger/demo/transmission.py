"""Four invented transmission operators, with § 17 ARegV and § 14c StromNEV."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from regledger.demo.drafts import Draft, by_year, event

_pool = partial(event, "tso-pool")
_MILLION = 1_000_000

# Millions of euros: total costs, and the part that is not controllable; then the share in § 17.
_OPERATORS = {
    "uenb-nord": ("ÜNB Nord", 2300, 1500, "0.38"),
    "uenb-ost": ("ÜNB Ost", 1400, 900, "0.22"),
    "uenb-sued": ("ÜNB Süd", 900, 600, "0.14"),
    "uenb-west": ("ÜNB West", 1700, 1100, "0.26"),
}
_CONGESTION_COSTS = by_year(2016, 910, 1380, 1310, 1220, 1390, 1980, 2240, 2170, 2050, 2410)
# Millions of euros by operator, in the order above: the cap basis, and the forecast revenue.
_FORECASTS = {
    2024: ((2390, 1450, 930, 1770), (2150, 1330, 1050, 2010)),
    2025: ((2460, 1490, 960, 1820), (2220, 1370, 1080, 2060)),
}
_REVENUE = {2024: (2171, 1326, 1059, 1998), 2025: (2212, 1391, 1071, 2077)}
# These forecasts give the same payments in both years. For each payer and payee: the monthly
# instalment, which is a twelfth, and December's, which makes up for the rounding.
_INSTALMENTS = {
    ("uenb-sued", "uenb-nord"): ("6666666.67", "6666666.63"),
    ("uenb-sued", "uenb-ost"): ("3333333.33", "3333333.37"),
    ("uenb-west", "uenb-nord"): ("13333333.33", "13333333.37"),
    ("uenb-west", "uenb-ost"): ("6666666.67", "6666666.63"),
}
# From 2026 the uniform charges give the forecast. These are its instalments.
_INSTALMENTS_2026 = {
    ("uenb-sued", "uenb-nord"): "6116013.14",
    ("uenb-sued", "uenb-ost"): "3955474.51",
    ("uenb-west", "uenb-nord"): "13821129.96",
    ("uenb-west", "uenb-ost"): "8938687.01",
}


def events() -> Iterator[Draft]:
    for network in _OPERATORS:
        yield from _operator(network)
    for year, costs in _CONGESTION_COSTS.items():
        day, source = f"{year + 1}-03-31", f"Gemeinsamer Bericht {year}"
        yield _pool("congestion_costs_reported", day, source, year=year, amount=costs * _MILLION)
        if year >= 2022:
            shares = {network: row[3] for network, row in _OPERATORS.items()}
            yield _pool("congestion_shares_agreed", day, source, year=year, shares=shares)
    for year, (bases, revenues) in _FORECASTS.items():
        operators = {
            network: {"cap_basis": basis * _MILLION, "forecast_revenue": revenue * _MILLION}
            for network, basis, revenue in zip(_OPERATORS, bases, revenues, strict=True)
        }
        day, source = f"{year - 1}-12-13", f"Gemeinsames Preisblatt {year}"
        yield _pool("equalisation_forecast_agreed", day, source, year=year, operators=operators)
        yield from _payments(year)
    for month, ((payer, payee), amount) in product(range(1, 10), _INSTALMENTS_2026.items()):
        data = {"year": 2026, "month": month, "payer": payer, "payee": payee, "amount": amount}
        yield _pool("equalisation_paid", f"2026-{month + 1:02}-14", **data)
    for year, revenues in _REVENUE.items():
        for network, revenue in zip(_OPERATORS, revenues, strict=True):
            day, source = f"{year + 1}-04-30", f"Jahresabschluss {year}"
            yield event(
                network, "revenue_reported", day, source, year=year, amount=revenue * _MILLION
            )


def _operator(network: str) -> Iterator[Draft]:
    name, costs, fixed, _ = _OPERATORS[network]
    kind = {"sector": "electricity", "role": "transmission"}
    yield event(network, "network_registered", "2016-01-01", name=f"{name} (erfunden)", **kind)
    indexed = (costs - fixed) * _MILLION
    yield event(
        network,
        "cap_determined",
        "2023-12-04",
        "Beschluss zur 4. Periode",
        period=4,
        procedure="regular",
        total_costs=costs * _MILLION,
        efficiency=1,
        productivity_factor=0,
        non_controllable={"other": fixed * _MILLION},
        capital_cost_deduction={2024 + t: indexed * (3 + t) // 100 for t in range(5)},
    )
    for t, year in enumerate(range(2024, 2027)):
        day, source = f"{year - 1}-12-08", f"Genehmigung Aufschlag {year}"
        amount = indexed * (9 + 5 * t) // 100
        yield event(network, "capital_surcharge_approved", day, source, year=year, amount=amount)


def _payments(year: int) -> Iterator[Draft]:
    for month in range(1, 13):
        day = f"{year + month // 12}-{month % 12 + 1:02}-14"
        for (payer, payee), (usual, last) in _INSTALMENTS.items():
            data = {"payer": payer, "payee": payee, "amount": last if month == 12 else usual}
            yield _pool("equalisation_paid", day, year=year, month=month, **data)
