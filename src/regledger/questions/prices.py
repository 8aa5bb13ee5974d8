"""Lays out prices in the same way, whether they are worked out, uniform or published."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from regledger.calculations.price_sheets import PriceSheet
from regledger.events.charges import RESERVE_FIELDS, UNMETERED_PRICES
from regledger.events.labels import FIELDS, words
from regledger.figures import Figure, Named, tag, trimmed
from regledger.law import controllable, positions
from regledger.law import tariffs as law
from regledger.law.positions import Position
from regledger.questions.gross_prices import with_gross_prices
from regledger.questions.table import Table
from regledger.questions.worksheet import labelled, section
from regledger.words import Text, Word, formatted, reworded

_PRICE_TABLES = (
    (Text("With load metering"), law.PRICE_NAMES),
    (Text("Reserve capacity, €/kW"), RESERVE_FIELDS),
    (Text("Metering, € for each point"), ("metering",)),
)


_TERMS = {
    "base_price": Text("€ a year"),
    "capacity_price": Text("€/kW"),
    "energy_price": Text("ct/kWh"),
    "share": FIELDS["share"],
}
_DEVICES = Text("Controllable devices (§ 14a EnWG)")
_METERS = Text("Metering by device")
_FURTHER = Text("Further positions")
_OUTSIDE = Text("For information, outside the cap")
_ABOUT_KIND = {
    "reactive": Text("(for each kvarh)"),
    "monthly": Text("(by the month)"),
}
_LEVIES = Text("Levies and taxes")
_UNMETERED = {
    "base_price": Text("Base price, € a year"),
    "unmetered_price": Text("Energy price, ct/kWh"),
    "unmetered_metering": Text("Metering, € a year"),
}
_STANDARD_BAND = Text(
    "Module 3 comes only with module 1. Outside its stated times and quarters, its standard band "
    "has the energy price without load metering."
)
_RULES = {
    "rounds_hours": Text(
        "The hours of use are rounded to whole hours, so that 2,499.5 count as 2,500."
    ),
    "bills_months_by_days": Text(
        "The monthly capacity price is billed by the month's days: twelve times the price, times "
        "those days, divided by the days of the year."
    ),
}


def price_sections(sheet: PriceSheet, vat: Figure | None = None) -> Iterator[Table]:
    """Yields a sheet's tables. With `vat` they are the public ones, with gross prices."""

    def level_name(level: str) -> Word:
        return law.LEVEL_NAMES[level] if vat and level else words(level)

    general, *others = (
        section(
            title,
            [FIELDS[name] for name in shown],
            [
                labelled(level_name(level), [sheet.prices[level].get(name) for name in shown])
                for level in sheet.levels
                if sheet.prices[level].keys() & shown
            ],
        )
        for title, names in _PRICE_TABLES
        if (shown := [n for n in names if any(n in each for each in sheet.prices.values())])
    )
    yield general
    monthly = ((level, sheet.monthly(level)) for level in sheet.levels)
    yield section(
        Text("Monthly prices (§ 19 Abs. 1)"),
        [FIELDS["monthly_capacity"], FIELDS["energy_price"]],
        [labelled(level_name(level), _named(band)) for level, band in monthly if band],
    )
    yield from others
    unmetered = section(
        Text("Low voltage without load metering"),
        [law.PRICE.title],
        [labelled(_UNMETERED[name], [price]) for name, price in sheet.prices[""].items()],
    )
    yield with_gross_prices(unmetered, vat) if vat else unmetered
    for title in (_DEVICES, _METERS, _FURTHER, _OUTSIDE):
        listed = [p for p in sheet.positions.values() if _group(p) == title and p.kind != "monthly"]
        names = [name for name in _TERMS if any(name in each.terms for each in listed)]
        lines = [
            labelled(_label(each, level_name(each.level)), _named(map(each.terms.get, names)))
            for each in listed
        ]
        shown_title = _LEVIES if vat and title is _OUTSIDE else title
        table = section(shown_title, [_TERMS[name] for name in names], lines)
        for_consumers = [n for n, p in enumerate(listed) if not p.level and p.kind != "reactive"]
        yield with_gross_prices(table, vat, for_consumers) if vat else table


