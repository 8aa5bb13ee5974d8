"""The operators' table, refused where it cannot carry a comparison."""

import os
from collections.abc import Sequence
from decimal import Decimal
from itertools import islice

import numpy as np

from regledger.calculations.efficiency.sample import Floats, Sample
from regledger.errors import InvalidQuestion, LimitExceeded, UnreadableFile, quoted
from regledger.events.fields import read_name
from regledger.files.options import Mark
from regledger.files.source import File
from regledger.files.table import Reader, Record
from regledger.files.values import as_words
from regledger.words import folded

MIN_OPERATORS, MAX_OPERATORS, MAX_OUTPUTS = 3, 1000, 20
# Within a column. Beyond it the solver's tolerances would decide the result.
MAX_SPREAD = 10**9


def read(
    file: str | os.PathLike[str],
    id_column: str | None,
    costs: Sequence[str],
    outputs: Sequence[str],
    decimal: Mark | None,
) -> Sample:
    figures = [*costs, *outputs]
    if not 1 <= len(costs) <= 2 or not 1 <= len(outputs) <= MAX_OUTPUTS:
        raise InvalidQuestion(f"Name one or two cost columns, and 1 to {MAX_OUTPUTS} outputs.")
    columns = [id_column, *figures] if id_column else figures
    if len({*map(folded, columns)}) < len(columns):
        raise InvalidQuestion("A column is named twice.")
    reader = Reader(File.at(file), decimal)
    rows: dict[str, list[Decimal]] = {}
    for number, record in enumerate(_records(reader, columns), 1):
        name: str | None = str(number)
        if id_column:
            name = record.read(id_column, lambda cell: read_name(as_words(cell)), required=True)
        row = [_figure(record, column, is_cost=column in costs) for column in figures]
        if name in rows:
            record.complain(columns[0], f"{quoted(name)} appears twice")
        if all(value == 0 for value in row[len(costs) :]):
            record.complain(outputs[0], "all outputs of this operator are 0")
        if name:
            rows[name] = [value or Decimal(0) for value in row]
    if reader.problems:
        raise UnreadableFile("\n  ".join([f"{reader.file.name}:", *map(str, reader.problems)]))
    if len(rows) < MIN_OPERATORS:
        raise UnreadableFile(f"A comparison needs at least {MIN_OPERATORS} operators.")
    ids = sorted(rows, key=lambda name: (name.zfill(12), name) if name.isdigit() else (name, ""))
    table = np.array([rows[name] for name in ids], dtype=np.float64)
    for name, column in zip(figures, table.T, strict=True):
        _check_column(name, column)
    by_cost = dict(zip(costs, table.T, strict=False))
    return Sample(ids, by_cost, list(outputs), table[:, len(costs) :], reader.notes)


def _records(reader: Reader, columns: list[str]) -> list[Record]:
    sheets = reader.sheets()
    names = {folded(name): name for name in columns}
    for wanted in (columns, *([name] for name in columns)):
        tables = [
            table
            for sheet in sheets
            if not sheet.is_hidden
            and (table := reader.table(sheet, lambda text: names.get(folded(text)), wanted))
        ]
        if tables:
            break
    else:
        raise UnreadableFile(f"{reader.file.name} has none of the columns {', '.join(columns)}.")
    table, *others = tables
    if lacking := [quoted(name) for name in columns if name not in table.columns]:
        raise UnreadableFile(
            f"{reader.file.name} has no column {', '.join(lacking)}. Its headings are "
            f"{', '.join(map(quoted, table.headings[:40]))}."
        )
    reader.notes += (f"The sheet {other.sheet.name!r} is not read." for other in others)
    records = list(islice(table, MAX_OPERATORS + 1))
    if len(records) > MAX_OPERATORS:
        raise LimitExceeded(f"A comparison takes at most {MAX_OPERATORS:,} operators.")
    return records


def _figure(record: Record, column: str, is_cost: bool) -> Decimal | None:
    value = record.bare_number(column, required=True)
    if value is not None and (value < 0 or (is_cost and not value)):
        record.complain(column, f"{value} is negative" if value else "costs must be above 0")
    return value


def _check_column(name: str, column: Floats) -> None:
    if column.min() == column.max():
        raise UnreadableFile(
            f"The column {quoted(name)} is constant, so it tells no operator from another."
        )
    positive = column[column > 0]
    if not 1e-30 < positive.max() < min(1e30, positive.min() * MAX_SPREAD):
        raise UnreadableFile(
            f"The column {quoted(name)} runs from {positive.min():g} to {positive.max():g}. "
            "Check that it has one unit."
        )
