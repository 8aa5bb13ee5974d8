"""The approved balance of an account year, and the annuities that bind."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from regledger.calculations.decision.terms import Decision, decision_in
from regledger.calculations.network import Network, memoised, replaceable
from regledger.events import AccountBalanceApproved
from regledger.events.base import EventData
from regledger.figures import Named, Note
from regledger.law import account, release
from regledger.law.release import Vintage
from regledger.projections.entries import Entry
from regledger.projections.facts import Days, Facts
from regledger.projections.typed import figure_of, figures_by_year

M = TypeVar("M", bound=EventData)


class Approval(NamedTuple):
    """Without a balance, the year is not approved."""

    balance: Named | None = None
    annuities: dict[int, Named] = {}
    # Each network that it covers, with the day from which it has bound.
    days: Days = ()
    notes: Sequence[Note] = ()

    @property
    def day(self) -> str:
        return max((day for _, day in self.days), default="")


@memoised
@replaceable
def approval_of(network: Network, year: int) -> Approval:
    return own_approval(network, year)


def own_approval(network: Network, year: int) -> Approval:
    """Returns the approval that stands in the network's own stream."""
    entry = network.facts.one(AccountBalanceApproved, year)
    if entry is None:
        return Approval()
    return Approval(
        figure_of(account.APPROVED_BALANCE, entry.fact.balance),
        figures_by_year(release.APPROVED_ANNUITY, entry.fact.annuities, str(year)),
        ((network.id, first_said(network.facts, entry, lambda each: each.balance)),),
    )


def first_said(facts: Facts, entry: Entry[M], amount_in: Callable[[M], object]) -> str:
    """Returns the day since which an amount has stood.

    That is the event's own day, unless the events that it supersedes had the same amount.
    """
    day = entry.occurred_on
    for earlier in reversed(facts.history(entry)):
        if amount_in(earlier.fact) != amount_in(entry.fact):
            break
        day = earlier.occurred_on
    return day


def fixing_decision(network: Network, vintage: Vintage) -> Decision | None:
    """Returns the decision that fixes a balance's release. Only the first balance has one."""
    if not vintage.equal_parts:
        return None
    return decision_in(network, vintage.release_years[0])


def fixed_annuities(network: Network, vintage: Vintage) -> dict[int, Named]:
    """Returns the annuities that a decision or an approval names, if either does."""
    decision = fixing_decision(network, vintage)
    if decision and decision.releases:
        return decision.releases
    return approval_of(network, vintage.year).annuities
