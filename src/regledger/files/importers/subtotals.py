"""Adds up an asset register's rows into one event for each year, basis, owner and scope."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from regledger.errors import BadValue, InvalidQuestion, said
from regledger.figures import EXACT
from regledger.files.reader import Reader
from regledger.files.record import Record
from regledger.files.values import read_whole
from regledger.law.capital.asset_groups import (
    GROUPS,
    INTANGIBLES,
    LAND,
    find_group,
    is_of_same_kind,
)
from regledger.law.periods import Sector
from regledger.words import Option, Sentence, folded, listed

# An event's year, basis, owner and scope.
Key = tuple[int, str, str | None, str]
# The kinds of row that are not assets, with the words for each. Users are offered the first word.
OTHER_ROWS = {
    "under_construction": ("Anlagen im Bau", "AiB", "Construction in progress"),
    "contributions": (
        *("Baukostenzuschüsse", "Baukostenzuschuss", "BKZ", "NAKB"),
        *("Netzanschlusskostenbeiträge", "Investitionszuschüsse", "Zuschüsse"),
    ),
}
_OTHER_BY_WORD = {folded(w): name for name, words in OTHER_ROWS.items() for w in (name, *words)}
NAMED = {
    "under_construction": "measures_under_construction",
    "contributions": "parts_contributions",
}


@dataclass
class Subtotal:
    first: Record
    cost: Decimal = Decimal(0)
    residual: Decimal = Decimal(0)


@dataclass
class Sums:
    first: Record
    last: Record
    assets: dict[tuple[tuple[str, Any], ...], Subtotal] = field(default_factory=dict)
    other: dict[tuple[str, str | None], Subtotal] = field(default_factory=dict)


class Subtotals:
    def __init__(self, reader: Reader, sector: Sector) -> None:
        self.sector, self._reader = sector, reader
        self.events: dict[Key, Sums] = {}
        # The first two sheets that hold the same group and year, followed by that group and year.
        self.overlap: tuple[str, str, str] | None = None
        self._sheets: dict[tuple[Key, str], str] = {}
        self._signs: set[bool] = set()
        self._groups = [group.name for group in GROUPS[sector]]
        self._choices = [*self._groups, *(words[0] for words in OTHER_ROWS.values())]
        # A life may be given for a group or for the word that is mapped to it.
        self._lives = {self._group(typed) or typed: typed for typed in reader.mapping.lives()}

    def _group(self, text: str) -> str | None:
        group = find_group(self.sector, text)
        return group and group.name

    def _group_or_other(self, text: str) -> str | None:
        return _OTHER_BY_WORD.get(folded(text)) or self._group(text)

    def group_in(self, record: Record, *, or_other: bool = False) -> str | None:
        find, choices = (
            (self._group_or_other, self._choices) if or_other else (self._group, self._groups)
        )
        return record.choice("group", "asset group", find, choices, True, is_of_same_kind)

    def _sums(self, key: Key, record: Record, name: str) -> Sums:
        sheet = record.table.sheet.name
        if (first := self._sheets.setdefault((key, name), sheet)) != sheet and not self.overlap:
            self.overlap = first, sheet, f"{OTHER_ROWS.get(name, (name,))[0]} {key[0]}"
        sums = self.events.get(key) or self.events.setdefault(key, Sums(record, record))
        if sums.first.table is record.table:
            sums.last = record
        return sums

    def add_other(
        self, key: Key, record: Record, name: str, amount: Decimal, of: str | None = None
    ) -> None:
        """Adds an amount that is not an asset: a stock under construction, or a contribution.

        `of` names the measure that the stock belongs to, or the part that the contribution is for.
        """
        if amount and name == "contributions":
            self._signs.add(amount > 0)
        subtotal = self._sums(key, record, name).other.setdefault((name, of), Subtotal(record))
        subtotal.cost = EXACT.add(subtotal.cost, amount)

    def turn_negative_contributions(self) -> None:
        """Turns the sign of all contributions if the file books them with a minus, as credits."""
        others = (item for sums in self.events.values() for item in sums.other.items())
        received = [subtotal for (name, _), subtotal in others if name == "contributions"]
        if len(self._signs) > 1:
            self._reader.note(
                "Contributions have both signs and are set off, as refunds. If all of them were "
                "received, give them one sign."
            )
        if sum(each.cost for each in received) < 0:
            self._reader.note("Contributions with a minus sign are taken as received.")
            for each in received:
                each.cost = -each.cost

    def add(
        self,
        key: Key,
        record: Record,
        group: str,
        cost: Decimal,
        residual: Decimal | None,
        **about: Any,
    ) -> None:
        about["group"] = group
        if group == LAND:
            about["useful_life"] = None
        elif not about.get("useful_life"):
            about["useful_life"] = self._life(record, group)
        same = tuple(sorted((name, value) for name, value in about.items() if value))
        assets = self._sums(key, record, group).assets
        subtotal = assets.get(same) or assets.setdefault(same, Subtotal(record))
        subtotal.cost = EXACT.add(subtotal.cost, cost)
        subtotal.residual = EXACT.add(subtotal.residual, residual or 0)

    def _life(self, record: Record, group: str) -> int | None:
        """Returns the useful life that the user gives for a row without one, by class or by group.

        If none is given, that is a problem, except for intangibles.
        """
        mapping, lives = self._reader.mapping, self._reader.findings.lives
        own = record.text("group") or ""
        typed = own if mapping.value(own, "lives") else self._lives.get(group, "")
        try:
            life = read_whole(given) if (given := mapping.value(typed, "lives")) else None
        except BadValue as error:
            raise InvalidQuestion(listed([Option("life"), said(error)], ": ")) from None
        if group != INTANGIBLES:
            lives[typed or group] = life
        if not life and group != INTANGIBLES and record.table.is_first("useful_life", group):
            record.complain(
                "useful_life" if "useful_life" in record.table.columns else "group",
                "a useful life of at least a year is required; fill it in, or say {option}",
                option=Option("life", f"{group}=…"),
            )
        return life


def event_data(key: Key, sums: Sums) -> tuple[dict[str, Any], dict[str, Sentence]]:
    """Returns an event's data, and for each field the cell that it came from.

    A subtotal gets the cells of its first row, so that a fault in it leads the user there.
    """
    ordered = sorted(sums.assets.items(), key=lambda item: str(item[0]))
    assets, cells = [], {"data.year": sums.first.place("year")}
    for index, (about, each) in enumerate(item for item in ordered if item[1].cost):
        asset = {**dict(about), "cost": each.cost}
        assets.append(
            asset | ({"residual_value": each.residual} if "residual_year" in asset else {})
        )
        names = (*assets[-1], "life_changed_in", "residual_year")
        cells |= {f"data.assets.{index}.{name}": each.first.place(name) for name in names}
    data: dict[str, Any] = {"year": key[0], "basis": key[1], "assets": assets}
    data |= {"owner": key[2]} if key[2] else {}
    data |= {"scope": key[3]} if key[3] != "network" else {}
    for (name, of), each in sums.other.items():
        if of:
            data.setdefault(NAMED[name], {})[of] = each.cost
        else:
            data[name] = each.cost
        cells[f"data.{NAMED[name]}.{of}" if of else f"data.{name}"] = each.first.place("cost")
    return data, cells
