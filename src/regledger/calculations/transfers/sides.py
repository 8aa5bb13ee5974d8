"""A network's side of each transfer of a part."""

from decimal import Decimal
from typing import Literal, NamedTuple

from regledger import events
from regledger.events.instruments import WHOLE_TRANSFERS, Transfer
from regledger.figures import Figure, Named, tag
from regledger.law import transfers as law
from regledger.law.cost_items import ITEMS
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, in_order
from regledger.projections.typed import figure_if_given


class Side(NamedTuple):
    entry: Entry[Transfer]
    is_giver: bool
    # The transfer of the period before that this one carries on.
    continues: "Side | None" = None

    @property
    def transfer(self) -> Transfer:
        return self.entry.fact

    @property
    def label(self) -> str:
        return self.transfer.label

    @property
    def part(self) -> str:
        """What its assets are called in the register."""
        return self.transfer.part or self.label

    @property
    def first_year(self) -> int:
        return self.transfer.first_year

    def share(self, year: int) -> Named | None:
        """Returns the part's share of a year's determined cap."""
        return self.amount_of("shares", year)

    def amount_of(
        self, field: Literal["shares", "cost_basis", "unindexed"], year: int
    ) -> Named | None:
        return self._figure(getattr(self.transfer, field).get(year), year, field)

    def base_of(self, name: str) -> Named | None:
        """Returns the part's base-year amount of a cost that passes through, if it names one."""
        if name in ITEMS:
            field, amounts = "non_controllable", self.transfer.non_controllable
        else:
            field, amounts = "volatile_costs", self.transfer.volatile_costs
        return self._figure(amounts.get(name), self.first_year, field, name)

    def non_controllable(self) -> list[Named]:
        found = map(self.base_of, sorted(self.transfer.non_controllable))
        return [amount for amount in found if amount]

    def signed(self, figure: Figure) -> Figure:
        return -figure if self.is_giver else figure

    def _figure(self, amount: Decimal | None, year: int, *what: str) -> Named | None:
        of = tag(self.label, self.transfer.counterpart, *what)
        return figure_if_given(law.TRANSFER_SHARE, amount, year, of)


def sides(facts: Facts) -> list[Side]:
    given = [Side(entry, True) for entry in in_order(facts.all(events.NetworkTransferred))]
    received = [Side(entry, False) for entry in in_order(facts.all(events.NetworkReceived))]
    return [side for side in given + received if side.transfer.kind not in WHOLE_TRANSFERS]
