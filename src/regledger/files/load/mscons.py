"""Reads MSCONS, the EDIFACT message in which meter operators send load, as tables of series."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from regledger.errors import InvalidQuestion, LimitExceeded, UnreadableFile, quoted
from regledger.files.load import edifact
from regledger.files.load.edifact import Message, Product, Quantity
from regledger.files.load.stamps import QUARTER
from regledger.files.reader import Reader
from regledger.files.sheets import Raw, Sheet
from regledger.files.source import File, Place
from regledger.words import Option, Sentence, listed, say

MAX_VALUES = 2_000_000
_UNITS = {"KWH": "kWh", "KWT": "kW", "MWH": "MWh", "MAW": "MW", "K3": "kvarh", "K5": "kvar"}
# The unit that the fourth group of an OBIS code implies, such as the 29 in 1-1:1.29.0.
_OBIS_UNITS = {"29": "kWh", "9": "kWh", "10": "kWh", "8": "kWh", "5": "kW"}
# A gas series has a code such as 7-20:99.33.17. The 7 is gas, and 10 or 20 say provisional or
# final. Of the hourly series, only 99.33 and 99.36 are energy.
_GAS = re.compile(r"7-([0-9]+):([0-9]+\.[0-9]+)\.")
_GAS_ENERGY = ("99.33", "99.36")
_TRUE, _UNUSABLE, _FORECAST, _MISSING = "220", "20", "187", "Z30"
_NUMBER = re.compile("-?[0-9]{1,20}([.,][0-9]{1,20})?")


class _Value(NamedTuple):
    quantity: Quantity
    version: str
    message: Message


# A series' values by their start and end.
_Series = dict[tuple[str, ...], _Value]
# Each series by its name and unit.
_Found = dict[tuple[str, str], _Series]


def sheets_in(reader: Reader, files: Sequence[File]) -> list[Sheet]:
    """Returns a sheet for each period, with a column for each series that covers it."""
    messages = _standing(reader, list(_messages(reader, files)))
    found: _Found = {}
    counts = Counter[str]()
    siblings: dict[tuple[str, str], list[Product]] = {}
    for product in (product for message in messages for product in message.products):
        siblings.setdefault((product.location, product.code), []).append(product)
    for message in messages:
        for product in message.products:
            same_series = siblings[product.location, product.code]
            _require_whole_period(reader, message, product, same_series)
            _add(found, message, product, counts)
    if counts[_FORECAST]:
        reader.note("{count:,} forecast values are left out.", count=counts[_FORECAST])
    if counts["replaced"]:
        reader.note(
            "{count:,} values are sent more than once. Each counts once, in its latest version.",
            count=counts["replaced"],
        )
    alike: dict[object, _Found] = {}
    for (name, unit), series in _without_other_gas_series(reader, found).items():
        _note_statuses(reader, name, unit, series, bool(files[1:]))
        # Reading the times takes longest, so series with the same times share a table.
        alike.setdefault(frozenset(series) if unit else name, {})[name, unit] = series
    reader.raise_problems()
    return [_sheet(reader, columns, bool(files[1:])) for columns in alike.values()]


def _messages(reader: Reader, files: Sequence[File]) -> Iterator[Message]:
    count = 0
    for message in (each for file in files for each in edifact.messages_in(file)):
        count += sum(len(product.quantities) for product in message.products)
        if count > MAX_VALUES:
            raise LimitExceeded("The messages hold more than {most:,} values.", most=MAX_VALUES)
        if message.is_test:
            doubt = say(
                "{file} is marked as a test, so its values may be invented.", file=message.file.name
            )
            _ask(reader, doubt)
        if message.has_wrong_count:
            reader.note(
                "{file} states another number of segments (UNT) than it has.",
                file=message.file.name,
            )
        yield message


def _ask(reader: Reader, doubt: Sentence) -> None:
    if not reader.options.read_anyway:
        advice = say(
            "Leave the file out, or give {option} to read it all the same.",
            option=Option("read_anyway"),
        )
        raise InvalidQuestion(listed([doubt, advice], " "))
    reader.note(doubt)


def _standing(reader: Reader, messages: list[Message]) -> list[Message]:
    """Leaves out each cancellation, and the message that it withdraws."""
    cancellations: dict[str, list[Message]] = {}
    for each in (message for message in messages if message.is_cancellation):
        cancellations.setdefault(each.refers_to, []).append(each)
    kept, withdrawn = [], set()
    for message in (each for each in messages if not each.is_cancellation):
        if any(map(message.is_withdrawn_by, cancellations.get(message.number, ()))):
            withdrawn.add(message.number)
        else:
            kept.append(message)
    if cancellations and not kept:
        raise UnreadableFile(
            "The sender has cancelled the message {numbers}, and no values are left. If you have "
            "recorded it before, retract that entry.",
            numbers=_some_numbers(cancellations),
        )
    if withdrawn:
        reader.note(
            "The sender has cancelled {numbers}, which does not count.",
            numbers=_some_numbers(withdrawn),
        )
    if elsewhere := set(cancellations) - withdrawn:
        reader.note(
            "A cancellation names {numbers}, but these files hold no such message of its sender.",
            numbers=_some_numbers(elsewhere),
        )
    return kept


def _some_numbers(numbers: Iterable[str]) -> Sentence:
    return listed(map(quoted, sorted(numbers)[:20]))


def _fill(products: Iterable[Product], start: datetime, end: datetime) -> bool:
    """Says whether the products' values reach from start to end. Gaps between are found later."""
    outermost = (each.quantities[index] for each in products for index in (0, -1))
    given = [datetime.fromisoformat(at) for quantity in outermost for at in quantity.edges]
    # A meter's clock may be off by some minutes.
    return min(given) - start < QUARTER and end - max(given) < QUARTER


