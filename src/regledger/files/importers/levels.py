"""Tables with one level to a row: cost centres with the sales forecast, or actual volumes."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from regledger.errors import InvalidQuestion, unknown
from regledger.events import CostCentresReported, SalesForecastReported, SalesReported
from regledger.events.base import EventData
from regledger.events.charges import APART, FURTHER_CENTRES, UNMETERED, LevelForecast, Volumes
from regledger.events.envelope import Import
from regledger.events.labels import CHOICES, FIELDS
from regledger.figures import EXACT
from regledger.files.importers.base import Job
from regledger.law.tariffs import LEVELS
from regledger.words import Option, folded, say

_ROWS = {
    folded(w): name
    for name in (*LEVELS, *FURTHER_CENTRES, UNMETERED)
    for w in (name, CHOICES.get(name, name))
}
_ROWS |= {"slp": UNMETERED}
# In the row for withdrawals without load metering, the upper band's columns hold them.
_UNMETERED = {
    "above_load": "unmetered_load",
    "above_energy": "unmetered_energy",
    "points": "unmetered_points",
    "base_price": "base_price",
}
_COSTS = {"costs": "centres", "metering_costs": "metering"}
_OTHER = "other_revenue"


def _fits(row: str, column: str) -> bool:
    if column in _COSTS:
        return True
    if column == _OTHER:
        return row in APART
    return column in _UNMETERED if row == UNMETERED else row in LEVELS and column != "base_price"


def _cells(job: Job, columns: tuple[str, ...]) -> Iterator[tuple[str, str, Decimal]]:
    headings: dict[str, tuple[str, ...]] = {"level": ("Ebene", "Level", "Kostenstelle")}
    headings |= {
        name: (label.de, label.en, *(w.partition(", ")[0] for w in label))
        for name in columns
        for label in [FIELDS[name]]
    }
    seen = set()
    for table in job.reader.tables(job.reader.sheets(), headings, ("level",)):
        for record in table:
            row = _ROWS.get(folded(record.text("level", required=True) or ""))
            if not row or row in seen:
                record.complain(
                    "level",
                    say("appears twice", "kommt doppelt vor")
                    if row
                    else unknown("level", record.raw("level"), {*_ROWS.values()}),
                )
                continue
            seen.add(row)
            for name in columns:
                if (value := record.number(name, percent=name == "start")) is not None:
                    if _fits(row, name):
                        yield row, name, value
                    else:
                        record.complain(
                            name,
                            say(
                                "does not belong to {row:name}; leave it empty",
                                "gehört nicht zur Zeile „{row:name}“; lassen Sie die Zelle leer",
                                row=row,
                            ),
                        )
    job.reader.raise_problems()


def _read(job: Job, model: type[EventData], columns: tuple[str, ...]) -> Import:
    network = job.required_network()
    if not job.options.year:
        raise InvalidQuestion(
            say(
                "Say which year the table is for, with {option}.",
                "Geben Sie mit {option} an, für welches Jahr die Tabelle gilt.",
                option=Option("year"),
            )
        )
    costs: dict[str, Any] = {}
    sales: dict[str, Any] = {}
    for row, name, value in _cells(job, columns):
        if name in _COSTS:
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
    known = network.facts.one(model, job.options.year)
    kept = {
        name: value
        for name, value in (known.data if known else {}).items()
        if name.startswith(("reserve", "other"))
    }
    result = job.start()
    for each, data in ((CostCentresReported, costs), (model, sales and kept | sales)):
        if data or (each is model and not costs):
            job.offer(
                result,
                each,
                {"year": job.options.year, **data},
                job.day,
                say("all rows", "alle Zeilen"),
                stream=network.id,
            )
    return result


def forecast(job: Job) -> Import:
    return _read(job, SalesForecastReported, (*_COSTS, *LevelForecast.model_fields, "base_price"))


def sales(job: Job) -> Import:
    return _read(job, SalesReported, (*Volumes.model_fields, _OTHER))
