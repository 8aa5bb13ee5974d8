"""Reads a file's tables of load, each into its quarter-hours and its columns of values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from regledger.errors import UnreadableFile
from regledger.figures import EXACT
from regledger.files import finding, headings, units
from regledger.files.headings import Headings, Layout, words_in
from regledger.files.load import days, guesses, mscons, roles
from regledger.files.load.axis import TIME_ROLES, Axis, Grid, find_axis, find_grid
from regledger.files.load.intervals import intervals
from regledger.files.load.roles import Channel, Role
from regledger.files.load.stamps import HOUR, QUARTER
from regledger.files.load.totals import check_closing_sums, without_totals
from regledger.files.reader import Reader, some_rows
from regledger.files.record import Record
from regledger.files.sheets import Sheet, cell_in
from regledger.files.source import File
from regledger.files.table import AS_REMARK, Table
from regledger.words import Option, Text, listed, say

MAX_SERIES = 500
_ONE = Decimal(1)
# What a user can say that a column is.
MEANINGS = Layout(
    {
        "withdrawal": ("Bezug", "Entnahme", "Last", "Load"),
        "feed_in": ("Einspeisung",),
        "reading": ("Zählerstand", "Meter reading"),
        "time": ("Zeitstempel", "Uhrzeit", "Zeit", "Timestamp"),
        "start": ("von", "Beginn", "from"),
        "end": ("bis", "Ende", "to"),
        "day": ("Datum", "Date"),
        "point": ("Zählpunkt", "Messstelle"),
    }
)
_LEFT_OUT = "left out"
_WORDS = re.compile(r"\D*$|[^\W\d]{4}(?!\w*,? [0-9]{1,2}[.,])")
_RATIO = re.compile(r"(?i)(?:wandler\w*|multiplikator|\bfaktor)[ :=]+([0-9][0-9.,/]{0,20})")
_FAULTY = re.compile(r"(?i)fehl|ungültig|gestört|nicht verwend|missing|invalid|^F$")
_AS_EMPTY = Text("a time without load")


@dataclass
class Block:
    """Columns of load that share the same quarter-hours, with the starts of those in UTC."""

    name: str
    starts: list[datetime]
    channels: list[Channel]


def blocks_in(
    reader: Reader, prefix: str = "", messages: Sequence[File] = (), read: Sequence[Sheet] = ()
) -> Iterator[Block]:
    """Yields a block for each table in the file, or for each point if a table lists several.

    `prefix` goes before the blocks' names, to tell this file from others that are read with it.
    `messages` are files of MSCONS, which are read together in place of the reader's own file.
    `read` are that file's sheets, if the caller has them already.
    """
    is_message = bool(messages)
    sheets = mscons.sheets_in(reader, messages) if messages else read or reader.sheets()
    reader.findings.meanings = [words[0] for words in MEANINGS.spellings.values()]
    laid_out = []
    for whole in sheets:
        turned = None if is_message else days.by_quarter_hour(reader, days.with_joined_time(whole))
        sheet, surplus = turned or (whole, 0)
        if grid := _grid(reader, sheet):
            parts = [(part, _grid(reader, part)) for part in days.side_by_side(sheet, grid)]
            laid_out += [(part, each, surplus) for part, each in parts if each]
    if not (is_message or reader.has_named_sheets):
        # Prefer the sheets of quarter-hours. The others are later noted as not read.
        laid_out = [each for each in laid_out if each[1].is_quarterly] or laid_out
    found = False
    for sheet, grid, surplus in laid_out:
        if table := _LoadTable.of(reader, sheet, grid, prefix):
            found = True
            yield from table.blocks()
            reader.tally.rows_read -= surplus
    if not found:
        refusal = say(
            "{file} has no column of times beside a column of load.", file=reader.file.name
        )
        lines = finding.what_is_there(reader, sheets, MEANINGS)
        raise UnreadableFile(listed([refusal, *lines], "\n"))
    reader.note_unread_sheets()


def _roles_from_user(reader: Reader, sheet: Sheet, first: int, height: int) -> dict[int, str]:
    """Returns the roles that the user gives to columns, keyed by column."""
    probe = Table(reader, sheet, Headings(first, height, [None] * guesses.width_of(sheet, first)))
    meant = {column: about.meant for column, about in enumerate(probe.about) if about.meant}
    named = {c: _LEFT_OUT if m.is_left_out else MEANINGS.name_meant(m) for c, m in meant.items()}
    return {column: name for column, name in named.items() if name}


def _grid(reader: Reader, sheet: Sheet) -> Grid | None:
    grid = find_grid(sheet, set())
    if not grid and reader.options.column:
        told = _roles_from_user(reader, sheet, *headings.likeliest(sheet))
        return find_grid(sheet, {c for c, role in told.items() if role in TIME_ROLES})
    return grid


class _LoadTable:
    @classmethod
    def of(cls, reader: Reader, sheet: Sheet, grid: Grid, prefix: str) -> "_LoadTable | None":
        told = _roles_from_user(reader, sheet, grid.first, grid.height)
        bare = Table(
            reader, sheet, Headings(*grid[:2], [None] * guesses.width_of(sheet, grid.first))
        )
        # Where the time's heading spans two rows, its words stand in the upper one.
        upper = bare.above[-1][1] if bare.above and grid.height else []
        titles = [text or words_in(cell_in(upper, c)) for c, text in enumerate(bare.headings)]
        axis = find_axis(grid, titles, bare.rows, told)
        return axis and cls(bare, Headings(*grid[:2], []), axis, {*grid.times}, told, prefix)

    def __init__(
        self,
        bare: Table,
        found: Headings,
        axis: Axis,
        times: set[int],
        told: dict[int, str],
        prefix: str,
    ) -> None:
        self._axis, self._told, self._reader = axis, told, bare.reader
        self._where = ": ".join(filter(None, (prefix, bare.sheet.name)))
        timing = (axis.zone, "zone"), (axis.day, "day"), (axis.clock, "time")
        names = {column: name for column, name in timing if column is not None}
        unread = []
        for column in (c for c in range(len(bare.headings)) if c not in names):
            kind = told.get(column) or (
                "time" if column in times else guesses.kind_of(bare, column)
            )
            if kind == "point" or kind in ("withdrawal", "feed_in", "reading"):
                names[column] = f"{'point' if kind == 'point' else 'load'} {column}"
            elif kind == "unread":
                unread.append(column)
        layout = Layout(MEANINGS.spellings, ["time"])
        named = found._replace(names=[names.get(c) for c in range(len(bare.headings))])
        self._table = table = Table(bare.reader, bare.sheet, named, layout)
        self._values = [name for name in table.columns if name.startswith("load")]
        self._points = [name for name in table.columns if name.startswith("point")]
        self._unread, self._times = unread, times

    def _description(self, name: str) -> str:
        """Returns a column's heading, preceded by what the rows above say of this column alone."""
        table, column = self._table, self._table.columns[name]
        first = min(table.columns[each] for each in self._values)
        texts = []
        for number, cells in table.above:
            top, left = table.sheet.merged.get((number, column), (number, column))
            text = table.sheet.at(top, left)
            is_pair = self._values[1:] and number == table.above[-1][0] and not table.sheet.merged
            if text == "" and is_pair and column > first:
                # A CSV file keeps a merged cell's text in its first column.
                text = next((cell for cell in cells[first:column][::-1] if cell != ""), "")
            is_own = len(cells) > first + 1 or not self._values[1:] or left != column or is_pair
            texts += [words_in(text)] if text != "" and left >= first and is_own else []
        return " ".join([*texts, *table.texts[column]])

    def _role(self, name: str, record: Record, point: str) -> Role:
        table, column = self._table, self._table.columns[name]
        if told := self._told.get(column):
            return told  # type: ignore[return-value]
        others = {table.columns[each] for each in self._values} - {column}
        above = (
            words_in(v) for _, row in table.above for c, v in enumerate(row) if c not in others
        )
        context = " ".join([self._reader.file.short_name, *above])
        stated = table.units.stated(column, record.cells) or table.units.beside(
            column, record.cells
        )
        return roles.by_words(
            f"{point} {self._description(name)}", table.sheet.name, context, stated
        )

    def _records(self) -> list[Record]:
        """Returns the rows of load, without the surplus rows at the table's end.

        Those are rows with words in place of a time, such as sums, and times that have no values
        yet.
        """
        table, records = self._table, list(self._table)

        def is_in_words(record: Record) -> bool:
            return bool(_WORDS.match(words_in(record.raw("day") or record.raw("time"))))

        def is_unfilled(record: Record) -> bool:
            return all(record.raw(name) in ("", "-") for name in self._values)

        for what, is_surplus in ((AS_REMARK, is_in_words), (_AS_EMPTY, is_unfilled)):
            end = len(records)
            while end and is_surplus(records[end - 1]):
                end -= 1
            self._reader.tally.rows_read -= len(records) - end
            self._reader.leave_out(table.sheet, [r.number_in_file for r in records[end:]], what)
            del records[end:]
        if not records or not self._values:
            guesses.refuse_missing_line_breaks(table.sheet)
            raise UnreadableFile(
                "{file} has times, but no load. {option} says which column holds it.",
                file=self._reader.file.name,
                option=Option("column", "…=Bezug"),
            )
        return records

    def blocks(self) -> Iterator[Block]:
        table, reader = self._table, self._reader
        self._show()
        if reader.is_gas:
            self._leave_out_cubic_metres()
        by_point: dict[str, list[Record]] = {}
        for record in self._records():
            point = " ".join(words_in(record.raw(name)) for name in self._points)
            by_point.setdefault(point, []).append(record)
        if len(by_point) * len(self._values) > MAX_SERIES:
            raise UnreadableFile(
                "{file} has more than {most} series.", file=reader.file.name, most=MAX_SERIES
            )
        for point, listed_records in by_point.items():
            records = without_totals(listed_records, self._values, self._times)
            channels = {name: self._channel(name, records[0], point) for name in self._values}
            for name in list(guesses.lookalikes(channels, records)):
                del channels[name]
                if table.columns[name] not in self._unread:
                    self._unread.append(table.columns[name])
            if len(by_point) == 1 and not table.sheet.origin:
                check_closing_sums(records, list(channels))
            # A meter is read at an instant, and an interval lies between two readings. So each time
            # marks a start, and the last one begins no interval.
            are_readings = all(c.role == "reading" and c.is_told for c in channels.values())
            axis = self._axis._replace(marks="start") if are_readings else self._axis
            placed = intervals(table, axis, records, list(channels))
            is_hourly = step_of(list(placed)) == HOUR
            for name, channel in channels.items():
                self._read(name, channel, list(placed.values()), are_readings, is_hourly)
            reader.raise_problems()
            starts = list(placed)[: -1 if are_readings else None]
            yield Block(self._where or reader.file.name, starts, list(channels.values()))
        unread = [table.keys[column] for column in self._unread]
        finding.note_unread(reader, table.sheet.place(table.start), unread)
        self._note_warnings()

    def _leave_out_cubic_metres(self) -> None:
        table = self._table
        volumes = [name for name in self._values if table.is_in_cubic_metres(table.columns[name])]
        if volumes and volumes == self._values:
            self._reader.refuse_cubic_metres()
        self._values = [name for name in self._values if name not in volumes]
        self._unread += (table.columns[name] for name in volumes)

    def _note_warnings(self) -> None:
        """Notes what the file itself says against its values.

        It may name a transformer's factor, which is not applied, or mark values as missing or
        faulty.
        """
        table, reader = self._table, self._reader
        lines = [(number, " ".join(map(words_in, cells))) for number, cells in table.above]
        number, cells = table.rows[0]
        lines += ((number, f"{table.headings[c]} {cell_in(cells, c)}") for c in self._unread)
        for number, line in lines:
            if (ratio := _RATIO.search(line)) and not re.fullmatch("1([.,]0+)?", ratio[1]):
                reader.note(
                    "{place} names the factor {ratio}. It is not applied: check the peak.",
                    place=table.sheet.place(number),
                    ratio=ratio[1],
                )
        for column in self._unread:
            cells_there = ((n, words_in(cell_in(row, column))) for n, row in table.rows)
            if faulty := [number for number, text in cells_there if _FAULTY.search(text)]:
                reader.note(
                    "Marked as missing or faulty, and counted as they are: {places}.",
                    places=some_rows(table.sheet, faulty),
                )

    def _show(self) -> None:
        table, sample = self._table, self._table.show()
        for name, column in table.columns.items():
            role = self._axis.marks or name if name == "time" else name.partition(" ")[0]
            if name in self._values:
                role = self._role(name, Record(table, *table.rows[0]), "")
            if column < len(sample.meanings):
                known = "withdrawal" if role == "unnamed" else role
                sample.meanings[column] = (
                    MEANINGS.label(known) if known in MEANINGS.spellings else ""
                )

    def _channel(self, name: str, record: Record, point: str) -> Channel:
        table, column = self._table, self._table.columns[name]
        said = (
            *table.units.beside(column, record.cells),
            *table.units.stated(column, record.cells),
        )
        stated = [unit for unit in said if units.is_of(unit, units.LOAD)]
        unit = (stated[-1] if stated else None) or units.alone(self._reader.options.unit or "")
        return Channel(
            self._where,
            table.keys[column],
            " ".join(filter(None, (point, self._description(name) or table.keys[column]))),
            table.sheet.place(table.start, column),
            self._role(name, record, point),
            column in self._told,
            id(table),
            (unit.dimension, units.factor_for(unit, units.LOAD) or _ONE) if unit else ("", _ONE),
            has_neighbours=bool(self._values[1:] or not table.sheet.name),
        )

    def _read(
        self,
        name: str,
        channel: Channel,
        records: list[Record],
        are_readings: bool,
        is_hourly: bool,
    ) -> None:
        """Reads a column's values into its channel as kilowatts, if its role needs them."""
        is_needed = channel.role not in ("other", "reading") or are_readings
        if not is_needed or (
            channel.role == "feed_in" and self._reader.options.pooling != "netted"
        ):
            return
        loads, written = [], Decimal(0)
        for record in records:
            load, cell = record.amount(name, units.LOAD, required=True) or (0, 0)
            if is_hourly and channel.unit[0] == "kWh":
                # It was converted as a quarter-hour's energy. An hour's kWh are its kW.
                load = EXACT.divide(load, 4)
            loads.append(load or Decimal(0))
            written = EXACT.add(written, cell)
        if are_readings:
            loads = [EXACT.subtract(later, earlier) for earlier, later in pairwise(loads)]
            channel.role = "withdrawal"
            for record in (r for r, load in zip(records[1:], loads, strict=True) if load < 0):
                record.complain(name, "the reading falls")
        channel.packed, channel.written = " ".join(map(str, loads)), written


def span_of(starts: Sequence[datetime]) -> tuple[datetime, datetime]:
    return starts[0], starts[-1] + step_of(starts)


def step_of(starts: Sequence[datetime]) -> timedelta:
    return HOUR if starts[1:] and starts[1] - starts[0] == HOUR else QUARTER
