"""Quarter-hour load in German time, where one day a year has 92 intervals and one has 100."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from regledger.clock import BERLIN
from regledger.errors import BadValue, UnreadableFile, quoted
from regledger.figures import EXACT
from regledger.files.options import Edge
from regledger.files.sheets import Raw, Sheet
from regledger.files.table import HEADING_WITHIN_ROWS, Reader, Record, Table
from regledger.files.values import as_words, read_day
from regledger.words import Option, Text, folded, listed, say

QUARTER = timedelta(minutes=15)
# Kilowatts for one of each unit. Energy is that of a quarter-hour.
UNITS = {"kW": 1, "MW": 1000, "kWh": 4, "MWh": 4000}
_TIME_WORDS = (
    dict.fromkeys(("date", "datum", "tag", "day"), "day")
    | dict.fromkeys(
        ("timefrom", "from", "von", "uhrzeitvon", "beginn", "start", "zeitvon"), "start"
    )
    | dict.fromkeys(("timeto", "to", "bis", "uhrzeitbis", "ende", "end", "zeitbis"), "end")
    | dict.fromkeys(
        (
            "time",
            "zeit",
            "uhrzeit",
            "timestamp",
            "zeitstempel",
            "zeitpunkt",
            "datumuhrzeit",
            "datetime",
        ),
        "time",
    )
)
_NOT_LOAD = ("status", "qualitaet", "quality", "einheit", "unit", "bemerkung", "kommentar")
_CLOCK = re.compile(
    r"(?:^|[ T])([0-9]{1,2}):([0-9]{2})(?::00(?:\.0+)?)? ?(Z|[-+][0-9]{2}:?[0-9]{2})?$"
)


@dataclass
class Series:
    """Each column's kilowatts, by the interval's start in UTC."""

    name: str
    loads: dict[datetime, list[Decimal]]


def local(start: datetime) -> Text:
    at = start.astimezone(BERLIN)
    return Text(f"{at:%Y-%m-%d %H:%M %Z}", f"{at:%d.%m.%Y %H:%M} {'MESZ' if at.dst() else 'MEZ'}")


def read_series(reader: Reader, unit: str | None, marks: Edge | None) -> Series:
    table = _table(reader)
    columns = [name for name in table.columns if name.startswith("load")]
    stated = [name for name in columns if _stated_unit(table, name)]
    others = [quoted(table.headings[table.columns[n]]) for n in columns if n not in stated]
    if stated and others and not unit:
        reader.notes.append(
            say(
                "Not read, for want of a unit: {headings}.",
                "Nicht gelesen, weil die Einheit fehlt: {headings}.",
                headings=listed(others[:20]),
            )
        )
        columns = stated
    factors = [_kilowatts(table, name, unit) for name in columns]
    side = next(name for name in ("start", "end", "time", "day") if name in table.columns)
    marks = "start" if side == "start" else "end" if side == "end" else marks
    loads: dict[datetime, list[Decimal]] = {}
    last: datetime | None = None
    for record in table:
        stamp = record.read(side, lambda cell, r=record: _stamp(cell, r), required=True)  # type: ignore[misc]
        values = [record.bare_number(name, required=True) for name in columns]
        if stamp is None or None in values:
            last = last and last + QUARTER
            continue
        marks = marks or _marks_by_first(stamp, reader)
        if (
            side == "end"
            and "day" in table.columns
            and last
            and _starts(stamp + timedelta(1), "end")[0] == last + QUARTER
        ):
            # The day's last interval ends at 00:00, beside the old date.
            stamp += timedelta(1)
        start = _place(record, side, _starts(stamp, marks), last, loads)
        loads[start] = [
            EXACT.multiply(value or 0, f) for value, f in zip(values, factors, strict=True)
        ]
        last = max(start, last or start)
    reader.raise_problems()
    if not loads:
        raise UnreadableFile(
            say(
                "{file} has the headings, but no load.",
                "{file} enthält die Überschriften, aber keine Lastwerte.",
                file=reader.file.name,
            )
        )
    return Series(reader.file.name, loads)


def _table(reader: Reader) -> Table:
    for sheet in reader.sheets():
        if table := _table_in(reader, sheet):
            return table
    raise UnreadableFile(
        say(
            "{file} has no headings such as Zeitstempel, or Datum and von, beside a "
            "column of load.",
            "{file} hat neben einer Spalte mit Lastwerten keine Überschrift wie "
            "„Zeitstempel“ oder „Datum“ und „von“.",
            file=reader.file.name,
        )
    )


def _table_in(reader: Reader, sheet: Sheet) -> Table | None:
    for index, (_, cells) in enumerate(sheet.rows[:HEADING_WITHIN_ROWS]):
        words = [folded(as_words(cell)) for cell in cells]
        names = [
            _TIME_WORDS.get(w) or (f"load{c}" if w and w not in _NOT_LOAD else None)
            for c, w in enumerate(words)
        ]
        is_heading = all(isinstance(cell, str) and not cell[:1].isdigit() for cell in cells)
        if (
            is_heading
            and {*names} & {*_TIME_WORDS.values()}
            and any(n and n.startswith("load") for n in names)
        ):
            return Table(reader, sheet, index, names)
    return None


def _stated_unit(table: Table, name: str) -> str | None:
    heading = table.headings[table.columns[name]]
    return next((u for u in UNITS if re.search(rf"(?i)(?<![a-z]){u}(?![a-z])", heading)), None)


def _kilowatts(table: Table, name: str, given: str | None) -> int:
    heading, stated = table.headings[table.columns[name]], _stated_unit(table, name)
    if stated and given not in (None, stated):
        raise UnreadableFile(
            say(
                "The heading {heading} says {stated}, and {option} says {given}.",
                "Die Überschrift {heading} nennt {stated}, {option} dagegen {given}.",
                heading=quoted(heading),
                stated=stated,
                given=given,
                option=Option("unit"),
            )
        )
    if (unit := stated or given) not in UNITS:
        raise UnreadableFile(
            say(
                "The heading {heading} has no unit. Give it with {option}: {units}.",
                "Die Überschrift {heading} nennt keine Einheit. Geben Sie sie mit {option} "
                "an: {units}.",
                heading=quoted(heading),
                units=", ".join(UNITS),
                option=Option("unit"),
            )
        )
    return UNITS[unit]


def _stamp(cell: Raw, record: Record) -> datetime:
    text = as_words(cell)
    clock = _CLOCK.search(text)
    day = read_day(text[: clock.start() if clock else None] or record.raw("day"))
    hours, minutes = (int(clock[1]), int(clock[2])) if clock else (0, 0)
    if (
        minutes % 15
        or minutes > 45
        or hours * 60 + minutes > 24 * 60
        or not 1990 <= day.year <= 2100
    ):
        raise BadValue(
            say(
                "{text} is not the edge of a quarter-hour",
                "{text} ist nicht Beginn oder Ende einer Viertelstunde",
                text=quoted(text),
            )
        )
    zone = datetime.strptime(clock[3], "%z").tzinfo if clock and clock[3] else None
    return datetime.combine(day, datetime.min.time(), zone) + timedelta(
        hours=hours, minutes=minutes
    )


def _marks_by_first(stamp: datetime, reader: Reader) -> Edge:
    if (stamp.hour, stamp.minute) not in ((0, 0), (0, 15)):
        raise UnreadableFile(
            say(
                "{file} does not begin at midnight. Say whether its times mark an interval's "
                "start or end, with {option}.",
                "{file} beginnt nicht um Mitternacht. Geben Sie mit {option} an, ob die "
                "Zeiten den Beginn oder das Ende der Viertelstunde bezeichnen.",
                file=reader.file.name,
                option=Option("marks"),
            )
        )
    marks: Edge = "end" if stamp.minute else "start"
    reader.notes.append(
        say(
            "{file} begins at {time:%H:%M}, so its times are taken to mark each {edge}.",
            "{file} beginnt um {time:%H:%M} Uhr; die Zeiten gelten daher als {edge} der "
            "Viertelstunde.",
            file=reader.file.name,
            time=stamp,
            edge=Text(marks, "Ende" if stamp.minute else "Beginn"),
        )
    )
    return marks


def _starts(stamp: datetime, marks: Edge) -> list[datetime]:
    """The instants that a time can mean: two in the hour that autumn repeats."""
    back = QUARTER if marks == "end" else timedelta()
    if stamp.tzinfo:
        return [stamp.astimezone(UTC) - back]
    shifted = [(stamp, back), (stamp - back, timedelta())]
    return [
        at.replace(tzinfo=BERLIN, fold=fold).astimezone(UTC) - less
        for at, less in shifted
        for fold in (0, 1)
    ]


def _place(
    record: Record,
    column: str,
    starts: list[datetime],
    last: datetime | None,
    seen: dict[datetime, list[Decimal]],
) -> datetime:
    if last is None or last + QUARTER in starts:
        return starts[0] if last is None else last + QUARTER
    start = starts[0]
    first, end = last + QUARTER, start - QUARTER
    missing = (start - first) // QUARTER
    if start in seen or start < last:
        fault = (
            Text("doubled", "kommt doppelt vor")
            if start in seen
            else Text("out of order", "steht nicht in zeitlicher Reihenfolge")
        )
        record.complain(
            column,
            say(
                "the interval from {start} is {fault}",
                "die Viertelstunde ab {start} {fault}",
                start=local(start),
                fault=fault,
            ),
        )
    elif missing == 4 and all(_is_repeated_hour(edge) for edge in (first, end)):
        record.table.reader.notes.append(
            say(
                "{day} has 96 of its 100 quarter-hours: the repeated hour is missing from "
                "peak and energy.",
                "Der {day} hat nur 96 seiner 100 Viertelstunden: Die doppelte Stunde fehlt in "
                "Höchstlast und Arbeit.",
                day=first.date(),
            )
        )
    else:
        record.complain(
            column,
            say(
                "a gap: {count} quarter-hours are missing from {start}",
                "Lücke ab {start}; fehlende Viertelstunden: {count}",
                count=missing,
                start=local(first),
            ),
        )
    return start


def _is_repeated_hour(instant: datetime) -> bool:
    there = instant.astimezone(BERLIN)
    return there.replace(fold=0).utcoffset() != there.replace(fold=1).utcoffset()
