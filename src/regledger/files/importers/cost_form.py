"""Imports the owner, assets and contributions of the regulator's cost form of period 4."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from typing import Any

from regledger.errors import InvalidQuestion, UnreadableFile, quoted
from regledger.figures import EXACT, rounded
from regledger.files.headings import Headings, words_in
from regledger.files.importers import form_statements
from regledger.files.importers.base import Job
from regledger.files.importers.book_values import BookValues
from regledger.files.importers.investments import spelled_as_recorded
from regledger.files.importers.subtotals import Key, Subtotals
from regledger.files.options import HIDDEN
from regledger.files.reader import row_option
from regledger.files.record import Record
from regledger.files.sheets import Sheet, cell_in, letters
from regledger.files.table import AS_HIDDEN, Table
from regledger.law.capital.asset_groups import LAND
from regledger.words import Option, folded, say

BASE_YEAR = 2021
_ASSETS = "B2.b."
_UNCHOSEN = "Bitte wählen"
_ZERO = Decimal(0)
_LIVES = [str(year) for year in range(BASE_YEAR - 4, BASE_YEAR + 1)]
_MOVES = ("+start", "+1", "-1", "+2", "-2", "+3", "-3", "+4")
_CONTRIBUTIONS = {2: "bkz", 4: "nakb", 6: "grants"}
_LABELS = {
    "group": "Anlagengruppe",
    "year": "Jahr",
    "cost": "AK/HK",
    "useful_life": "Nutzungsdauer",
    "disposed_in": "Abgangsjahr",
    "residual_value": "Restwert 2016",
    "opening": "Wert am 01.01.",
    "depreciation": "Abschreibung",
    "closing": "Wert am 31.12.",
    "bkz": "Baukostenzuschüsse",
    "nakb": "Netzanschlusskostenbeiträge",
    "grants": "Investitionszuschüsse",
    "+start": "Anfangsbestand",
    "+4": "Umbuchungen",
}
_LABELS |= {
    f"{sign}{n}": word for sign, word in (("+", "Zugänge"), ("-", "Abgänge")) for n in "123"
}
_LABELS |= {year: f"Nutzungsdauer {year}" for year in _LIVES}
_WHAT_IS_READ = say(
    "From the form, the owner in A, the statements and adjustments in A1 and A2, the liabilities "
    "in B1, and the assets and contributions in B2.b, B2.d to B2.f and B3 are read."
)


def is_among(sheets: list[Sheet]) -> bool:
    return any(sheet.name.startswith(_ASSETS) for sheet in sheets)


def read(job: Job, sheets: list[Sheet], register: Subtotals) -> None:
    form = _Form(job, sheets, register)
    form.assets()
    form.disposals()
    form.further_assets()
    form.contributions()
    job.reader.raise_problems()
    form.book_values.offer()
    if form_statements.is_among(sheets):
        form_statements.Statements(job, sheets, form.owner).read()
    job.reader.unread.clear()
    job.reader.note(_WHAT_IS_READ)


def _beside(sheet: Sheet, label: str) -> tuple[str, str]:
    """Returns the text that is filled in to the right of a label, and its place."""
    for number, cells in sheet.rows[:20]:
        for column, cell in enumerate(cells):
            if folded(words_in(cell)).startswith(folded(label)):
                texts = (words_in(each) for each in cells[column + 1 : column + 3])
                text = next(filter(None, texts), "")
                return "" if text == _UNCHOSEN else text, sheet.place(number, column + 2)
    return "", sheet.name


def _owner(job: Job, sheets: list[Sheet]) -> str | None:
    general = next((sheet for sheet in sheets if sheet.name.startswith("A.")), Sheet())
    kind, kind_at = _kind(general)
    name, name_at = _beside(general, "Firma und Rechtsform des Verpächters/")
    year, year_at = _beside(general, "Basisjahr")
    if year not in ("", str(BASE_YEAR)):
        raise UnreadableFile(
            "{place}: the form is for the base year {year}, and only that of {known} is read.",
            place=year_at,
            year=quoted(year),
            known=BASE_YEAR,
        )
    is_operators = "netzbetreiber" in folded(kind) or not (kind or name)
    if job.options.owner or is_operators:
        return job.options.owner
    if not (kind and name):
        raise InvalidQuestion(
            "{place} is empty, so it is open whose assets these are. Fill it in, or name a "
            "lessor with {option}.",
            place=name_at if kind else kind_at,
            option=Option("owner"),
        )
    owner = job.reader.mapping.value(name) or name
    job.reader.note(
        "The form is that of {owner} ({kind}), and its assets are recorded under that name.",
        owner=quoted(owner),
        kind=kind[:40],
    )
    return owner


def _kind(general: Sheet) -> tuple[str, str]:
    """Returns whom the form is for, such as the operator or a lessor, and the place that says so.

    The form's title begins with the same words as this label. Only the label ends in a colon.
    """
    rows = [row for row in general.rows if any(words_in(c).endswith("für:") for c in row[1])]
    return _beside(Sheet(general.name, rows=rows), "Erhebungsbogen für")


class _Form:
    def __init__(self, job: Job, sheets: list[Sheet], register: Subtotals) -> None:
        self._job, self._sheets, self._register = job, sheets, register
        self.owner = spelled_as_recorded(job.required_network().facts, _owner(job, sheets))
        self._lives: dict[tuple[str, int], dict[str, Any]] = {}
        self.book_values = BookValues(job, self.owner, BASE_YEAR)

    def _key(self, year: int) -> Key:
        return year, "actual", self.owner, "network"

    def _rows(self, prefix: str, heading: str, columns: dict[int, str]) -> Iterator[Record]:
        """Yields the rows of each sheet whose name begins with `prefix`.

        The form's headings span several rows, so `columns` names the columns by their positions.
        `heading` is how the heading of the key column begins, by which the table is found.
        """
        at = next(column for column, name in columns.items() if name in ("group", "year", "start"))
        for sheet in (sheet for sheet in self._sheets if sheet.name.startswith(prefix)):
            found = (
                index
                for index, (_, cells) in enumerate(sheet.rows[:20])
                if folded(words_in(cell_in(cells, at))).startswith(heading)
            )
            if (index := next(found, None)) is None:
                raise UnreadableFile(
                    "The sheet {name} does not have the layout of the form of period 4: "
                    "column {column} lacks its heading.",
                    name=quoted(sheet.name),
                    column=letters(at),
                )
            names = [columns.get(column) for column in range(max(columns) + 1)]
            table = Table(self._job.reader, sheet, Headings(index, 1, names))
            # No unit is taken from the form's headings: they are sentences, and all its amounts are
            # in euros.
            table.above, table.texts = [], [[] for _ in table.texts]
            for column, name in columns.items():
                label = _LABELS.get(name, name)
                table.headings[column] = table.keys[column] = f"{label} ({letters(column)})"
            if HIDDEN in self._job.options.skip_rows:
                unseen = sheet.hidden | sheet.collapsed
                left_out = [number for number, _ in table.rows if number in unseen]
                self._job.reader.leave_out(sheet, left_out, AS_HIDDEN)
                table.rows = [row for row in table.rows if row[0] not in unseen]
            yield from table.every_row()

    def _filled(self, records: Iterator[Record], *names: str) -> Iterator[Record]:
        for record in records:
            is_example = words_in(record.raw("number")).startswith("Bsp")
            is_blank = all(record.raw(name) in ("", _UNCHOSEN, _ZERO) for name in names)
            if is_example or is_blank:
                record.pass_over(is_blank=True)
            else:
                yield record

    def _cost(self, record: Record, moves: tuple[str, ...]) -> Decimal:
        """Returns a row's cost as the sum of its movements, such as additions and disposals.

        The form's own sum may be typed over or lack its result. So it counts only if the row has no
        movements, and is otherwise checked against them.
        """
        amounts = [(name[0], record.number(name, "€")) for name in moves]
        signed = (EXACT.minus(a) if sign == "-" else a for sign, a in amounts if a is not None)
        cost = reduce(EXACT.add, signed, _ZERO)
        stated = None if record.raw("cost") == "#ERROR" else record.number("cost", "€")
        if stated and all(amount is None for _, amount in amounts):
            return stated
        if stated and abs(stated - cost) > 1:
            record.complain(
                "cost",
                "{stated:,f} is not the sum of the columns before it, {cost:,f}",
                stated=stated,
                cost=cost,
            )
        return cost

    def assets(self) -> None:
        columns = {1: "number", 3: "group", 4: "year", 13: "cost", 15: "residual_value"}
        columns |= dict(enumerate(_MOVES, 5)) | dict(enumerate(_LIVES, 23))
        for record in self._rows(_ASSETS, "anlagengruppe", columns):
            record.table.columns.setdefault("useful_life", 27)
            is_typed_over = isinstance(record.raw("cost"), Decimal)
            filled_in = ["year", *_MOVES, "cost"] if is_typed_over else ["year", *_MOVES]
            for row in self._filled(iter([record]), *filled_in):
                self._asset(row)

    def _asset(self, record: Record) -> None:
        group, year = self._register.group_in(record), record.year("year", True)
        cost = self._cost(record, _MOVES)
        lives = [(int(name), life) for name in _LIVES if (life := record.whole(name))]
        changes = [now for before, now in pairwise(lives) if now[1] != before[1]]
        if changes[1:]:
            record.complain(
                str(changes[1][0]),
                "the life changes twice; leave the row out with {skip}, and add the asset "
                "from a plain list, with its residual value and {add}",
                skip=row_option("skip_rows", record.table.sheet, record.number_in_file),
                add=Option("mode", "add"),
            )
        about: dict[str, Any] = {"useful_life": lives[0][1] if lives else None}
        about |= (
            dict(zip(("life_changed_in", "new_life"), changes[0], strict=True)) if changes else {}
        )
        if group and year and lives:
            self._lives.setdefault((group, year), dict(about))
        # The residual value of 2016 stands for the asset's history before that. It is scaled to the
        # share of the opening stock that is left.
        residual, start = record.number("residual_value", "€"), record.amount("+start", "€")
        if residual is not None and start and year and lives:
            # A value that the life gives anyway would only bring in its rounding.
            left = max(year + lives[0][1] - int(_LIVES[0]), 0)
            residual = None if residual == rounded(start[0] * left / lives[0][1]) else residual
        if residual is not None and start and start[0] and lives:
            residual = rounded(EXACT.divide(EXACT.multiply(residual, cost), start[0]))
            about["residual_year"] = int(_LIVES[0]) - 1
        if group and year is not None:
            self._register.add(self._key(year), record, group, cost, residual, **about)

    def disposals(self) -> None:
        """Reads the disposals in B2.f, which the assets in B2.b no longer include.

        They earn nothing in the base year, but bear on its expenses.
        """
        columns = {1: "number", 3: "group", 4: "year", 5: "disposed_in", 6: "cost"}
        for record in self._filled(self._rows("B2.f.", "anlagengruppe", columns), "year", "cost"):
            group, year = self._register.group_in(record), record.year("year", True)
            gone, cost = record.year("disposed_in", True), record.number("cost", "€", True)
            if group and year and gone and cost:
                years = [of for name, of in self._lives if name == group]
                nearest = min(years, key=lambda of: abs(of - year), default=0)
                about = self._lives.get((group, nearest), {})
                about = about if nearest == year else {"useful_life": about.get("useful_life")}
                key = self._key(year)
                self._register.add(key, record, group, cost, None, disposed_in=gone, **about)

    def further_assets(self) -> None:
        moves = ("+start", "+1", "-1")
        columns = {1: "number", 3: "group", 5: "year", 9: "cost", 10: "useful_life"}
        columns |= dict(enumerate(moves, 6)) | {11: "opening", 12: "depreciation", 13: "closing"}
        # The kinds of advance payment that this sheet lists: True for those on fixed assets and for
        # construction, and False for the others.
        listed = set()
        rows = self._rows("B2.d.", "vermoegensgegenstand", columns)
        for record in self._filled(rows, "year", *moves, "opening", "depreciation", "closing"):
            kind = folded(record.word("group", True) or "")
            if "anzahlung" in kind or "imbau" in kind:
                listed.add("imbau" in kind)
                self._construction(record)
            elif kind.startswith("grundstueck") and not any(
                record.amount("depreciation", "€") or ()
            ):
                if (year := record.year("year", True)) is not None:
                    self._land(record, year, self._cost(record, moves))
            elif "firmenwert" in kind:
                record.pass_over()
                self._job.reader.note(
                    "{place}: goodwill is left out, since it is no asset needed for operation.",
                    place=record.place(),
                )
            elif "recht" in kind or "immateriell" in kind or kind.startswith("grundstueck"):
                self.book_values.add(record, self._cost(record, moves))
            elif kind:
                record.complain("group", "is not from the form's list")
        self._construction_in_summary(listed)

    def _land(self, record: Record, year: int, cost: Decimal) -> None:
        """Adds land at its cost (§ 7 Abs. 1 StromNEV), or at its book value if no cost is given."""
        closing = record.number("closing", "€")
        if not cost and all(record.raw(name) == "" for name in ("+start", "+1", "-1")):
            cost = closing or record.number("+start", "€", required=True) or _ZERO
        self._register.add(self._key(year), record, LAND, cost, None)

    def _construction(self, record: Record) -> None:
        if record.raw("opening") == record.raw("closing") == "":
            record.number("closing", "€", required=True)
        for name, year in (("opening", BASE_YEAR - 1), ("closing", BASE_YEAR)):
            if stock := record.number(name, "€"):
                self._register.add_other(self._key(year), record, "under_construction", stock)

    def _construction_in_summary(self, listed: set[bool]) -> None:
        """Reads from B2.e the advance payments and construction of the kinds that B2.d lacks.

        B2.e is the summary of fixed assets. Its columns for electricity distribution are read.
        """
        columns = {3: "kind", 18: "start", 30: "opening", 31: "closing"}
        for record in self._rows("B2.e.", "akhk", columns):
            is_given = any(record.raw(name) != "" for name in ("opening", "closing"))
            kind = folded(words_in(record.raw("kind")))
            if is_given and "anzahlungen" in kind and ("imbau" in kind) not in listed:
                self._construction(record)
            else:
                record.pass_over(is_blank=True)

    def contributions(self) -> None:
        for record in self._rows("B3.", "zugangsjahr", {1: "year"} | _CONTRIBUTIONS):
            # Any other row is a total or a remark.
            is_of_a_year = re.fullmatch("[0-9][0-9.:*/ -]*", words_in(record.raw("year")))
            names = _CONTRIBUTIONS.values() if is_of_a_year else ()
            amounts = [amount for name in names if (amount := record.number(name, "€"))]
            if not amounts:
                record.pass_over(is_blank=True)
            elif year := record.year("year", True):
                for amount in amounts:
                    self._register.add_other(self._key(year), record, "contributions", amount)
