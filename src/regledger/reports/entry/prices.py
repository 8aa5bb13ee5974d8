"""The grids behind a year's prices."""

from collections.abc import Iterator, Sequence

from regledger import events
from regledger.events.charges import BILLING_RULES, RESERVE_FIELDS, UNMETERED, VOLUME_FIELDS
from regledger.events.shapes import Shape, shape_of
from regledger.law import positions
from regledger.law.tariffs import LEVELS, LOW_VOLTAGE, TRANSMISSION_LEVELS
from regledger.reports.entry.grid import Block, Cell, Choice, Data, EmptyRow, Line
from regledger.reports.entry.yearly import Yearly

_UNMETERED = ("unmetered_load", "unmetered_energy", "unmetered_points", "base_price")
_BANDS = (positions.HIGH, positions.LOW)
_OF_A_BAND = ("times", "quarters", "energy_price", "share", "energy")
_OF_A_POSITION = (
    "base_price",
    "capacity_price",
    "energy_price",
    "share",
    "points",
    "load",
    "energy",
)


def _levels(sheet: Yearly) -> list[str]:
    """Returns the network's reported levels and the one above, so that a user can add a level."""
    if sheet.kind.role == "transmission":
        return list(TRANSMISSION_LEVELS)
    used = {level for d in sheet.known.all(events.SalesForecastReported) for level in d["levels"]}
    return list(LEVELS[max(2, min(map(LEVELS.index, {*used, "MS"})) - 1) :])


def blocks(sheet: Yearly, years: Sequence[int]) -> Iterator[Block]:
    w, levels = sheet.w, _levels(sheet)
    centres, forecast = events.CostCentresReported, events.SalesForecastReported
    further = ("house_connections", "street_lighting") if LOW_VOLTAGE in levels else ()
    lines = [
        sheet.line(w.choice(n), centres, years, "centres", n, centres={})
        for n in (*levels, *further)
    ]
    with_metering = [*levels, UNMETERED] if LOW_VOLTAGE in levels else levels
    lines += (
        sheet.line(
            f"{w.choice('metering')} {w.choice(n)}", centres, years, "metering", n, centres={}
        )
        for n in with_metering
    )
    hint = w("Without upstream costs. They are only the key by which the cap is spread.")
    yield Block(w.label("centres"), years, lines, hint)
    lines = [
        sheet.line(
            f"{w.choice(level)}: {_name(n, sheet)}", forecast, years, "levels", level, n, levels={}
        )
        for level in levels
        for n in VOLUME_FIELDS
    ]
    lines += (
        sheet.line(_name(n, sheet), forecast, years, n, levels={}) for n in _UNMETERED if further
    )
    lines += (sheet.line(_name(n, sheet), forecast, years, n, levels={}) for n in RESERVE_FIELDS)
    hint = w("Leave out the levels that you do not have.")
    yield Block(w("Sales forecast"), years, lines, hint)
    yield _positions(sheet, years)
    if further:
        yield _module_3(sheet, years[-1])
    sheet.known.carry(events.BillingRulesChosen, years[-1])
    lines = [
        sheet.line(w.label(n), events.BillingRulesChosen, years[-1:], n) for n in BILLING_RULES
    ]
    hint = w("The sheet prints these choices. They go on in later years.")
    yield Block(w("Billing rules"), years[-1:], lines, hint, is_folded=True)


def _name(field: str, sheet: Yearly) -> str:
    """Returns a field's label without its unit, because the cell shows the unit."""
    label = sheet.w.label(field)
    return label.rpartition(", ")[0] if label.endswith(("kW", "kWh", "€")) else label


def _positions(sheet: Yearly, years: Sequence[int]) -> Block:
    """Returns the grid of a price sheet's further positions.

    A position that is new in one year starts with the kind and other details that it has in the
    other year.
    """
    w, model = sheet.w, events.PricePositionSet
    numbers = {name for name, part in shape_of(model).parts.items() if part.kind == "number"}

    def line(data: Data, field: str) -> Line:
        given = {name: value for name, value in data.items() if name not in (*numbers, "field")}
        cells = [Cell(model, given | {"year": year}, (field,)) for year in years]
        return Line(f"{data['label']}: {_name(field, sheet)}", cells)

    found: dict[tuple[str, str], Data] = {}
    others = (data for data in sheet.known.all(model) if data["kind"] not in _BANDS)
    for data in sorted(others, key=lambda each: each["year"]):
        fields = (data.keys() & numbers) | _volumes_of(data)
        found |= {(data["label"], name): data for name in fields if data["year"] in years}
    simple = (kind for kind in positions.KINDS if kind not in _BANDS)
    choices = {
        "label": Choice(w.label("label"), Shape("text")),
        "kind": Choice(w.label("kind"), Shape("choice"), {k: w.choice(k) for k in simple}),
        "field": Choice(w("Figure"), Shape("choice"), {n: w.label(n) for n in _OF_A_POSITION}),
    }
    return Block(
        w("Further positions"),
        years,
        [line(data, field) for (_, field), data in sorted(found.items())],
        w("§ 14a EnWG, meters, levies. One with a level is entered under “Other entries”."),
        EmptyRow(choices, lambda chosen: line(chosen, chosen.get("field", "points"))),
        is_folded=True,
    )


def _volumes_of(position: Data) -> set[str]:
    """Returns the volumes that a position's prices need, so that an empty one has its cell."""
    if not positions.KINDS[position["kind"]].sign:
        return set()
    # The ledger works out the prices of these two by itself.
    worked_out = {positions.MODULE_1: "base_price", positions.MODULE_2: "energy_price"}
    prices = {*position, worked_out.get(position["kind"])}
    return {volume for price, volume in positions.PRICES.items() if price in prices}


def _module_3(sheet: Yearly, year: int) -> Block:
    w, model = sheet.w, events.PricePositionSet
    recorded = {d["kind"]: d["label"] for d in sheet.known.all(model) if d["year"] == year}
    lines = []
    for kind, usual in zip(_BANDS, ("Hochlasttarif", "Niedriglasttarif"), strict=True):
        given = {"year": year, "kind": kind, "label": recorded.get(kind, usual)}
        lines.append(Line(w.choice(kind), [Cell(model, given, (name,)) for name in _OF_A_BAND]))
    hint = w(
        "Write times as 07:00-09:00, 17:00-20:00, and quarters as 1, 4. Give one band its price or "
        "its share of the standard price. The other follows from a household's profile."
    )
    columns = [_name(name, sheet) for name in _OF_A_BAND]
    return Block(w("Module 3 in {year}", year=year), columns, lines, hint, is_folded=True)
