"""Reads MSCONS, the EDIFACT message in which meter operators send load, as one table per series."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import Any

from pydifact.parser import Parser
from pydifact.segments import Segment, SegmentFactory

from regledger.errors import LimitExceeded, UnreadableFile, quoted
from regledger.files.load.stamps import QUARTER
from regledger.files.reader import Reader
from regledger.files.sheets import Raw, Sheet
from regledger.files.source import Place, as_text
from regledger.words import Sentence

MAX_BYTES = 16 * 2**20
_UNITS = {"KWH": "kWh", "KWT": "kW", "MWH": "MWh", "MAW": "MW", "K3": "kvarh", "K5": "kvar"}
# The unit that the fourth group of an OBIS code implies, such as the 29 in 1-1:1.29.0.
_OBIS_UNITS = {"29": "kWh", "9": "kWh", "10": "kWh", "8": "kWh", "5": "kW"}
# A gas series has a code such as 7-20:99.33.17. The 7 is gas, and 10 or 20 say provisional or
# final. Of the hourly series, only 99.33 and 99.36 are energy.
_GAS = re.compile(r"7-([0-9]+):([0-9]+\.[0-9]+)\.")
_GAS_ENERGY = ("99.33", "99.36")
_TRUE, _UNUSABLE = "220", "20"
_EDGES = {"163": 0, "164": 1}


class _Unchecked(SegmentFactory):
    """Builds segments without the library's validation.

    That needs EDIFACT directories which the library lacks, so it would only warn that they are
    missing.
    """

    @staticmethod
    def create_segment(name: str, *elements: Any, **_: Any) -> Segment:
        return Segment(name, *elements)


@dataclass
class _Series:
    rows: list[tuple[int, list[Raw]]] = field(default_factory=list)
    not_metered: int = 0


def is_mscons(content: bytes) -> bool:
    return re.match(rb"(?:\xef\xbb\xbf)?\s*(?:UNA.{6}\s*)?UNB.UNO", content) is not None


def _segments(reader: Reader) -> Iterator[tuple[int, str, list[list[str]]]]:
    file = reader.file
    if len(file.content) > MAX_BYTES:
        raise LimitExceeded(
            "{file} is larger than {most} MB. Give each metering point its own file.",
            file=file.name,
            most=MAX_BYTES // 2**20,
        )
    segments = Parser(_Unchecked()).parse(as_text(file.content, file.name).strip() + "\n")
    number, tag = 0, ""
    while True:
        try:
            segment = next(segments, None)
        except Exception:
            # The parser has several kinds of error for broken input.
            segment, tag = None, ""
        if segment is None:
            break
        number, tag = number + 1, segment.tag
        parts = [[each] if isinstance(each, str) else each for each in segment.elements]
        yield number, tag, [[*(part or ()), "", "", ""] for part in (*parts, [], [])]
    if tag != "UNZ":
        raise UnreadableFile(
            "{file} is damaged or cut off after segment {number:,}.", file=file.name, number=number
        )


def _moment(text: str) -> str:
    match = re.fullmatch(
        r"([0-9]{4})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})(?:00)?([-+].+)?", text
    )
    return "{}-{}-{}T{}:{}{}".format(*match.groups("")) if match else text


def _straightened(rows: list[list[Raw]]) -> int:
    """Moves times that are slightly off onto the quarter-hours, and returns how many it moved.

    It does so only if the intervals follow each other without a gap, fill their period exactly, and
    at most one in twenty is off.
    """
    try:
        edges = [[datetime.fromisoformat(str(cell)) for cell in row[:2]] for row in rows]
        due = [edges[0][0] + number * QUARTER for number in range(len(rows) + 1)]
    except (ValueError, OverflowError):
        return 0
    is_unbroken = all(one[1] == other[0] for one, other in pairwise(edges))
    moved = sum(start != at for (start, _), at in zip(edges, due, strict=False))
    if not (is_unbroken and edges[-1][1] == due[-1] and 0 < moved * 20 <= len(rows)):
        return 0
    for row, both in zip(rows, pairwise(due), strict=True):
        row[:2] = (at.isoformat() for at in both)
    return moved


def _place(row: int, _: int | None) -> Sentence:
    return Place(f"segment {row}")


def _implied_unit(product: str) -> str:
    if gas := _GAS.match(product):
        return "kWh" if gas[2] in _GAS_ENERGY else ""
    obis = re.search(r":[0-9]+\.([0-9]+)\.", product)
    return _OBIS_UNITS.get(obis[1] if obis else "", "")


def _without_other_gas_series(
    reader: Reader, found: dict[tuple[str, str], _Series]
) -> dict[tuple[str, str], _Series]:
    """Leaves out gas volumes and calorific values, and provisional energy beside the final one."""
    kept = {}
    for (name, unit), series in found.items():
        gas = _GAS.search(name)
        final = found.get((name.replace(" 7-10:", " 7-20:"), unit), series)
        if gas and gas[2] not in _GAS_ENERGY and unit not in ("kWh", "MWh", "kW", "MW"):
            reader.note("{name} is no series of energy, and is not read.", name=quoted(name))
        elif final is not series and len(final.rows) >= len(series.rows):
            reader.note("{name} is provisional, and gives way to the final one.", name=quoted(name))
        else:
            kept[name, unit] = series
    if found and not kept:
        reader.refuse_cubic_metres()
    return kept


def sheets_in(reader: Reader) -> list[Sheet]:
    found: dict[tuple[str, str], _Series] = {}
    location = product = ""
    row: list[Raw] = []
    for number, tag, parts in _segments(reader):
        if tag == "UNH" and parts[1][0] != "MSCONS":
            raise UnreadableFile(
                "{file} is a message of the kind {kind}, and load comes as MSCONS.",
                file=reader.file.name,
                kind=quoted(parts[1][0]),
            )
        if tag in ("LOC", "PIA", "LIN", "UNT"):
            location = parts[1][0] if tag == "LOC" else location
            product, row = parts[1][0] if tag == "PIA" else "", []
        elif tag == "QTY":
            status, amount, unit, *_ = parts[0]
            unit = _UNITS.get(unit, unit) or _implied_unit(product)
            series = found.setdefault((f"{location} {product}".strip(), unit), _Series())
            series.not_metered += status != _TRUE
            is_number = re.fullmatch("-?[0-9]{1,20}([.,][0-9]{1,20})?", amount)
            value = Decimal(amount.replace(",", ".")) if is_number else amount
            series.rows.append((number, row := ["", "", "" if status == _UNUSABLE else value]))
        elif tag == "DTM" and row and parts[0][0] in _EDGES:
            row[_EDGES[parts[0][0]]] = _moment(parts[0][1])
    sheets = []
    for (name, unit), series in _without_other_gas_series(reader, found).items():
        if series.not_metered:
            reader.note(
                "{name}: {count:,} values are substitutes or estimates, and count as they are.",
                name=quoted(name),
                count=series.not_metered,
            )
        if moved := _straightened([cells for _, cells in series.rows]):
            reader.note(
                "{name}: {count:,} times are off, as when a meter's clock is set. The values "
                "fill the period exactly, so they count in their order.",
                name=quoted(name),
                count=moved,
            )
        heading: list[Raw] = ["von", "bis", f"{name} [{unit}]" if unit else name or "QTY"]
        first = series.rows[0][0] - 1
        sheets.append(Sheet(rows=[(first, heading), *series.rows], origin=_place))
    return sheets
