"""The grids behind a gas network's prices, and behind its actual sales."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from regledger import events
from regledger.events.base import EventData
from regledger.events.shapes import Shape
from regledger.law.gas_charges import PEAK_EXPONENT, PEAK_FACTOR
from regledger.reports.entry.grid import At, Block, Cell, Choice, Data, EmptyRow, Line, subject_of
from regledger.reports.entry.yearly import Yearly
from regledger.reports.model import Words

# A list of customers gives hundreds of groups, which nobody edits by hand.
_MOST_GROUPS_SHOWN = 40
# Enough rows to paste a whole table of a real price sheet.
_TIER_ROWS = 20
_OF_A_GROUP = ("level", "points", "energy", "peak", "is_municipal")
_SETTINGS = (
    "transport_share",
    "energy_share",
    "energy_turning_point",
    "energy_exponent",
    "capacity_turning_point",
    "capacity_exponent",
    "peak_factor",
    "peak_exponent",
    "municipal_rebate",
)
_USUAL = {"peak_factor": PEAK_FACTOR, "peak_exponent": PEAK_EXPONENT}
_LIMITS = ("step_limits", "energy_limits", "capacity_limits")
_OF_A_STEP = ("up_to", "base_price", "monthly_base_price", "price")
_OF_A_ZONE = ("up_to", "base_amount", "price")


class _Event:
    """Makes the grids that hold parts of one event."""

    def __init__(self, sheet: Yearly, model: type[EventData], **given: object) -> None:
        self.model, self.given, self.w = model, given, sheet.w
        self.data = sheet.known.latest.get(subject_of(model.type, given), {})

    def cell(self, *path: str | At, otherwise: object = None) -> Cell:
        return Cell(self.model, self.given, path, otherwise)

    def titles(self, fields: Sequence[str]) -> list[str]:
        """Returns the fields' labels without their units, because the cells show those."""
        return [self.w.label(name).partition(", ")[0] for name in fields]

    def tiers(self, title: str, name: str, fields: Sequence[str], hint: str = "") -> Block:
        rows = range(max(len(self.data.get(name, ())) + 2, _TIER_ROWS))
        lines = [
            Line(str(n + 1), [self.cell(name, At(n), field) for field in fields]) for n in rows
        ]
        return Block(title, self.titles(fields), lines, hint, is_folded=True)

    def groups(self, title: str) -> Block:
        def line(label: str) -> Line:
            return Line(label, [self.cell("groups", label, field) for field in _OF_A_GROUP])

        w, labels = self.w, list(self.data.get("groups", ()))
        hint = w(
            "Each row is a group of customers of about the same size, with the sums of their "
            "energy and of their peaks. SLP needs no peak. You can also upload a list of all "
            "customers."
        )
        if len(labels) > _MOST_GROUPS_SHOWN:
            hint = w(
                "{count} groups come from a list, and are not shown. Upload it again to "
                "change them.",
                count=len(labels),
            )
            labels = []
        choices = {"label": Choice(w.label("label"), Shape("text"))}
        new = EmptyRow(choices, lambda chosen: line(chosen["label"]), 4 if labels else 10)
        columns = [w("SLP or RLM"), *self.titles(_OF_A_GROUP[1:])]
        return Block(title, columns, list(map(line, labels)), hint, new)


def _by_name(title: str, kinds: Sequence[str], columns: dict[str, _Event], hint: str = "") -> Block:
    """Returns a grid of meters, readings or fees, with a column for each event that names them."""
    w = next(iter(columns.values())).w

    def line(row: Data) -> Line:
        kind, label = row.get("kind", kinds[0]), row["label"]
        cells = [
            event.cell(kind, label) if kind in event.model.model_fields else None
            for event in columns.values()
        ]
        return Line(f"{w.label(kind)}: {label}", cells)

    lines: list[Line] = []
    for kind in kinds:
        labels = (label for event in columns.values() for label in event.data.get(kind, ()))
        lines += (line({"kind": kind, "label": label}) for label in dict.fromkeys(labels))
    choices = {
        "kind": Choice(w.label("kind"), Shape("choice"), {kind: w.label(kind) for kind in kinds}),
        "label": Choice(w.label("label"), Shape("text")),
    }
    if len(kinds) == 1:
        del choices["kind"]
    return Block(title, list(columns), lines, hint, EmptyRow(choices, line, 3))