def _require_whole_period(
    reader: Reader, message: Message, product: Product, same_series: Sequence[Product]
) -> None:
    """Asks about a message that lacks values for its period, unless a later one brings them."""
    with suppress(ValueError, TypeError):
        start, end = map(datetime.fromisoformat, product.period)
        not_older = (each for each in same_series if each.version >= product.version)
        if _fill([product], start, end) or _fill(not_older, start, end):
            return
        doubt = say(
            "{file} is incomplete: {name} lacks values for its stated period, {start} to {end}.",
            file=message.file.name,
            name=quoted(product.location),
            start=product.period[0],
            end=product.period[1],
        )
        _ask(reader, doubt)


def _add(found: _Found, message: Message, product: Product, counts: Counter[str]) -> None:
    name, implied = f"{product.location} {product.code}".strip(), _implied_unit(product.code)
    for quantity in product.quantities:
        if quantity.status == _FORECAST:
            counts[_FORECAST] += 1
            continue
        series = found.setdefault((name, _UNITS.get(quantity.unit, quantity.unit) or implied), {})
        value, key = _Value(quantity, product.version, message), tuple(quantity.edges)
        earlier = series.setdefault(key, value)
        if earlier is value:
            continue
        if earlier.message is message:
            # Within one message this is no new version. It may be the hour that autumn repeats.
            series[*key, str(quantity.segment)] = value
            continue
        counts["replaced"] += 1
        if earlier.version == value.version and earlier.quantity.amount != quantity.amount:
            raise UnreadableFile(
                "{first} and {second} give different values for {start}, and neither is the later "
                "version.",
                first=_place(earlier, True),
                second=_place(value, True),
                start=quoted(key[0]),
            )
        series[key] = max(earlier, value, key=lambda each: each.version)


def _note_statuses(reader: Reader, name: str, unit: str, series: _Series, by_file: bool) -> None:
    others = [each for each in series.values() if each.quantity.status != _TRUE]
    for value in others if not unit.startswith("kvar") else ():
        if value.quantity.status == _MISSING:
            reader.complain(_place(value, by_file), "the sender marks this value as missing (Z30)")
    if others:
        reader.note(
            "{name}: {count:,} values are substitutes or estimates, and count as they are.",
            name=quoted(name),
            count=len(others),
        )


def _cell(quantity: Quantity) -> Raw:
    if quantity.status == _UNUSABLE:
        return ""
    amount = quantity.amount
    return Decimal(amount.replace(",", ".")) if _NUMBER.fullmatch(amount) else amount


def _in_order(series: _Series) -> list[tuple[str, ...]]:
    """Returns a series' intervals in the order of time, since messages may come in any order.

    A single message keeps its own order, in which a meter's clock may have been set back.
    """
    if len({id(each.message) for each in series.values()}) == 1:
        return list(series)
    with suppress(ValueError):
        starts = {key: datetime.fromisoformat(key[0]) for key in series}
        if all(start.tzinfo for start in starts.values()):
            return sorted(starts, key=starts.__getitem__)
    # Without a zone, only their order within a day tells apart the two hours that autumn repeats.
    return sorted(series, key=lambda key: key[0][:10])


def _sheet(reader: Reader, columns: _Found, by_file: bool) -> Sheet:
    listed_series = list(columns.values())
    keys = _in_order(listed_series[0])
    rows = [[*key[:2], *(_cell(each[key].quantity) for each in listed_series)] for key in keys]
    if moved := _straightened(rows):
        reader.note(
            "{name}: {count:,} times are off, as when a meter's clock is set. The values "
            "fill the period exactly, so they count in their order.",
            name=quoted(next(iter(columns))[0]),
            count=moved,
        )

    def origin(row: int, column: int | None) -> Sentence:
        series = listed_series[min(max((column or 0) - 2, 0), len(listed_series) - 1)]
        return _place(series[keys[max(row - 2, 0)]], by_file)

    # The control totals count each value as a row.
    reader.tally.rows_read += len(rows) * (len(columns) - 1)
    titles = (f"{name} [{unit}]" if unit else name or "QTY" for name, unit in columns)
    heading: list[Raw] = ["von", "bis", *titles]
    return Sheet(rows=list(enumerate([heading, *rows], 1)), origin=origin)


def _place(value: _Value, by_file: bool) -> Sentence:
    place = Place(f"segment {value.quantity.segment}")
    return (
        say("{file}, {place}", file=value.message.file.short_name, place=place)
        if by_file
        else place
    )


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


def _implied_unit(product: str) -> str:
    if gas := _GAS.match(product):
        return "kWh" if gas[2] in _GAS_ENERGY else ""
    obis = re.search(r":[0-9]+\.([0-9]+)\.", product)
    return _OBIS_UNITS.get(obis[1] if obis else "", "")


def _without_other_gas_series(reader: Reader, found: _Found) -> _Found:
    """Leaves out gas volumes and calorific values, and provisional energy that has become final."""
    kept: _Found = {}
    for (name, unit), series in found.items():
        gas, final = _GAS.search(name), (name.replace(" 7-10:", " 7-20:"), unit)
        if gas and gas[2] not in _GAS_ENERGY and unit not in ("kWh", "MWh", "kW", "MW"):
            reader.note("{name} is no series of energy, and is not read.", name=quoted(name))
        elif final != (name, unit) and final in found:
            reader.note(
                "{name} is provisional, and counts only where there is no final value.",
                name=quoted(name),
            )
            kept[final] = series | found[final]
        else:
            kept.setdefault((name, unit), series)
    if found and not kept:
        reader.refuse_cubic_metres()
    return kept
