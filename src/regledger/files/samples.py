"""Reads the tables of networks for the comparisons by structure class and by reference network."""

import os
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from regledger.errors import UnreadableFile, quoted
from regledger.files.finding import note_unknown_columns, tables_in
from regledger.files.headings import Layout
from regledger.files.mapping import Mapping
from regledger.files.options import ImportOptions, Mark
from regledger.files.reader import Reader
from regledger.files.record import Record
from regledger.files.source import File
from regledger.law.tariffs import LEVELS
from regledger.words import Sentence, folded, listed

_NETWORK = ("Netz", "Netzbetreiber", "Network", "Operator", "Name")
_STRUCTURE = {
    "id": _NETWORK,
    "level": ("Ebene", "Netzebene"),
    "size": ("Größe", "Länge oder Leistung", "Stromkreislänge"),
    "size_in_east": ("Davon Ost", "Davon im Osten", "In the East"),
    "area": ("Fläche", "Versorgte Fläche"),
    "energy": ("Entnahme", "Jahresarbeit", "Withdrawals"),
    "costs": ("Eigene Kosten", "Kosten", "Own costs"),
    "revenue": ("Erlöse",),
    "cascaded": ("Gewälzte Kosten", "Cascaded costs"),
}
_REFERENCE = {
    "id": _NETWORK,
    "costs": ("Kosten", "Kosten der Anlagen", "Tatsächliche Kosten"),
    "reference": ("Kosten des Referenznetzes", "Referenzkosten", "Reference costs"),
}
_MEASURES = {"energy": "kWh", "costs": "€", "revenue": "€", "cascaded": "€", "reference": "€"}
_MAY_BE_ZERO = ("size_in_east", "cascaded")


class LevelFigures(NamedTuple):
    id: str
    level: str
    # In km of circuit, or for a transformation in kVA installed.
    size: Decimal
    size_in_east: Decimal
    area: Decimal
    # What its customers and the level below take, and what they pay.
    energy: Decimal
    costs: Decimal
    revenue: Decimal
    # What it pays to the level above.
    cascaded: Decimal


def _records(reader: Reader, spellings: dict[str, tuple[str, ...]]) -> Iterator[Record]:
    """Yields the table's rows, and then refuses the file if any of them had a problem."""
    for table in tables_in(reader, reader.sheets(), Layout(spellings, tuple(spellings))):
        note_unknown_columns(table)
        yield from table
    if reader.problems:
        problems = listed((problem.sentence for problem in reader.problems), "\n  ")
        raise UnreadableFile(listed([reader.file.name, problems], ":\n  "))
    if reader.tally.rows_read < 2:
        raise UnreadableFile("A comparison needs at least {least} operators.", least=2)


def _number(record: Record, name: str) -> Decimal:
    measure = _MEASURES.get(name)
    value = record.number(name, measure, True) if measure else record.bare_number(name, True)
    if value is not None and (value < 0 or not (value or name in _MAY_BE_ZERO)):
        record.complain(name, "must be above 0")
    return value or Decimal(0)


def _level(text: str) -> str | None:
    return next((name for name in LEVELS if folded(name) == folded(text)), None)


def levels_in(
    file: str | os.PathLike[str], decimal: Mark | None
) -> tuple[list[LevelFigures], list[Sentence]]:
    reader = Reader(File.at(file), Mapping(ImportOptions(decimal=decimal)))
    found: dict[tuple[str, str], LevelFigures] = {}
    for record in _records(reader, _STRUCTURE):
        key = (
            record.text("id", True) or "",
            record.choice("level", "level", _level, LEVELS, True) or "",
        )
        if key in found:
            record.complain("id", "{name} appears twice", name=quoted(" ".join(key)))
        found[key] = LevelFigures(*key, *(_number(record, n) for n in LevelFigures._fields[2:]))
        if found[key].size_in_east > found[key].size:
            record.complain("size_in_east", "is more than the whole")
    return list(found.values()), reader.notes


def reference_costs_in(
    file: str | os.PathLike[str], decimal: Mark | None
) -> tuple[dict[str, tuple[Decimal, Decimal]], list[Sentence]]:
    reader = Reader(File.at(file), Mapping(ImportOptions(decimal=decimal)))
    found: dict[str, tuple[Decimal, Decimal]] = {}
    for record in _records(reader, _REFERENCE):
        if (name := record.text("id", True) or "") in found:
            record.complain("id", "{name} appears twice", name=quoted(name))
        found[name] = _number(record, "costs"), _number(record, "reference")
    return found, reader.notes