def for_prices(sheet: Yearly, year: int) -> Iterator[Block]:
    w = sheet.w
    sheet.known.carry(events.GasPricingChosen, year)
    forecast = _Event(sheet, events.GasSalesForecastReported, year=year)
    chosen = _Event(sheet, events.GasPricingChosen, year=year)
    yield forecast.groups(w("Sales forecast"))
    lines = [
        Line(title, [chosen.cell(name, otherwise=_USUAL.get(name))])
        for name, title in zip(_SETTINGS, chosen.titles(_SETTINGS), strict=True)
    ]
    hint = w(
        "A customer at the turning point pays half the price of local distribution. The exponent "
        "says how fast that price falls. These choices go on in later years."
    )
    yield Block(w("Shares and curves"), [year], lines, hint)
    rows = range(max(*(len(chosen.data.get(name, ())) + 2 for name in _LIMITS), 8))
    lines = [Line(str(n + 1), [chosen.cell(name, At(n)) for name in _LIMITS]) for n in rows]
    yield Block(w("Upper limits"), chosen.titles(_LIMITS), lines)
    hint = w("Instead of the limits of the steps. The zones then carry the rest of the cap.")
    yield chosen.tiers(w("Fixed steps"), "steps", _OF_A_STEP, hint)
    columns = {w.label("price"): chosen, w("Number"): forecast}
    yield _by_name(w("Metering"), ("meters", "readings"), columns)
    fees = ("concession_fees", "special_charges")
    yield from _fees(chosen, fees)
    yield from _printed(_last_final_sheet(sheet, year))


def _last_final_sheet(sheet: Yearly, year: int) -> _Event:
    about: Data = {"year": year, "status": "final"}
    finals = (d for d in sheet.known.all(events.PriceSheetPublished) if about.items() <= d.items())
    if day := max((data.get("valid_from", "") for data in finals), default=""):
        about["valid_from"] = day
    return _Event(sheet, events.PriceSheetPublished, **about)


def _fees(event: _Event, kinds: Sequence[str], prefix: str = "") -> Iterator[Block]:
    """Yields a grid for each kind, since their prices have different units."""
    for kind in kinds:
        block = _by_name(prefix + event.w.label(kind), [kind], {event.w.label("price"): event})
        yield replace(block, is_folded=True)


def _printed(event: _Event) -> Iterator[Block]:
    """Yields the grids for a final sheet that the ledger has not worked out."""
    w = event.w
    prefix = w("A final sheet as printed") + ": "
    if first_day := event.given.get("valid_from"):
        day = date.fromisoformat(str(first_day))
        prefix = w("The final sheet from {day}, as printed", day=day) + ": "
    hint = w("Leave the last limit empty if it has none. You can paste the table from Excel.")
    yield event.tiers(prefix + w.label("steps"), "steps", _OF_A_STEP, hint)
    for name in ("energy_zones", "capacity_zones"):
        yield event.tiers(prefix + w.label(name), name, _OF_A_ZONE, hint)
    functions = ("energy_function", "capacity_function")
    lines = [Line(w.label(n), [event.cell(name, n) for name in functions]) for n in "abcd"]
    hint = w("Instead of zones. A and D are in ct/kWh or €/kW, and B is in kWh or kW.")
    yield Block(prefix + w("Functions"), event.titles(functions), lines, hint, is_folded=True)
    yield from _fees(event, ("meters", "readings", "concession_fees", "special_charges"), prefix)
    rebate = w.label("municipal_rebate")
    lines = [Line(rebate, [event.cell("municipal_rebate")])]
    yield Block(prefix + rebate, [w.label("rate")], lines, is_folded=True)


def _zone_label(index: int, zones: tuple[list[Data], list[Data]], w: Words) -> str:
    """Returns a zone's number, with the upper limits that the year's sheet gives it."""
    limits = [
        w("up to {limit} {unit}", limit=w.number(Decimal(limit)), unit=unit)
        for listed, unit in zip(zones, ("kWh", "kW"), strict=True)
        if index < len(listed) and (limit := listed[index].get("up_to"))
    ]
    return " · ".join([str(index + 1), *limits])


def for_account(sheet: Yearly, year: int) -> Iterator[Block]:
    w, sales = sheet.w, _Event(sheet, events.SalesReported, year=year)
    is_folded = not sales.data
    title = w("Actual sales of {year}, instead of the revenue", year=year)
    yield replace(sales.groups(title), is_folded=is_folded)
    fields = ("energy_by_zone", "capacity_by_zone")
    prices = _last_final_sheet(sheet, year).data
    zones = prices.get("energy_zones", []), prices.get("capacity_zones", [])
    count = max(*map(len, zones), *(len(sales.data.get(name, ())) for name in fields))
    lines = [
        Line(_zone_label(n, zones, w), [sales.cell(name, At(n)) for name in fields])
        for n in range(count if zones[0] else max(count + 2, _TIER_ROWS))
    ]
    hint = w("What fell into each zone, over all metered customers that are in no group above.")
    yield Block(w("Actual sales by zone"), sales.titles(fields), lines, hint, is_folded=True)
    counts = _by_name(w("Actual meters and readings"), ("meters", "readings"), {w("Number"): sales})
    yield replace(counts, is_folded=is_folded)
