"""One year's cap: as determined, and as adjusted by everything known."""

from dataclasses import dataclass
from typing import NamedTuple

from regledger import events
from regledger.calculations.cap import notes as cap_notes
from regledger.calculations.cap.formula import cap_parts
from regledger.calculations.costs.period import costs_under
from regledger.calculations.decision.determined import own_determined_cap
from regledger.calculations.decision.terms import Rules, decision_in
from regledger.calculations.network import Network, memoised, replaceable
from regledger.figures import Named, Note
from regledger.law import cap, periods, ramen
from regledger.projections.typed import figure_of


@dataclass(frozen=True)
class CapFigures:
    rules: Rules
    cap: Named
    terms: list[Named]
    # The figures behind the indexed costs.
    factors: list[Named]
    items: list[Named]
    # Whether its figures are sums over several networks.
    is_joint: bool = False

    def item(self, name: str) -> Named | None:
        return next((each for each in self.items if each.of == name), None)

    @property
    def surcharge(self) -> Named | None:
        return next((each for each in self.terms if each.quantity is cap.CAPITAL_SURCHARGE), None)


@memoised
@replaceable
def cap_of(network: Network, year: int) -> CapFigures | None:
    """Works out a year's cap, EO_t. Without a decision on its period there is none."""
    decision = decision_in(network, year)
    if decision is None:
        return None
    costs = costs_under(network, decision)
    terms, factors, items = cap_parts(network, decision, costs, year)
    notes = [
        *cap_notes.notes_on_terms(network, decision, costs, year),
        *cap_notes.notes_on_incentive(network, year),
        *cap_notes.notes_on_approvals(network, decision, year),
    ]
    terms += release_term(network, year, notes)
    return CapFigures(
        decision, cap.CAP(cap.rounded_sum(terms).noting(*notes), year), terms, factors, items
    )


def release_term(network: Network, year: int, notes: list[Note]) -> list[Named]:
    """Returns S_t, what earlier accounts release into the year, as a list of one or none."""
    s_t = network.account_release(network, year, notes)
    if s_t is None:
        return []
    if periods.is_assumed(network.kind.sector, year):
        notes.append(ramen.RULES["account"].note)
    return [s_t]


@memoised
@replaceable
def cap_years(network: Network) -> list[int]:
    """Returns the years that have a cap."""
    years: list[int] = []
    for period in periods.PERIODS[network.kind.sector]:
        if network.facts.one(events.CapDetermined, period.number):
            years += period.years
    return years


def all_caps(network: Network) -> dict[int, CapFigures]:
    return {year: figures for year in cap_years(network) if (figures := cap_of(network, year))}


class Determined(NamedTuple):
    cap: Named
    printed: Named | None
    deviation: Named | None


@memoised
@replaceable
def determined_cap(network: Network, year: int) -> Determined:
    """Returns the cap before any adjustment, beside the one that the decision prints."""
    decision = decision_in(network, year)
    assert decision
    determined = cap.DETERMINED(own_determined_cap(network, year), year)
    if printed := decision.printed.get(year):
        return Determined(determined, printed, cap.DEVIATION(determined - printed, year))
    return Determined(determined, None, None)


def rolled_forward(network: Network, year: int) -> Named | None:
    """Returns the cap as it was fixed on 1 January."""
    record = network.facts.find(events.YearRolledForward, year)
    return figure_of(cap.ROLLED_FORWARD, record.cap) if record else None
