"""A file's tables of load, each as its quarter-hours and its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from regledger.errors import UnreadableFile, quoted
from regledger.figures import EXACT
from regledger.files import finding, headings, units
from regledger.files.headings import Headings, Layout, words_in
from regledger.files.load import days, mscons, roles
from regledger.files.load.axis import Axis, find_axis, find_grid
from regledger.files.load.intervals import intervals
from regledger.files.load.roles import Channel, Role
from regledger.files.load.stamps import QUARTER
from regledger.files.reader import Reader
from regledger.files.sheets import Sheet, cell_in
from regledger.files.table import AS_REMARK, Record, Table
from regledger.files.values import is_number
from regledger.runtime.courtesy import give_way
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
_POINT = re.compile(
    r"(?i)z(ä|ae)hlpunkt|lokation|\bm[ae]lo|obis|richtung|kanal|messstelle|messpunkt|"
    r"z(ä|ae)hler(nr|nummer)?\b|metering|meter\b|location|direction|channel|station|standort"
)
_WORDS = re.compile(r"\D+$|[^\W\d]{4}(?!\w*,? [0-9]{1,2}[.,])")
_AS_EMPTY = Text("a time without load", "Zeit ohne Lastwert")


@dataclass
class Block:
    name: str
    starts: list[datetime]
    channels: list[Channel]


def blocks_in(reader: Reader, prefix: str = "") -> Iterator[Block]:
    """`prefix` tells the file from others."""
    is_message = mscons.is_mscons(reader.file.content)
    sheets = mscons.sheets_in(reader) if is_message else reader.sheets()
    reader.findings.meanings = [words[0] for words in MEANINGS.spellings.values()]
    found = False
    for sheet in sheets:
        sheet, surplus = (None if is_message else days.by_quarter_hour(reader, sheet)) or (sheet, 0)
        if table := _LoadTable.of(reader, sheet, prefix):
            found = True
            yield from table.blocks()
            reader.tally.rows_read -= surplus
    if not found:
        refusal = say(
            "{file} has no column of times beside a column of load.",
            "{file} hat keine Spalte mit Zeiten neben einer Spalte mit Lastwerten.",
            file=reader.file.name,
        )
        lines = finding.what_is_there(reader, sheets, MEANINGS)
        raise UnreadableFile(listed([refusal, *lines], "\n"))
    reader.note_unread_sheets()


def _told(reader: Reader, sheet: Sheet, first: int, height: int) -> dict[int, str]:
    """The roles that the user gives."""
    probe = Table(reader, sheet, Headings(first, height, [None] * _width(sheet, first)))
    meant = {column: about.meant for column, about in enumerate(probe.about) if about.meant}
    named = {c: _LEFT_OUT if m.is_left_out else MEANINGS.name_meant(m) for c, m in meant.items()}
    return {column: name for column, name in named.items() if name}


def _width(sheet: Sheet, first: int) -> int:
    return min(max(len(cells) for _, cells in sheet.rows[first : first + 100]), 4 * MAX_SERIES)


class _LoadTable:
    @classmethod
    def of(cls, reader: Reader, sheet: Sheet, prefix: str) -> "_LoadTable | None":
        grid = find_grid(sheet, set())
        if not grid and reader.options.column:
            told = _told(reader, sheet, *headings.likeliest(sheet))
            grid = find_grid(sheet, {c for c, role in told.items() if role in ("time", "day")})
        if not grid:
            return None
        told = _told(reader, sheet, grid.first, grid.height)
        bare = Table(reader, sheet, Headings(*grid[:2], [None] * _width(sheet, grid.first)))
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
        for column, heading in enumerate(bare.headings):
            if column in names or told.get(column) == _LEFT_OUT:
                continue
            cells = [cell for _, row in bare.rows[:200] if (cell := cell_in(row, column)) != ""]
            is_numeric = 2 * sum(map(is_number, cells)) > len(cells) or "#ERROR" in cells
            stated = bare.units.stated(column, bare.rows[0][1])
            is_text = not is_numeric or len(words_in(cells[0])) > 7
            if told.get(column) == "point" or (
                column not in told and not stated and cells and is_text and _POINT.search(heading)
            ):
                names[column] = f"point {column}"
            elif column in times and column not in told:
                continue
            elif told.get(column) in ("withdrawal", "feed_in", "reading") or (
                column not in told
                and column not in bare.units.unit_columns
                and (stated or (is_numeric and not roles.is_about(heading)))
            ):
                names[column] = f"load {column}"
            elif cells and column not in bare.units.unit_columns:
                unread.append(column)
        layout = Layout(MEANINGS.spellings, [n for n in ("day", "time") if n in names.values()])
        named = found._replace(names=[names.get(c) for c in range(len(bare.headings))])
        self._table = table = Table(bare.reader, bare.sheet, named, layout)
        self._values = [name for name in table.columns if name.startswith("load")]
        self._points = [name for name in table.columns if name.startswith("point")]
        self._unread = unread

    def _description(self, name: str) -> str:
        """A column's heading, with what the rows above say of it alone."""
        table, column = self._table, self._table.columns[name]
        first = min(table.columns[each] for each in self._values)
        texts = []
        for number, cells in table.above[-8:]:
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
        lone = (words_in(cells[0]) for _, cells in table.above if len(cells) == 1)
        context = " ".join([self._reader.file.short_name, *lone])
        stated = table.units.stated(column, record.cells)
        return roles.by_words(
            f"{point} {self._description(name)}", table.sheet.name, context, stated
        )

    def _records(self) -> list[Record]:
        """Without what follows the load: sums in words, and times that have no values yet."""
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
            raise UnreadableFile(
                say(
                    "{file} has times, but no load. {option} says which column holds it.",
                    "{file} enthält Zeiten, aber keine Lastwerte. Mit {option} nennen Sie deren "
                    "Spalte.",
                    file=self._reader.file.name,
                    option=Option("column", "…=Bezug"),
                )
            )
        return records

    def blocks(self) -> Iterator[Block]:
        table, reader = self._table, self._reader
        self._show()
        by_point: dict[str, list[Record]] = {}
        for record in self._records():
            point = " ".join(words_in(record.raw(name)) for name in self._points)
            by_point.setdefault(point, []).append(record)
        if len(by_point) * len(self._values) > MAX_SERIES:
            raise UnreadableFile(
                say(
                    "{file} has more than {most} series.",
                    "{file} enthält mehr als {most} Zeitreihen.",
                    file=reader.file.name,
                    most=MAX_SERIES,
                )
            )
        for point, records in by_point.items():
            channels = {name: self._channel(name, records[0], point) for name in self._values}
            self._drop_unitless(channels, records)
            # A reading is taken at an instant, and two of them enclose an interval.
            is_read_off = all(c.role == "reading" and c.is_told for c in channels.values())
            axis = self._axis._replace(marks="start") if is_read_off else self._axis
            placed = intervals(table, axis, records, list(channels))
            for name, channel in channels.items():
                self._read(name, channel, list(placed.values()), is_read_off)
            reader.raise_problems()
            starts = list(placed)[: -1 if is_read_off else None]
            yield Block(self._where or reader.file.name, starts, list(channels.values()))
        if self._unread:
            unread = listed(quoted(table.keys[column]) for column in self._unread[:20])
            place = table.sheet.place(table.start)
            reader.note(say("{a}: not read: {b}.", "{a}: nicht gelesen: {b}.", a=place, b=unread))

    def _show(self) -> None:
        table, sample = self._table, self._table.show()
        for name, column in table.columns.items():
            role = self._axis.marks or name if name == "time" else name.partition(" ")[0]
            if name in self._values:
                role = self._role(name, Record(table, *table.rows[0]), "")
            if column < len(sample.meanings):
                known = "withdrawal" if role == "unnamed" else role
                sample.meanings[column] = MEANINGS.label(known) * (known in MEANINGS.spellings)

    def _channel(self, name: str, record: Record, point: str) -> Channel:
        table, column = self._table, self._table.columns[name]
        stated = [u for u in table.units.stated(column, record.cells) if units.is_of(u, units.LOAD)]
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
        )

    def _drop_unitless(self, channels: dict[str, Channel], records: Sequence[Record]) -> None:
        """Among several columns, one without a unit that counts up or stands still is no load."""
        table = self._table
        for name in [name for name, each in channels.items() if not each.is_told][::-1]:
            column = table.columns[name]
            texts = [words_in(record.raw(name)) for record in records[:200]]
            is_count = all(
                a.isdecimal() and b.isdecimal() and len(b) < 9 and int(b) == int(a) + 1
                for a, b in pairwise(texts[:50])
            )
            is_stated = table.units.stated(column, records[0].cells)
            has_unit = (
                table.units.has_load_unit(column, records[0].cells) or self._reader.options.unit
            )
            is_week = table.headings[column] == "KW" and len({*texts}) <= 2
            is_idle = is_count or (len({*texts}) == 1 and (not has_unit or len(texts[0]) > 9))
            if len(channels) > 1 and (is_week or (is_idle and not is_stated)):
                del channels[name]
                self._unread += [column] * (column not in self._unread)

    def _read(self, name: str, channel: Channel, records: list[Record], is_read_off: bool) -> None:
        is_needed = channel.role not in ("other", "reading") or is_read_off
        if not is_needed or (
            channel.role == "feed_in" and self._reader.options.pooling != "netted"
        ):
            return
        loads, written = [], Decimal(0)
        for record in records:
            give_way()
            load, cell = record.amount(name, units.LOAD, required=True) or (0, 0)
            loads.append(load or Decimal(0))
            written = EXACT.add(written, cell)
        if is_read_off:
            loads = [EXACT.subtract(later, earlier) for earlier, later in pairwise(loads)]
            channel.role = "withdrawal"
            for record in (r for r, load in zip(records[1:], loads, strict=True) if load < 0):
                record.complain(name, say("the reading falls", "der Zählerstand sinkt"))
        channel.packed, channel.written = " ".join(map(str, loads)), written


def span_of(starts: Sequence[datetime]) -> tuple[datetime, datetime]:
    return starts[0], starts[-1] + QUARTER
