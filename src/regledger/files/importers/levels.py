"""Imports tables with a row for each level: cost centres and sales forecast, or actual volumes."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from regledger.calculations.sheets_in_force import publications
from regledger.errors import InvalidQuestion, UnreadableFile
from regledger.events import CostCentresReported, SalesForecastReported, SalesReported
from regledger.events.base import EventData
from regledger.events.charges import APART, FURTHER_CENTRES, UNMETERED, LevelForecast, Volumes
from regledger.events.labels import CHOICES, headings_of
from regledger.events.shapes import shape_of
from regledger.figures import EXACT
from regledger.files.finding import no_amounts, note_unknown_columns, tables_in
from regledger.files.headings import Layout
from regledger.files.importers.base import Job
from regledger.files.sheets import Raw
from regledger.files.table import Table
from regledger.law.tariffs import LEVELS
from regledger.words import Option, folded, listed, say

_ROWS = {
    folded(w): name
    for name in (*LEVELS, *FURTHER_CENTRES, UNMETERED)
    for w in (name, CHOICES.get(name, name))
}
_ROWS |= {"slp": UNMETERED}
_VOLTAGES = {"HoeS": "Höchst", "HS": "Hoch", "MS": "Mittel", "NS": "Nieder"}
_ROWS |= {folded(f"{word}spannung"): level for level, word in _VOLTAGES.items()}
_ROWS |= {folded(f"Umspannung {level}"): level for level in LEVELS if "/" in level}
ROW_NAMES = [
    *(CHOICES.get(name, name) for name in LEVELS),
    "SLP",
    *map(CHOICES.__getitem__, FURTHER_CENTRES),
]
# The row for withdrawals without load metering uses the upper band's columns. This maps each of its
# columns to the field that it fills.
_UNMETERED = {
    "above_load": "unmetered_load",
    "above_energy": "unmetered_energy",
    "points": "unmetered_points",
    "base_price": "base_price",
}
_POSITION = "position:"
_OF_POSITION = {"above_load": "load", "above_energy": "energy", "points": "points"}
_COSTS = {"costs": "centres", "metering_costs": "metering"}
_OTHER = "other_revenue"
FORECAST_COLUMNS = (*_COSTS, *LevelForecast.model_fields, "base_price")
SALES_COLUMNS = (*Volumes.model_fields, _OTHER)


def _fits(row: str, column: str) -> bool:
    if row.startswith(_POSITION):
        return column in _OF_POSITION
    if column in _COSTS:
        return True
    if column == _OTHER:
        return row in APART
    return column in _UNMETERED if row == UNMETERED else row in LEVELS and column != "base_price"


def layout_for(columns: tuple[str, ...]) -> Layout:
    spellings: dict[str, tuple[str, ...]] = {"level": ("Ebene", "Level", "Kostenstelle")}
    for name in columns:
        labels = headings_of(name)
        spellings[name] = (*(label.partition(", ")[0] for label in labels), *labels)
    return Layout(spellings, required=("level",), words=("level",))


def measure_of(column: str) -> str:
    shapes = shape_of(LevelForecast).parts | shape_of(SalesForecastReported).parts
    return shapes[column].measure if column in shapes else "€"


def _is_unfilled(cells: list[Raw]) -> bool:
    return not any(cell != "" for cell in cells[:-1]) and folded(str(cells[-1])) in _ROWS


def _note_other_year(job: Job, table: Table) -> None:
    texts = " ".join([*table.titles, *(table.headings[c] for c in table.columns.values())])
    years = sorted({*re.findall(r"(?<![.0-9])20[0-9]{2}(?![0-9])", texts)})
    if years and str(job.options.year) not in years:
        job.reader.note(
            "The table names {years}, and is recorded for {year}.",
            years=listed(years[:5]),
            year=job.options.year,
        )


def _cells(
    job: Job, columns: tuple[str, ...], labels: Sequence[str]
) -> Iterator[tuple[str, str, Decimal]]:
    """Yields each amount in the tables, after the names of its row and its column.

    A row is a level, a cost centre, or one of the price sheet's positions that `labels` names.
    """
    seen = set()
    rows = _ROWS | {
        folded(label): _POSITION + label
        for label in labels
        if _ROWS.get(folded(label)) in (None, *APART)
    }
    reader, layout, sheets = job.reader, layout_for(columns), job.reader.sheets()
    tables = tables_in(reader, sheets, layout)
    if not any(table.columns.keys() - {"level"} for table in tables):
        raise UnreadableFile(no_amounts(reader, sheets, layout))
    for table in tables:
        note_unknown_columns(table)
        _note_other_year(job, table)
        # The template lists every level, so a row with nothing but its level is dropped.
        table.rows = [row for row in table.rows if not _is_unfilled(row[1])]
        for record in table:
            row = record.choice(
                "level", "level", lambda w: rows.get(folded(w)), [*ROW_NAMES, *labels], True
            )
            if row in seen:
                record.complain("level", "appears twice")
            if not row or row in seen:
                continue
            seen.add(row)
            for name in columns:
                if (value := record.number(name, measure_of(name))) is not None:
                    if _fits(row, name):
                        yield row, name, value
                    else:
                        record.complain(
                            name,
                            "does not belong to {row:name}; leave it empty",
                            row=row.removeprefix(_POSITION),
                        )
    job.reader.raise_problems()


def _read(job: Job, model: type[EventData], columns: tuple[str, ...]) -> None:
    network = job.required_network()
    if not job.options.year:
        raise InvalidQuestion(
            "Say which year the table is for, with {option}.", option=Option("year")
        )
    costs: dict[str, Any] = {}
    sales: dict[str, Any] = {}
    about: dict[str, Any] = {"year": job.options.year}
    labels: dict[str, None] = {}
    if model is SalesReported:
        days = {"first_day": job.options.first_day, "last_day": job.options.last_day}
        about |= {name: day.isoformat() for name, day in days.items() if day}
        for span in publications(network.facts, job.options.year):
            labels |= dict.fromkeys(span.sheet.positions)
    for row, name, value in _cells(job, columns, list(labels)):
        if row.startswith(_POSITION):
            own = sales.setdefault("positions", {}).setdefault(row.removeprefix(_POSITION), {})
            own[_OF_POSITION[name]] = value
        elif name in _COSTS:
            costs.setdefault(_COSTS[name], {})[row] = value
        elif name == _OTHER:
            sales[name] = EXACT.add(sales.get(name, 0), value)
        elif row == UNMETERED:
            sales[_UNMETERED[name]] = value
        else:
            sales.setdefault("levels", {}).setdefault(row, {})[name] = value
    if model is SalesReported:
        sales.pop("unmetered_load", None)
    # What the table has no place for stays as it was recorded.
    known = network.facts.one(model, *map(about.get, model.about))
    kept = {
        name: value
        for name, value in (known.data if known else {}).items()
        if name.startswith(("reserve", "other"))
    }
    for each, data in ((CostCentresReported, costs), (model, sales and kept | sales)):
        if data or (each is model and not costs):
            job.offer(each, about | data, job.day, say("all rows"), stream=network.id)


def forecast(job: Job) -> None:
    _read(job, SalesForecastReported, FORECAST_COLUMNS)


def sales(job: Job) -> None:
    _read(job, SalesReported, SALES_COLUMNS)
