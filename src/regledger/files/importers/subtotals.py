"""An asset register's rows, added up into one event for each year and owner."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from regledger.errors import unknown
from regledger.figures import EXACT
from regledger.files.table import Record
from regledger.law.capital.asset_groups import GROUPS, INTANGIBLES, LAND, find_group
from regledger.law.periods import Sector
from regledger.words import say

# An event's year, basis, owner and scope.
Key = tuple[int, str, str | None, str]
_NAMED = {
    "under_construction": "measures_under_construction",
    "contributions": "parts_contributions",
}


@dataclass
class Sums:
    first: Record
    last: Record
    assets: dict[tuple[tuple[str, Any], ...], list[Decimal]] = field(default_factory=dict)
    other: dict[tuple[str, str | None], Decimal] = field(default_factory=dict)


class Subtotals:
    def __init__(self, sector: Sector) -> None:
        self.sector = sector
        self.events: dict[Key, Sums] = {}

    def sums(self, key: Key, record: Record) -> Sums:
        sums = self.events.setdefault(key, Sums(record, record))
        sums.last = record
        return sums

    def add_other(
        self, key: Key, record: Record, name: str, amount: Decimal, of: str | None = None
    ) -> None:
        """`of` is the measure of a stock under construction, or the part of a contribution."""
        other = self.sums(key, record).other
        other[name, of] = EXACT.add(other.get((name, of), 0), amount)

    def add(
        self, key: Key, record: Record, cost: Decimal, residual: Decimal | None, **about: Any
    ) -> None:
        name = record.text("group") or ""
        group = find_group(self.sector, name)
        if not group:
            known = {each.name.lower() for each in GROUPS[self.sector]}
            record.complain("group", unknown("asset group", name, known))
        elif group.name not in (LAND, INTANGIBLES) and not about["useful_life"]:
            record.complain(
                "useful_life",
                say(
                    "a useful life of at least a year is required",
                    "eine Nutzungsdauer von mindestens einem Jahr ist erforderlich",
                ),
            )
        else:
            about |= {"group": group.name} | ({"useful_life": None} if group.name == LAND else {})
            same = tuple(sorted((field, value) for field, value in about.items() if value))
            totals = self.sums(key, record).assets.setdefault(same, [Decimal(0), Decimal(0)])
            totals[:] = EXACT.add(totals[0], cost), EXACT.add(totals[1], residual or 0)


def event_data(key: Key, sums: Sums) -> dict[str, Any]:
    assets = [
        {**dict(about), "cost": cost}
        | ({"residual_value": left} if "residual_year" in dict(about) else {})
        for about, (cost, left) in sorted(sums.assets.items(), key=lambda item: str(item[0]))
        if cost
    ]
    data: dict[str, Any] = {"year": key[0], "basis": key[1], "assets": assets}
    data |= {"owner": key[2]} if key[2] else {}
    data |= {"scope": key[3]} if key[3] != "network" else {}
    for (name, of), amount in sums.other.items():
        if of:
            data.setdefault(_NAMED[name], {})[of] = amount
        else:
            data[name] = amount
    return data
