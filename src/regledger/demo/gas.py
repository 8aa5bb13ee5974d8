"""Musterstadt Gas, an invented distribution network that writes its pipes off by 2045."""

from collections.abc import Iterator
from functools import partial

from regledger.demo.drafts import Draft, by_year, event

_event = partial(event, "musterstadt-gas")

# For each asset group: its useful life in years, and its percentage of a year's investments.
_MIX = {"Polyethylen (PE-HD)": (45, 78), "Regeleinrichtung": (45, 14), "Hardware": (5, 8)}
# Thousands of euros: the upstream network as planned and actual, the surcharge, the revenue.
_YEARS = {
    2023: (1790, 1812, 171, 8_412),
    2024: (1640, 1631, 236, 8_719),
    2025: (2110, 2138, 597, 10_647),
    2026: (2260, None, 661, None),
}


def events() -> Iterator[Draft]:
    kind = {"sector": "gas", "role": "distribution"}
    yield _event("network_registered", "2022-01-03", name="Musterstadt Gas (erfunden)", **kind)
    yield _event(
        "cap_determined",
        "2023-03-20",
        "Beschluss zur 4. Periode",
        period=4,
        procedure="simplified",
        total_costs=8_140_000,
        efficiency="0.9255",
        productivity_factor=0,
        non_controllable={"upstream_network": 1_520_000},
        capital_cost_deduction=by_year(2023, 188_000, 251_000, 313_000, 374_000, 434_000),
        trade_tax_multiplier="4.1",
    )
    for year in range(2006, 2028):
        if year < 2021 and year % 4 != 2:
            continue
        is_actual, thousands = year < 2026, 7200 if year < 2021 else 1100 - 60 * (year - 2021)
        assets = [
            {"group": group, "cost": thousands * 10 * percent, "useful_life": life}
            for group, (life, percent) in _MIX.items()
        ]
        yield _event(
            "investments_reported",
            f"{max(year + 1, 2022)}-06-20" if is_actual else f"{year - 1}-06-26",
            f"Anlagenverzeichnis {year}" if is_actual else f"Investitionsplan {year}",
            year=year,
            basis="actual" if is_actual else "planned",
            assets=assets,
        )
    rule = {"first_year": 2025, "end_year": 2045, "degressive_rate": "0.08"}
    yield _event("depreciation_shortened", "2024-10-14", "KANU", **rule)
    for year, amount in {2025: 905_000, 2026: 758_000}.items():
        told = f"{year - 1}-10-14", "KANU"
        yield _event("transformation_element_set", *told, year=year, amount=amount)
    for year, (planned, actual, surcharge, revenue) in _YEARS.items():
        cost = partial(_event, "non_controllable_cost_reported", year=year, item="upstream_network")
        yield cost(f"{year - 1}-10-12", f"Planung {year}", basis="planned", amount=planned * 1000)
        told = f"{year - 1}-12-12", f"Genehmigung Aufschlag {year}"
        yield _event("capital_surcharge_approved", *told, year=year, amount=surcharge * 1000)
        if actual and revenue:
            told = f"{year + 1}-05-15", f"Jahresabschluss {year}"
            yield cost(*told, basis="actual", amount=actual * 1000)
            yield _event("revenue_reported", *told, year=year, amount=revenue * 1000)
