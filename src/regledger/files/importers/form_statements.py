"""Imports the profit and loss accounts, balance sheets and adjustments of a filled cost form."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from regledger import events
from regledger.errors import BadValue, quoted, said
from regledger.events.base import EventData
from regledger.figures import EXACT, constant, total
from regledger.files.cost_form import layout as layouts
from regledger.files.headings import words_in
from regledger.files.importers.base import Job
from regledger.files.sheets import Sheet
from regledger.files.values import Ambiguous, read_number
from regledger.law.capital.positions import COUNTING, POSITIONS
from regledger.words import Sentence, folded

_BY_B1 = "Ansatz laut Blatt B1"
_NO_REASON = "Ohne Beschreibung"
_ZERO = Decimal(0)


def is_among(sheets: Sequence[Sheet]) -> bool:
    starts = tuple(part.sheet for part in layouts.usual().statements.values())
    return sum(sheet.name.startswith(starts) for sheet in sheets) == len(starts)


class Statements:
    def __init__(self, job: Job, sheets: Sequence[Sheet], owner: str | None) -> None:
        self._job, self._sheets, self._owner = job, sheets, owner
        self._layout, self._facts = layouts.usual(), job.required_network().facts
        self._booked: defaultdict[int, dict[str, Decimal]] = defaultdict(dict)
        self._places: dict[int, Sentence] = {}
        # By year, position and reason.
        self._adjustments: dict[tuple[int, str, str], tuple[Decimal, Sentence]] = {}

    def read(self) -> None:
        general = self._layout.general
        role = words_in(layouts.at(layouts.sheet_for(general, self._sheets), general.cells["role"]))
        is_providers = role == self._layout.words.provider
        for name in self._layout.statements:
            self._statement(name, is_providers)
            self._list_of_adjustments(name)
        # A lessor's form may hold only assets, and its multiplier.
        if not (self._booked or self._owner):
            return
        self._equity()
        self._job.reader.raise_problems()
        for year, booked in sorted(self._booked.items()):
            self._offer(events.PositionsReported, self._places[year], year, booked=booked)
        for (year, position, reason), (amount, place) in self._adjustments.items():
            about = {"form_position": position, "reason": reason}
            self._offer(events.CostAdjusted, place, year, amount=amount, **about)
        self._note_what_the_form_lacks(is_providers)

    def _offer(self, model: type[EventData], place: Sentence, year: int, **data: Any) -> None:
        data |= {"year": year} | ({"owner": self._owner} if self._owner else {})
        self._job.offer(model, data, self._job.day, place, stream=self._job.required_network().id)

    def _number(self, sheet: Sheet, column: str, row: int) -> Decimal | None:
        cell, place = (
            sheet.at(row, layouts.index_of(column)),
            sheet.place(row, layouts.index_of(column)),
        )
        try:
            if cell == "#ERROR":
                raise BadValue("holds an error, or a formula that was saved without its result")
            return None if cell == "" else read_number(cell, self._job.options.decimal, insist=True)
        except Ambiguous as error:
            self._job.reader.complain(place, error.message)
        except ValueError as error:
            self._job.reader.complain(place, said(error))
        return None

    def _statement(self, name: Any, is_providers: bool) -> None:
        sheet = layouts.sheet_for(self._layout.statements[name], self._sheets)
        # A service provider divides what it does for the network between two columns.
        columns = ("K", "M") if is_providers else (self._layout.columns.network,)
        for year, position, row in layouts.rows_of(self._layout, name, sheet):
            amounts = filter(None, (self._number(sheet, column, row) for column in columns))
            if amount := total(map(constant, amounts)).value:
                self._booked[year][position] = amount
                self._places.setdefault(year, sheet.place(row))

    def _list_of_adjustments(self, name: Any) -> None:
        part, words = self._layout.lists[name], self._layout.words
        sheet = layouts.sheet_for(part, self._sheets)
        for row in part.row_numbers:
            if not (amount := self._number(sheet, part.columns["amount"], row)):
                continue
            cells = {n: words_in(layouts.at(sheet, f"{c}{row}")) for n, c in part.columns.items()}
            position = f"{name} {cells['position'].partition(' ')[0].rstrip('.')}"
            sign = {words.addition: 1, words.reduction: -1}.get(cells["direction"])
            if not (sign and position in COUNTING and re.fullmatch("[0-9]{4}", cells["year"])):
                if position in POSITIONS:
                    self._job.reader.note(
                        "{place}: this adjustment is left out, since its position does not count, "
                        "or it lacks its year or direction.",
                        place=sheet.place(row),
                    )
                else:
                    self._job.reader.complain(
                        sheet.place(row), "{text} is no position", text=quoted(cells["position"])
                    )
                continue
            reason = " ".join(cells["reason"].split())[:1000] or _NO_REASON
            self._adjust(int(cells["year"]), position, reason, amount * sign, sheet.place(row))

    def _adjust(self, year: int, name: str, reason: str, amount: Decimal, place: Sentence) -> None:
        before, place = self._adjustments.get((year, name, reason), (_ZERO, place))
        self._adjustments[year, name, reason] = EXACT.add(before, amount), place

    def _equity(self) -> None:
        """Reads the trade tax multiplier, and the liabilities not claimed as booked."""
        part, base_year = self._layout.equity, self._layout.base_year
        sheet = layouts.sheet_for(part, self._sheets)
        for year, column in ((base_year - 1, part.opening), (base_year, part.closing)):
            for row, names in part.stocks.items():
                claimed, booked = self._number(sheet, column, row), self._booked.get(year, {})
                known = total(constant(booked.get(name, _ZERO)) for name in names).value
                if claimed is not None and claimed != known:
                    name = max(names, key=lambda each: booked.get(each, _ZERO))
                    self._adjust(year, name, _BY_B1, claimed - known, sheet.place(row))
        column, row_text = re.split("(?=[0-9])", part.cells["multiplier"], maxsplit=1)
        if multiplier := self._number(sheet, column, int(row_text)):
            typed = self._facts.one(events.BalanceSheetReported, base_year, self._owner, None)
            data = {**(typed.data if typed else {}), "trade_tax_multiplier": multiplier}
            data.pop("year", None)
            self._offer(events.BalanceSheetReported, sheet.place(int(row_text)), base_year, **data)

    def _note_what_the_form_lacks(self, is_providers: bool) -> None:
        reader, owner = self._job.reader, folded(self._owner or "")
        for entry in self._facts.all(events.CostAdjusted):
            fact = entry.fact
            is_covered = fact.year in self._booked and folded(fact.owner or "") == owner
            if is_covered and (fact.year, fact.form_position, fact.reason) not in self._adjustments:
                reader.note(
                    "The recorded adjustment {reason} of {year} is not in this form, and goes on "
                    "counting. Retract it if the form takes its place.",
                    reason=quoted(fact.reason),
                    year=fact.year,
                )
        fee = self._facts.one(events.ServiceFeeReported, self._layout.base_year, self._owner, None)
        if is_providers and not fee:
            reader.note(
                "Record this service provider's fee (service_fee_reported). Until then it counts "
                "as a lessor."
            )