def billing_rules(sheet: PriceSheet) -> list[Text]:
    rules = [rule for name, rule in _RULES.items() if name in sheet.rules]
    return [*rules, _STANDARD_BAND] if sheet.first(positions.HIGH) else rules


def _named(prices: Iterable[Figure | None]) -> list[Named | None]:
    return [price if isinstance(price, Named) else None for price in prices]


def _group(position: Position) -> Text:
    if not positions.KINDS[position.kind].sign:
        return _OUTSIDE
    kind = position.kind
    return (
        _DEVICES if kind in positions.SINGLE else _METERS if kind in positions.METERS else _FURTHER
    )


def _label(position: Position, level: Word) -> Text:
    """Returns a position's label as the user typed it, followed by its level and any details."""
    about: list[Word] = [_ABOUT_KIND.get(position.kind, "")]
    if position.kind == "transformer_losses":
        factor = trimmed((1 + position.terms["share"]).value)
        about.append(Text("(factor {factor:f} on load and energy)", factor=factor))
    if positions.KINDS[position.kind].sign < 0:
        about.append(Text("(reduction)"))
    if position.times:
        # Users may have typed the German word for o'clock themselves.
        times = reworded(position.times, position.times.removesuffix(" Uhr"))
        about.append(
            Text("({times}; quarters {quarters})", times=times, quarters=position.quarters)
        )
    is_unnamed_band = position.kind in (positions.HIGH, positions.LOW) and "3" not in position.label
    module = Text("Module 3:") if is_unnamed_band else ""
    return words(module, formatted(position.label), level, *about)


def listed_prices(sheet: PriceSheet) -> dict[str, tuple[Word, Named]]:
    """Returns every price with its label, under a key that is the same in other years' sheets."""
    found: dict[str, tuple[Word, Named]] = {
        tag(level, name): (words(level, FIELDS[name]), price)
        for level, prices in sheet.prices.items()
        for name, price in prices.items()
    }
    for each in sheet.positions.values():
        for name, term in each.terms.items():
            assert isinstance(term, Named)
            own = each.kind if each.kind in positions.SINGLE else each.label
            found[tag("position", own, name)] = (
                words(_label(each, each.level), "·", _TERMS[name]),
                term,
            )
    return found


def _controllable(sheet: PriceSheet) -> dict[str, Any] | None:
    first, second, high, low = map(sheet.first, positions.SINGLE)
    timed = None
    if high and low and (standard := sheet.prices[""].get("unmetered_price")):
        timed = {
            "standard_price": standard,
            "high_price": high.terms["energy_price"],
            "low_price": low.terms["energy_price"],
            "high_times": high.times,
            "low_times": low.times,
            "quarters": list(controllable.quarters_in(high.quarters)),
        }
    modules = {
        "module_1": first and first.terms["base_price"],
        "module_2": second and second.terms["energy_price"],
        "module_3": timed,
    }
    return modules if any(modules.values()) else None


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
    unset = dict.fromkeys(("level", *_TERMS, "times", "quarters"))
    further = [
        {**unset, "label": label, **each.stated, **each.terms}
        for label, each in sheet.positions.items()
    ]
    return {"year": year, "levels": _levels(sheet), **others} | {
        "controllable": _controllable(sheet),
        "positions": further,
        **dict.fromkeys(sheet.rules, True),
    }


def cascade_section(title: Text, levels: Mapping[str, law.Level], is_detail: bool) -> Table:
    columns = [q.title for q in (law.ALLOCATED, law.CASCADED, law.SPECIFIC_COSTS, law.KNEE)]
    lines = [
        labelled(words(name), [at.own, at.cascaded, at.specific, at.knee])
        for name, at in levels.items()
    ]
    return section(title, columns, lines, is_detail)
