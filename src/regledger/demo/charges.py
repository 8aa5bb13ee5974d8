"""The invented inputs for the network charges of 2026. The ledger works out the prices."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from regledger.demo.drafts import Draft, event
from regledger.events.charges import VOLUME_FIELDS

_THOUSANDS = (1000, 1000, 1_000_000, 1000, 1_000_000, 1)
# Each level's values in the order of VOLUME_FIELDS: loads in MW, energy in GWh, metering points.
_TOWN = {
    "HS/MS": (98, 2, 3, 9, 51, 3),
    "MS": (91, 21, 30, 36, 172, 210),
    "MS/NS": (57, 4, 6, 5, 21, 90),
    "NS": (52, 9, 13, 6, 24, 420),
}
# For each operator, in percent: its share of the country's sales, and the share of its own costs
# that falls on the level HoeS.
_OPERATORS = {
    "uenb-nord": (33, 88),
    "uenb-ost": (20, 87),
    "uenb-sued": (16, 85),
    "uenb-west": (31, 86),
}
_COUNTRY = {
    "HoeS": (52_000, 9000, 6000, 8000, 44_000, 100),
    "HoeS/HS": (50_000, 12_000, 18_000, 54_000, 228_000, 400),
}

# Last year's sheet: capacity and energy price below 2,500 hours, and from there on.
_PRICES = ("below_capacity", "below_price", "above_capacity", "above_price")
_LAST_PRICES = {
    "HS/MS": "9.00 3.00 70.00 0.56",
    "MS": "15.00 4.00 90.00 1.00",
    "MS/NS": "20.00 5.00 110.00 1.40",
    "NS": "25.00 7.00 130.00 2.80",
}
_WINTER = {"quarters": "1, 4"}
_POSITIONS: dict[str, dict[str, Any]] = {
    "Modul 1": {"kind": "module_1", "points": 1400},
    "Modul 2": {"kind": "module_2", "energy": 2_100_000},
    "Modul 3 HT": {"kind": "module_3_high", "times": "17:00-20:00", **_WINTER, "energy": 60_000},
    "Modul 3 NT": {
        "kind": "module_3_low",
        "times": "00:00-05:00",
        **_WINTER,
        "share": "0.3",
        "energy": 240_000,
    },
    "Speicherheizung": {"kind": "interruptible", "share": "0.35", "energy": 5_200_000},
    "Straßenlaternen": {"kind": "street_lighting", "hours": 4070, "energy": 2_900_000},
    "Eintarifzähler": {"kind": "meter", "base_price": "10.80", "points": 41_000},
    "Zweitarifzähler": {"kind": "meter", "share": "1.5", "points": 3600},
    "Tarifschaltgerät": {"kind": "meter_extra", "base_price": "9.60", "points": 2900},
    "Trafoverluste": {
        "kind": "transformer_losses",
        "level": "MS",
        "share": "0.02",
        "load": 3000,
        "energy": 9_000_000,
    },
    "Eigenverbrauch der Stadt": {"kind": "municipal_rebate", "points": 180, "energy": 3_400_000},
    "Monatspreis": {
        "kind": "monthly",
        "level": "MS",
        "share": "1.1",
        "load": 4800,
        "energy": 900_000,
    },
    "Blindarbeit": {"kind": "reactive", "energy_price": "0.95", "energy": 1_800_000},
    "Baustrom": {"kind": "other_position", "base_price": "90", "points": 120},
    "Beispielumlage": {"kind": "levy", "energy_price": "0.450"},
    "Konzessionsabgabe": {"kind": "concession_fee", "energy_price": "1.99"},
    "Umsatzsteuer": {"kind": "vat", "share": "0.19"},
}
# A household's energy in each hour of the day, and in each quarter.
_DAY = (6, 5, 4, 4, 4, 5, 8, 11, 12, 12, 12, 13, 14, 13, 12, 11, 11, 14, 17, 18, 16, 14, 12, 9)
_SEASONS = (12, 9, 8, 11)


def _levels(table: Mapping[str, tuple[int, ...]], percent: int = 100) -> dict[str, dict[str, int]]:
    return {
        level: {
            field: value * unit * percent // 100
            for field, value, unit in zip(VOLUME_FIELDS, row, _THOUSANDS, strict=True)
        }
        for level, row in table.items()
    }


def events() -> Iterator[Draft]:
    town, plan = partial(event, "musterstadt-strom"), ("2025-10-13", "Kalkulation 2026")
    last = {n: dict(zip(_PRICES, row.split(), strict=True)) for n, row in _LAST_PRICES.items()}
    sheet = {"status": "final", "levels": last, "base_price": 54, "unmetered_price": "7.00"}
    yield town("price_sheet_published", "2024-12-17", "Preisblatt", year=2025, **sheet)
    centres = {
        "HS/MS": 1_500_000,
        "MS": 6_400_000,
        "MS/NS": 2_700_000,
        "NS": 9_300_000,
        "house_connections": 1_600_000,
    }
    metering = {"HS/MS": 2400, "MS": 96_000, "MS/NS": 31_000, "NS": 128_000, "unmetered": 740_000}
    yield town("cost_centres_reported", *plan, year=2026, centres=centres, metering=metering)
    unmetered = {
        "unmetered_load": 62_000,
        "unmetered_energy": 196_000_000,
        "unmetered_points": 60_700,
        "base_price": 60,
    }
    reserve = {"reserve_200": "0.25", "reserve_400": "0.3", "reserve_600": "0.35"}
    yield town(
        "sales_forecast_reported", *plan, year=2026, levels=_levels(_TOWN), **unmetered, **reserve
    )
    for label, each in _POSITIONS.items():
        yield town("price_position_set", *plan, year=2026, label=label, **each)
    profile = {
        f"Q{quarter} {hour:02}:{minute:02}": season * energy
        for quarter, season in enumerate(_SEASONS, 1)
        for hour, energy in enumerate(_DAY)
        for minute in (0, 15, 30, 45)
    }
    yield town("household_profile_reported", *plan, year=2026, profile=profile)
    yield town(
        "price_sheet_published",
        "2025-10-15",
        "Vorläufiges Preisblatt",
        year=2026,
        status="provisional",
    )
    yield town("price_sheet_published", "2025-12-18", "Preisblatt", year=2026, status="final")
    customer = {"label": "Papierfabrik", "level": "MS", "peak": 4100, "energy": 31_600_000}
    yield town("withdrawal_reported", *plan, year=2026, **customer)
    yield from _generation()

    pool, joint = partial(event, "tso-pool"), ("2025-12-10", "Gemeinsame Kalkulation 2026")
    for network, (sales, upper) in _OPERATORS.items():
        yield event(
            network,
            "cost_centres_reported",
            *plan,
            year=2026,
            centres={"HoeS": upper, "HoeS/HS": 100 - upper},
        )
        yield event(
            network, "sales_forecast_reported", *plan, year=2026, levels=_levels(_COUNTRY, sales)
        )
        yield pool("transmission_data_exchanged", *joint, year=2026, operator=network)
    for level, peak in (("HoeS", 50_600_000), ("HoeS/HS", 48_900_000)):
        yield pool("joint_peak_reported", *joint, year=2026, level=level, peak=peak)


def _generation() -> Iterator[Draft]:
    def settled(event_type: str, **data: object) -> Draft:
        return event(
            "musterstadt-strom",
            event_type,
            "2026-04-30",
            "Abrechnung 2025",
            year=2025,
            level="MS",
            **data,
        )

    loads = {"peak": 90_000, "draw_load": 81_100, "capacity_price": "61.20"}
    energies = {"energy": 470_000_000, "draw_energy": 428_000_000, "energy_price": "0.15"}
    yield settled("avoidance_reported", **loads, **energies)
    plant = partial(settled, "generation_reported")
    yield plant(label="Heizkraftwerk", commissioned=2012, energy=33_000_000, load=9400)
    yield plant(label="Windpark", commissioned=2015, energy=9_000_000, load=300, volatile=True)
