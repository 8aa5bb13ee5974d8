"""A network's side of each transfer of a part."""

from typing import NamedTuple

from regledger import events
from regledger.events.instruments import WHOLE_TRANSFERS
from regledger.figures import Figure, Named
from regledger.law import transfers as law
from regledger.law.cost_items import ITEMS
from regledger.projections.entries import Entry, tag
from regledger.projections.facts import Facts, in_order


class Side(NamedTuple):
    entry: Entry
    is_giver: bool
    # The transfer of the period before that this one carries on.
    continues: "Side | None" = None

    @property
    def label(self) -> str:
        return str(self.entry.data["label"])

    @property
    def part(self) -> str:
        """What its assets are called in the register."""
        return str(self.entry.data.get("part", self.label))

    @property
    def first_year(self) -> int:
        return int(self.entry.data["first_year"])

    def figure(self, field: str, key: object, year: int) -> Named | None:
        of = tag(self.label, self.entry.data.get("counterpart"), field, key != year and key)
        return self.entry.optional(law.TRANSFER_SHARE, field, str(key), year=year, of=of)

    def named(self, field: str) -> dict[str, Named]:
        """The base-year amounts of the costs that pass through, as far as it names them."""
        names = sorted(self.entry.data.get(field, ()))
        return {n: found for n in names if (found := self.figure(field, n, self.first_year))}

    def base_of(self, name: str) -> Named | None:
        field = "non_controllable" if name in ITEMS else "volatile_costs"
        return self.figure(field, name, self.first_year)

    def signed(self, figure: Figure) -> Figure:
        return -figure if self.is_giver else figure


def sides(facts: Facts) -> list[Side]:
    return [
        Side(entry, model is events.NetworkTransferred)
        for model in (events.NetworkTransferred, events.NetworkReceived)
        for entry in in_order(facts.all(model))
        if entry.data["kind"] not in WHOLE_TRANSFERS
    ]
