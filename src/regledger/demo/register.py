"""The invented asset register of Musterstadt Strom."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from regledger.demo.drafts import Draft, event

_event = partial(event, "musterstadt-strom")

# For each asset group: its useful life in years, and its percentage of a year's investments.
_MIX = {
    "Kabel Mittelspannungsnetz": (40, 34),
    "Kabel 1 kV": (40, 36),
    "Ortsnetzstationen": (30, 18),
    "Zähler, Messeinrichtungen, Uhren, TFR-Empfänger": (20, 8),
    "Software": (5, 4),
}
# Each year's investments in thousands of euros, planned and actual.
_SINCE_BASE_YEAR = {
    2022: (None, 3650),
    2023: (4100, 4280),
    2024: (4500, 4390),
    2025: (4800, 5010),
    2026: (5300, None),
    2027: (5600, None),
}
_INDEX_RISES = {"sewers": 3, "conductors": 1, "producer_prices": 2}


def _investments(year: int, basis: str, day: str, thousands: int) -> Draft:
    assets = [
        {"group": group, "cost": thousands * 10 * percent, "useful_life": life}
        for group, (life, percent) in _MIX.items()
    ]
    source = f"Anlagenverzeichnis {year}" if basis == "actual" else f"Investitionsplan {year}"
    return _event(
        "investments_reported",
        day,
        source,
        year=year,
        basis=basis,
        assets=assets,
        contributions=thousands * 140,
    )


def events() -> Iterator[Draft]:
    day = "2022-06-28"
    for year in range(2006, 2022):
        yield _investments(year, "actual", day, 5200 - 90 * (year - 2006))
    # These index series are invented, so they go into the network's own stream, not the public one.
    for (series, rise), year in product(_INDEX_RISES.items(), range(2006, 2022)):
        data = {"series": series, "year": year, "value": 100 + rise * (year - 2006)}
        yield _event("asset_index_published", day, "Erfundene Indexreihe", **data)
    for year, (planned, actual) in _SINCE_BASE_YEAR.items():
        if planned:
            yield _investments(year, "planned", f"{max(year - 1, 2023)}-06-26", planned)
        if actual:
            yield _investments(year, "actual", f"{year + 1}-06-20", actual)
    levels = {
        "MS": {"reference_minutes": "7.9", "minutes": "6.6", "customers": 61_400},
        "NS": {"reference_minutes": "4.1", "minutes": "3.6", "customers": 61_100},
    }
    yield _event(
        "reliability_reported",
        "2025-11-20",
        "Qualitätselement 2026",
        year=2026,
        levels=levels,
        money_factor="0.246",
    )
