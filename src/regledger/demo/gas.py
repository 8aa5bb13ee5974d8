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
    2025: (2110, 2138, 597, None),
    2026: (2260, None, 661, None),
}
# For each group: its customers, the yearly kWh of one, and its peak in kW if that is metered.
_CUSTOMERS = {
    "Kochen und Warmwasser": (3_100, 1_800, None),
    "Wohnungen": (4_600, 8_200, None),
    "Einfamilienhäuser": (12_200, 19_500, None),
    "Mehrfamilienhäuser und Gewerbe": (1_430, 92_000, None),
    "Großes Gewerbe": (110, 560_000, None),
    "Städtische Gebäude": (60, 210_000, None),
    "Klinikum": (1, 7_400_000, 2_600),
    "Molkerei": (1, 18_500_000, 4_900),
    "Heizwerk": (1, 31_000_000, 12_400),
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
        told = f"{year + 1}-05-15", f"Jahresabschluss {year}"
        if actual:
            yield cost(*told, basis="actual", amount=actual * 1000)
        if revenue:
            yield _event("revenue_reported", *told, year=year, amount=revenue * 1000)
    yield from _charges()


def _customers(percent: int) -> dict[str, object]:
    """Returns the network's customers, who take some percent of a usual year's energy."""
    groups: dict[str, dict[str, object]] = {}
    for label, (count, energy, peak) in _CUSTOMERS.items():
        groups[label] = {"level": "RLM" if peak else "SLP", "points": count}
        groups[label]["energy"] = count * energy * percent // 100
        groups[label] |= {"peak": peak} if peak else {}
    groups["Städtische Gebäude"]["is_municipal"] = True
    meters = {"G2,5 bis G6": 19_900, "G10 bis G25": 1_430, "ab G40": 173}
    return {"groups": groups, "meters": meters, "readings": {"jährlich": 21_500, "stündlich": 3}}


def _charges() -> Iterator[Draft]:
    yield _event(
        "gas_pricing_chosen",
        "2024-10-09",
        "Entgeltkalkulation 2025",
        year=2025,
        transport_share="0.3",
        energy_share="0.3",
        energy_turning_point=6_000_000,
        energy_exponent="1.2",
        capacity_turning_point=3000,
        capacity_exponent=1,
        step_limits=[4000, 10_000, 50_000, 300_000, 1_500_000],
        energy_limits=[2_000_000, 5_000_000, 15_000_000, 50_000_000],
        capacity_limits=[1000, 2500, 6000, 15_000],
        meters={"G2,5 bis G6": "13.20", "G10 bis G25": "34.80", "ab G40": "186.00"},
        readings={"jährlich": "3.60", "stündlich": "840.00"},
        concession_fees={
            "Kochen und Warmwasser": "0.61",
            "Sonstige Tarifkunden": "0.27",
            "Sondervertragskunden": "0.03",
        },
        special_charges={"Glaswerk, statt einer Direktleitung": 96_000},
        municipal_rebate="0.1",
    )
    for year, percent in {2025: 100, 2026: 97}.items():
        told = f"{year - 1}-10-09", f"Absatzplanung {year}"
        yield _event("gas_sales_forecast_reported", *told, year=year, **_customers(percent))
        for day, status in (("10-15", "provisional"), ("12-18", "final")):
            yield _event("price_sheet_published", f"{year - 1}-{day}", year=year, status=status)
    yield _event(
        "sales_reported", "2026-05-15", "Jahresabschluss 2025", year=2025, **_customers(98)
    )
