"""One owner's accounts of a year by position: as booked, as adjusted, and as drafted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from regledger import events
from regledger.calculations.capital.allocation import Allocated, Allocation, mapping_for
from regledger.calculations.network import Network, Reporter, memoised
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, rounded, tag, total
from regledger.law.capital import review as law
from regledger.law.capital.positions import (
    COUNTING,
    OF_COST_ITEMS,
    POSITIONS,
    PROFIT_AND_LOSS,
    Position,
)
from regledger.projections.facts import Facts
from regledger.projections.typed import figure_of
from regledger.words import Text, formatted

_UNMAPPED = Wording(
    Kind.DOUBTFUL,
    "Accounts of {0} have a balance and no position (accounts_mapped), and so are in no figure. "
    "Their number is {1}, with {2} euros of debits and credits: {items}.",
)
_TRIAL_BALANCE_COUNTS = Wording(
    Kind.NO_EFFECT, "The trial balance counts in place of the amounts by position for: {items}."
)
_OTHER_SIDE = Wording(
    Kind.MISSING,
    "In {0}, these positions are negative. Check the mapping, the adjustments, and whether debits "
    "and credits are swapped: {items}.",
)
_NO_BOOKS = Wording(
    Kind.NO_EFFECT,
    "Adjustments or drafts of {0} have no effect, since no mapped books are recorded for: {items}.",
)
# Stocks can fall as well as rise.
_MAY_BE_NEGATIVE = ("GuV 2",)
_MOST_NAMED = 5
OfPosition = TypeVar("OfPosition", events.CostAdjusted, events.PositionDrafted)


class Accounts:
    """Amounts have the sign of the form, where expenses and income are both positive."""

    def __init__(self, network: Network, year: int, owner: str, of: str) -> None:
        self.year, self.owner, self.of = year, owner, of
        self.activity = law.ACTIVITY_OF[network.kind.sector]
        self._facts = facts = network.facts
        self.notes: list[Note] = []
        self.rows: list[Allocated] = []
        stated = facts.find(events.PositionsReported, year, owner or None)
        if trial := facts.find(events.TrialBalanceReported, year, owner or None):
            allocation = Allocation(facts, trial, of)
            self.rows = allocation.rows
            self.notes += allocation.notes
            self.notes += [_TRIAL_BALANCE_COUNTS(item=year)] if stated else []
            self.booked = self._by_position()
        else:
            self.booked = {
                name: figure_of(law.BOOKED, amount, of=tag(of, name))
                for name, amount in (stated.booked.items() if stated else ())
            }
        self.unmapped = [row for row in self.rows if not row.rule]
        self.adjustments: defaultdict[str, list[tuple[str, Named]]] = defaultdict(list)
        for each in self._own(events.CostAdjusted):
            name = tag(of, each.form_position, each.reason)
            amount = figure_of(law.ADJUSTMENT, each.amount, of=name)
            self.adjustments[each.form_position].append((each.reason, amount))
        self.drafted = {
            each.form_position: figure_of(law.DRAFTED, each.amount, of=tag(of, each.form_position))
            for each in self._own(events.PositionDrafted)
        }
        named = {*self.booked, *self.adjustments, *self.drafted}
        self.adjusted = {name: self._adjusted(name) for name in POSITIONS if name in named}
        self.notes += self._doubts()

    def _own(self, model: type[OfPosition]) -> list[OfPosition]:
        found = self._facts.of_year(model, self.year)
        return [each for each in found if (each.owner or "") == self.owner]

    def _by_position(self) -> dict[str, Named]:
        parts: defaultdict[str, list[Figure]] = defaultdict(list)
        for row in self.rows:
            if row.position and self.activity in row.by_activity:
                parts[row.position].append(row.by_activity[self.activity])
        return {
            name: law.BOOKED(
                -total(amounts) if POSITIONS[name].is_credit else total(amounts),
                self.year,
                tag(self.of, name),
            )
            for name, amounts in parts.items()
        }

    def _adjusted(self, name: str) -> Named:
        changes = (amount for _, amount in self.adjustments.get(name, ()))
        amount = total([self.booked.get(name, ZERO), *changes])
        return law.ADJUSTED(amount, self.year, tag(self.of, name))

    def _doubts(self) -> Iterator[Note]:
        volume = formatted(rounded(total(_size(row.balance) for row in self.unmapped).value), ",f")
        largest = sorted(self.unmapped, key=lambda row: -abs(row.balance.value))[:_MOST_NAMED]
        for row in largest:
            yield _UNMAPPED(self.year, len(self.unmapped), volume, item=row.account.account)
        for name, amount in self.adjusted.items():
            if amount.value < 0 and name in COUNTING and name not in _MAY_BE_NEGATIVE:
                yield _OTHER_SIDE(self.year, item=POSITIONS[name].title)

    def has(self, statement: str) -> bool:
        """Says whether anything is booked in the profit and loss account, or the balance sheet."""
        return any(POSITIONS[name].statement == statement for name in self.booked)

    def counting_as(self, kind: str) -> list[Position]:
        return [POSITIONS[name] for name in self.adjusted if POSITIONS[name].counts_as == kind]

    def sum_of(self, *names: str) -> Figure:
        return total(self.adjusted[name] for name in names if name in self.adjusted)


def _size(amount: Figure) -> Figure:
    return -amount if amount.value < 0 else amount


_accounts = memoised(Accounts)


def accounts_of(reporter: Reporter, year: int, owner: str) -> Accounts:
    return _accounts(reporter.network, year, owner, reporter.whose(owner))


def owners_with_books(facts: Facts, year: int) -> set[str]:
    """Returns the owners with a trial balance or amounts by position. The operator is ""."""
    trials = facts.of_year(events.TrialBalanceReported, year)
    return {each.owner or "" for each in (*trials, *facts.of_year(events.PositionsReported, year))}


def owners_with_accounts(facts: Facts, year: int) -> set[str]:
    """Returns those whose books count in the costs. A trial balance counts once it is mapped."""
    stated = {each.owner or "" for each in facts.of_year(events.PositionsReported, year)}
    return {
        owner
        for owner in owners_with_books(facts, year)
        if owner in stated or mapping_for(facts, year, owner)
    }


def has_booked_costs(reporter: Reporter, year: int, owner: str) -> bool:
    is_kept = owner in owners_with_accounts(reporter.facts, year)
    return is_kept and accounts_of(reporter, year, owner).has(PROFIT_AND_LOSS)


def years_with_accounts(facts: Facts) -> set[int]:
    return {*facts.by_year(events.TrialBalanceReported), *facts.by_year(events.PositionsReported)}


def booked_amount(reporters: Iterable[Reporter], year: int, item: str) -> Figure | None:
    """Returns what the operators' books hold of a cost that passes through, after any draft."""
    amounts = []
    for reporter in (each for each in reporters if has_booked_costs(each, year, "")):
        accounts = accounts_of(reporter, year, "")
        names = (name for name in OF_COST_ITEMS.get(item, ()) if name in accounts.adjusted)
        amounts += [accounts.drafted.get(name) or accounts.adjusted[name] for name in names]
    return total(amounts) if amounts else None


def without_books(facts: Facts, year: int) -> Iterator[Note]:
    """Notes the adjustments and drafts of an owner who has no books, as after a typing error."""
    entries = (
        *facts.of_year(events.CostAdjusted, year),
        *facts.of_year(events.PositionDrafted, year),
    )
    for each in entries:
        if (each.owner or "") not in owners_with_accounts(facts, year):
            yield _NO_BOOKS(year, item=each.owner or Text("the operator"))
