"""The assets and contributions in the regulator's cost form of period 4."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from regledger.errors import UnreadableFile, quoted
from regledger.figures import EXACT, rounded
from regledger.files.importers.base import Job
from regledger.files.importers.subtotals import Subtotals
from regledger.files.sheets import Sheet
from regledger.files.table import Record, Table
from regledger.files.values import as_words
from regledger.words import folded, say

_ASSETS, _CONTRIBUTIONS = "B2.b.", "B3."
_LEFT_OUT = say(
    "From the form, B2.b and B3 are read. Further assets and construction in "
    "progress (B2.d, B2.e) are not; add them in a plain list.",
    "Aus dem Erhebungsbogen werden B2.b und B3 gelesen, nicht aber weiteres "
    "Anlagevermögen und Anlagen im Bau (B2.d, B2.e); ergänzen Sie diese in einer "
    "einfachen Liste.",
)


def is_among(sheets: list[Sheet]) -> bool:
    return any(sheet.name.startswith(_ASSETS) for sheet in sheets)


def _rows(job: Job, sheet: Sheet, heading: str, columns: dict[int, str]) -> Iterator[Record]:
    """The form's headings span several rows, so its columns are known by their places."""
    found = (
        n
        for n, (_, cells) in enumerate(sheet.rows[:20])
        if heading in map(folded, map(as_words, cells))
    )
    index = next(found, None)
    if index is None:
        raise UnreadableFile(
            say(
                "The sheet {name} does not have the layout of the form of period 4.",
                "Das Blatt {name} hat nicht den Aufbau des Erhebungsbogens der 4. "
                "Regulierungsperiode.",
                name=quoted(sheet.name),
            )
        )
    return Table(
        job.reader, sheet, index, [columns.get(c) for c in range(max(columns) + 1)]
    ).every_row()


def read(job: Job, sheets: list[Sheet], register: Subtotals) -> None:
    lives = {23 + offset: str(year) for offset, year in enumerate(range(2017, 2022))}
    moves = {5: "start", 6: "+1", 7: "-1", 8: "+2", 9: "-2", 10: "+3", 11: "-3", 12: "+4"}
    columns = {1: "number", 3: "group", 4: "year", 15: "residual"} | moves | lives
    for sheet in sheets:
        if sheet.name.startswith(_ASSETS):
            for record in _rows(job, sheet, "anlagengruppe", columns):
                is_example = as_words(record.raw("number")).startswith("Bsp")
                if not is_example and any(
                    record.raw(name) != "" for name in ("year", *moves.values())
                ):
                    _read_row(record, register, list(moves.values()), list(lives.values()))
        elif sheet.name.startswith(_CONTRIBUTIONS):
            for record in _rows(
                job, sheet, "zugangsjahr", {1: "year", 2: "bkz", 4: "nakb", 6: "grants"}
            ):
                year = as_words(record.raw("year"))
                for amount in (
                    map(record.number, ("bkz", "nakb", "grants")) if year.isdecimal() else ()
                ):
                    if amount:
                        register.add_other(
                            (int(year), "actual", None, "network"), record, "contributions", amount
                        )
    job.reader.notes.append(_LEFT_OUT)


def _read_row(record: Record, register: Subtotals, moves: list[str], years: list[str]) -> None:
    year, amounts = (
        record.whole("year", True),
        {name: record.number(name) or Decimal(0) for name in moves},
    )
    cost = Decimal(0)
    for name, amount in amounts.items():
        cost = (EXACT.subtract if name[0] == "-" else EXACT.add)(cost, amount)
    lives = [(int(name), life) for name in years if (life := record.whole(name))]
    changes = [now for before, now in pairwise(lives) if now[1] != before[1]]
    if changes[1:]:
        record.complain(
            str(changes[1][0]),
            say(
                "the life changes twice; give this asset in a plain list, with its residual value",
                "die Nutzungsdauer ändert sich zweimal; geben Sie diese Anlage mit ihrem "
                "Restwert in einer einfachen Liste an",
            ),
        )
    about: dict[str, Any] = {"useful_life": lives[0][1] if lives else None}
    about |= dict(zip(("life_changed_in", "new_life"), changes[0], strict=True)) if changes else {}
    # The residual value of 2016 carries the older history, for what is still there of that stock.
    residual = record.number("residual")
    if residual is not None and amounts["start"] and lives:
        residual = rounded(EXACT.divide(EXACT.multiply(residual, cost), amounts["start"]))
        about["residual_year"] = int(years[0]) - 1
    if year is not None:
        register.add((year, "actual", None, "network"), record, cost, residual, **about)
