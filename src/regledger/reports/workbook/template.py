"""A German workbook for a network, its decision and its yearly figures. `record` reads it back."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from xlsxwriter.utility import xl_range_abs

from regledger import events
from regledger.errors import InvalidQuestion
from regledger.events.base import EVENT_TYPES, EventData, recordable_types
from regledger.events.fields import EARLIEST_DAY
from regledger.events.labels import CHOICES, FIELDS
from regledger.events.shapes import Shape, shape_of
from regledger.files.reader import GUIDE_SHEET, LIST_SHEET
from regledger.law import periods
from regledger.law.cost_items import VOLATILE_NAMES, is_of_sector
from regledger.law.periods import Sector
from regledger.reports.workbook.paper import Paper

_YEARLY_ROWS = 300
_DAY, _TEXT = Shape("day"), Shape("text", is_required=False)
# Advice on the fields that many types share. A type adds its own as `template_hints`.
_HINTS = {
    "stream": "Eine Kennung aus Kleinbuchstaben, Ziffern und Bindestrichen, etwa beispiel-strom",
    "occurred_on": "Der Tag des Beschlusses oder der Meldung, nicht das Jahr, für das sie gilt",
    "source": "Freiwillig, etwa das Aktenzeichen",
    "year": "Das Jahr, für das der Wert gilt",
    "amount": (
        "In Euro. Kosten und Zuschläge positiv, Erlöse nach § 11 Abs. 2 und Abschläge negativ"
    ),
}
_GUIDE = (
    "1. Tragen Sie im Blatt Netz die Kennung ein. Name, Netzart und Datum braucht nur ein "
    "neues Netz.",
    "2. Übertragen Sie den Beschluss in das Blatt Beschluss. Was er nicht nennt, bleibt leer.",
    "3. Im Blatt Jahreswerte ist jede Zeile eine Meldung oder Genehmigung. Die Übersicht "
    "unten nennt die nötigen Spalten.",
    "4. Laden Sie die Datei im Browser hoch, oder rufen Sie auf: regledger record "
    "DATEI.xlsx --dry-run",
    "Sie können dieselbe Datei fortschreiben und erneut einlesen: Unveränderte Zeilen "
    "werden nicht doppelt erfasst.",
)


def template(network: str | None = None, sector: Sector = "electricity", period: int = 4) -> bytes:
    if period not in range(1, periods.LAST_PERIOD + 1):
        raise InvalidQuestion(
            "{field:name}: {reason}.", field="period", reason=periods.AFTER_LAST_PERIOD
        )
    form = _Template(sector)
    form.guide()
    given = {"stream": network, "sector": CHOICES[sector], "period": period}
    form.vertical("Netz", events.NetworkRegistered, [("stream", "", Shape("id"))], range(0), given)
    form.vertical(
        "Beschluss", events.CapDetermined, [], periods.period(sector, period).years, given
    )
    form.yearly()
    return form.finish()


class _Template(Paper):
    def __init__(self, sector: Sector) -> None:
        super().__init__()
        self._sector = sector
        self._lists: list[list[str]] = []

    def guide(self) -> None:
        sheet = self.sheet(GUIDE_SHEET, 50, 70)
        sheet.write_string(0, 0, "Vorlage für regledger", self.look("title"))
        for row, line in enumerate(_GUIDE, 2):
            sheet.write_string(row, 0, line, self.look())
        self.heading(sheet, len(_GUIDE) + 3, ["Ereignis", "Nötige Spalten neben dem Datum"])
        for row, model in enumerate(_yearly_types(self._sector), len(_GUIDE) + 4):
            needed = (FIELDS[n].de for n, part in shape_of(model).parts.items() if part.is_required)
            sheet.write_row(row, 0, [model.german, ", ".join(needed)], self.look())

    def vertical(
        self,
        name: str,
        model: type[EventData],
        first: list[tuple[str, str, Shape]],
        years: range,
        given: dict[str, Any],
    ) -> None:
        sheet = self.sheet(name, 72, 30, 70)
        sheet.set_portrait()
        self.heading(sheet, 0, [FIELDS["type"].de, model.german, "Hinweis"])
        sheet.freeze_panes(1, 0)
        lines = [
            *first,
            ("occurred_on", "", _DAY),
            ("source", "", _TEXT),
            *_lines(model, years, self._sector),
        ]
        hints = {**_HINTS, **model.template_hints}
        for row, (field, part, shape) in enumerate(lines, 1):
            label = FIELDS[field].de + (f": {part}" if part else "")
            sheet.write_string(
                row, 0, label, self.look("caption" if shape.is_required and not part else "")
            )
            sheet.write(row, 1, given.get(field), self._input_look(shape))
            sheet.write_string(row, 2, hints.get(field, ""), self.look("subtitle"))
            self._guard(sheet, (row, 1, row, 1), shape, "")

    def yearly(self) -> None:
        models = _yearly_types(self._sector)
        columns, hints = _yearly_columns(models), dict(_HINTS)
        for model in models:
            hints = {**model.template_hints, **hints}
        widths = {"type": 48, "item": 38, "year": 7, "occurred_on": 12, "basis": 12, "factor": 10}
        sheet = self.sheet("Jahreswerte", *(widths.get(name, 19) for name in columns))
        self.heading(sheet, 0, [FIELDS[name].de for name in columns])
        sheet.freeze_panes(1, 1)
        for column, (name, shape) in enumerate(columns.items()):
            sheet.write_column(1, column, [None] * _YEARLY_ROWS, self._input_look(shape))
            self._guard(sheet, (1, column, _YEARLY_ROWS, column), shape, hints.get(name, ""))

    def _input_look(self, shape: Shape) -> Any:
        units = {"euros": "euro", "fraction": "fraction", "factor": "factor"}
        kinds = {"day": "day", "text": "text", "id": "text"}
        return self.look("input", units.get(shape.unit) or kinds.get(shape.kind, ""))

    def _guard(self, sheet: Any, cells: tuple[int, ...], shape: Shape, hint: str) -> None:
        rule: dict[str, Any] = {"validate": "any"}
        if choices := [each for each in shape.choices if is_of_sector(each, self._sector)]:
            self._lists.append([CHOICES.get(choice, choice) for choice in choices])
            column = len(self._lists) - 1
            source = f"={LIST_SHEET}!{xl_range_abs(0, column, len(choices) - 1, column)}"
            rule = {"validate": "list", "source": source, "show_error": shape.kind == "choice"}
        elif shape.kind == "day":
            rule = {"validate": "date", "criteria": ">=", "value": EARLIEST_DAY}
        elif shape.bounds:
            low, high = (f"={bound}" for bound in shape.bounds)
            kind = "integer" if shape.kind == "whole" else "decimal"
            rule = {"validate": kind, "criteria": "between", "minimum": low, "maximum": high}
        if hint or rule["validate"] != "any":
            sheet.data_validation(*cells, rule | ({"input_message": hint} if hint else {}))

    def finish(self) -> bytes:
        sheet = self.sheet(LIST_SHEET)
        for column, words in enumerate(self._lists):
            sheet.write_column(0, column, words)
        sheet.hide()
        return super().finish()


def _yearly_types(sector: Sector) -> list[type[EventData]]:
    """Returns the types that the sheet of yearly figures offers, in the order of its list."""
    declared = [model for model in recordable_types().values() if model.in_template]
    ordered = [model for model in declared if not model.in_template_after]
    for model in declared:
        if model.in_template_after:
            ordered.insert(ordered.index(EVENT_TYPES[model.in_template_after]) + 1, model)
    return [model for model in ordered if model.networks.sector in (None, sector)]


def _yearly_columns(models: list[type[EventData]]) -> dict[str, Shape]:
    """Returns a column for each field of these types that fits into one cell."""
    columns = {
        "type": Shape("choice", choices=tuple(model.german for model in models)),
        "occurred_on": _DAY,
    }
    for model in models:
        for name, shape in shape_of(model).parts.items():
            if not shape.parts:
                columns[name] = _allowing_both(columns.get(name, shape), shape)
    # Users may type any kind, so the list only suggests the usual ones.
    in_grids = (kind for model in models for row in model.grid_rows for kind in row.kinds)
    kinds = dict.fromkeys((*VOLATILE_NAMES, *in_grids, *columns["kind"].choices))
    kinds.pop("other", None)
    columns["kind"] = Shape("id", choices=(*kinds, "Sonstiges"))
    first = ("type", "occurred_on", "year", "item", "kind", "basis", "amount")
    return {name: columns[name] for name in (*first, *columns)} | {"source": _TEXT}


def _allowing_both(one: Shape, other: Shape) -> Shape:
    """Returns a shape that takes the values of both, for a column that two types share.

    Otherwise one type with only positive amounts would make Excel refuse every negative amount.
    """
    choices = tuple(dict.fromkeys((*one.choices, *other.choices)))
    if not (one.bounds and other.bounds):
        return replace(one, choices=choices, bounds=())
    ends = sorted((*one.bounds, *other.bounds), key=Decimal)
    return replace(one, choices=choices, bounds=(ends[0], ends[-1]))


def _lines(
    model: type[EventData], years: range, sector: Sector
) -> Iterator[tuple[str, str, Shape]]:
    for name, shape in shape_of(model).parts.items():
        if name == "capital_costs" and years[0] < periods.LAST_YEAR:
            continue
        if shape.kind != "map":
            yield name, "", shape
        elif name != "account_release" or years[0] < 2018:
            key = shape.parts["key"]
            parts: Iterable[object] = (
                years if key.kind == "whole" else key.choices or VOLATILE_NAMES
            )
            for part in (part for part in map(str, parts) if is_of_sector(part, sector)):
                yield name, CHOICES.get(part, part), shape.parts["value"]
