"""Reads the table of operators for an efficiency comparison, and refuses one that is unfit."""

import os
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice

import numpy as np

from regledger.calculations.efficiency.sample import Floats, Sample
from regledger.errors import InvalidQuestion, LimitExceeded, UnreadableFile, quoted
from regledger.events.fields import read_name
from regledger.files.finding import table_in
from regledger.files.headings import Layout
from regledger.files.mapping import Mapping
from regledger.files.options import ImportOptions, Mark
from regledger.files.reader import Reader
from regledger.files.record import Record
from regledger.files.source import File
from regledger.files.values import as_words
from regledger.words import folded, listed, reworded, say

MIN_OPERATORS, MAX_OPERATORS, MAX_OUTPUTS = 3, 1000, 20
# The largest ratio between the positive values of one column. Beyond it, the solver's tolerances
# would decide the result.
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
        raise InvalidQuestion(
            "Name one or two cost columns, and 1 to {most} outputs.", most=MAX_OUTPUTS
        )
    columns = [id_column, *figures] if id_column else figures
    if len({*map(folded, columns)}) < len(columns):
        raise InvalidQuestion("A column is named twice.")
    reader = Reader(File.at(file), Mapping(ImportOptions(decimal=decimal)))
    rows: dict[str, list[Decimal]] = {}
    for number, record in enumerate(_records(reader, columns), 1):
        name: str | None = str(number)
        if id_column:
            name = record.read(id_column, lambda cell: read_name(as_words(cell)), required=True)
        row = [_figure(record, column, is_cost=column in costs) for column in figures]
        if name in rows:
            record.complain(columns[0], "{name} appears twice", name=quoted(name))
        if all(value == 0 for value in row[len(costs) :]):
            record.complain(outputs[0], "all outputs of this operator are 0")
        if name:
            rows[name] = [value or Decimal(0) for value in row]
    if reader.problems:
        problems = listed((problem.sentence for problem in reader.problems), "\n  ")
        raise UnreadableFile(listed([reader.file.name, problems], ":\n  "))
    if len(rows) < MIN_OPERATORS:
        raise UnreadableFile("A comparison needs at least {least} operators.", least=MIN_OPERATORS)
    ids = sorted(rows, key=lambda name: (name.zfill(12), name) if name.isdigit() else (name, ""))
    table = np.array([rows[name] for name in ids], dtype=np.float64)
    for name, column in zip(figures, table.T, strict=True):
        _check_column(name, column)
    by_cost = dict(zip(costs, table.T, strict=False))
    return Sample(ids, by_cost, list(outputs), table[:, len(costs) :], [*reader.notes])


def _records(reader: Reader, columns: list[str]) -> list[Record]:
    sheets = reader.sheets()
    names = {folded(name): name for name in columns}
    layout = Layout(find=lambda text: names.get(folded(text)))
    for wanted in (columns, *([name] for name in columns)):
        tables = [
            table
            for sheet in sheets
            if (table := table_in(reader, sheet, replace(layout, required=wanted)))
        ]
        if tables:
            break
    else:
        raise UnreadableFile(
            "{file} has none of the columns {columns}.",
            file=reader.file.name,
            columns=", ".join(columns),
        )
    table = tables[0]
    if lacking := [quoted(name) for name in columns if name not in table.columns]:
        raise UnreadableFile(
            "{file} has no column {lacking}. Its headings are {headings}.",
            file=reader.file.name,
            lacking=listed(lacking),
            headings=listed(map(quoted, table.headings[:40])),
        )
    records = list(islice(table, MAX_OPERATORS + 1))
    reader.note_unread_sheets()
    if len(records) > MAX_OPERATORS:
        raise LimitExceeded("A comparison takes at most {most:,} operators.", most=MAX_OPERATORS)
    return records


def _figure(record: Record, column: str, is_cost: bool) -> Decimal | None:
    value = record.bare_number(column, required=True)
    if value is not None and (value < 0 or (is_cost and not value)):
        record.complain(
            column,
            say("{value} is negative", value=value) if value else say("costs must be above 0"),
        )
    return value


def _check_column(name: str, column: Floats) -> None:
    if column.min() == column.max():
        raise UnreadableFile(
            "The column {name} is constant, so it tells no operator from another.",
            name=quoted(name),
        )
    positive = column[column > 0]
    if not 1e-30 < positive.max() < min(1e30, positive.min() * MAX_SPREAD):
        ends = (f"{end:g}" for end in (positive.min(), positive.max()))
        low, high = (reworded(end, end.replace(".", ",")) for end in ends)
        raise UnreadableFile(
            "The column {name} runs from {low} to {high}. Check that it has one unit.",
            name=quoted(name),
            low=low,
            high=high,
        )
