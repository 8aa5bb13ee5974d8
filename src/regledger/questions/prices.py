"""Prices laid out, alike whether they are worked out, uniform or published."""

from collections.abc import Iterator, Mapping
from typing import Any

from regledger.calculations.volumes import PriceSheet
from regledger.events.charges import RESERVE_FIELDS, UNMETERED_PRICES
from regledger.events.labels import FIELDS, words
from regledger.law import tariffs as law
from regledger.questions.worksheet import Line, Section
from regledger.words import Text

_PRICE_TABLES = (
    (Text("With load metering", "Entnahme mit Leistungsmessung"), law.PRICE_NAMES),
    (
        Text("Monthly prices (§ 19 Abs. 1)", "Monatsleistungspreise (§ 19 Abs. 1)"),
        ("monthly_capacity", "above_price"),
    ),
    (Text("Reserve capacity, €/kW", "Netzreservekapazität, €/kW"), RESERVE_FIELDS),
    (Text("Metering, € for each point", "Messstellenbetrieb, € je Entnahmestelle"), ("metering",)),
)


def price_sections(sheet: PriceSheet) -> Iterator[Section]:
    for title, names in _PRICE_TABLES:
        shown = [name for name in names if any(name in prices for prices in sheet.prices.values())]
        levels = [
            level
            for level in sheet.levels
            if sheet.prices[level].keys() & {*names} - {"above_price"}
        ]
        lines = [
            Line(words(level), [sheet.prices[level].get(name) for name in shown])
            for level in levels
        ]
        yield Section(title, [FIELDS[name] for name in shown], lines)
    lines = [Line(FIELDS[name], [price]) for name, price in sheet.prices[""].items()]
    yield Section(
        Text("Low voltage without load metering", "Niederspannung ohne Leistungsmessung"),
        [law.PRICE.title],
        lines,
    )


def _levels(sheet: PriceSheet) -> list[dict[str, Any]]:
    def band(prices: law.Band) -> dict[str, Any]:
        return {"capacity_price": prices.capacity, "energy_price": prices.energy}

    return [
        {"level": level, "below": band(sheet.of(level).below), "above": band(sheet.of(level).above)}
        | {
            name: sheet.prices[level].get(name)
            for name in ("monthly_capacity", "metering", *RESERVE_FIELDS)
        }
        for level in sheet.levels
    ]


def price_fields(sheet: PriceSheet, year: int) -> dict[str, Any]:
    others = {name: sheet.prices[""].get(name) for name in UNMETERED_PRICES}
    return {"year": year, "levels": _levels(sheet), **others}


def cascade_section(title: Text, levels: Mapping[str, law.Level], is_detail: bool) -> Section:
    columns = [q.title for q in (law.ALLOCATED, law.CASCADED, law.SPECIFIC_COSTS, law.KNEE)]
    lines = [
        Line(words(name), [at.own, at.cascaded, at.specific, at.knee])
        for name, at in levels.items()
    ]
    return Section(title, columns, lines, is_detail)
