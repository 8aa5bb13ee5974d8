"""What a year's prices must cover, for electricity and for gas."""

from typing import TypeVar

from regledger import events
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.decision.terms import INCOMPLETE_CAP
from regledger.calculations.network import Network, replaceable
from regledger.calculations.procedures.expected import pending_changes
from regledger.errors import MissingInput, NoRuleInForce
from regledger.events.base import EventData
from regledger.events.positions import NO_GAS_TRANSMISSION
from regledger.figures import Kind, Named, Note, Wording, total
from regledger.law import account, periods, ramen
from regledger.law import tariffs as law
from regledger.projections.typed import figure_of

M = TypeVar("M", bound=EventData)

_PASSED_ON = Wording(
    Kind.REMARK,
    "The costs passed on under BK8-24-001-A are as recorded. They lower the prices, and count as "
    "revenue besides that from charges.",
)
_ADDED_TO_LEVELS = Wording(
    Kind.REMARK, "The costs passed on for {0} without a level are added to those with one."
)
_LIKELY_TWICE = Wording(
    Kind.DOUBTFUL,
    "The costs passed on for {0} without a level equal the sum of those with one, and are added to "
    "them. If the levels only split that amount, retract it.",
)


def passed_on(network: Network, year: int) -> list[Named]:
    """Returns the renewable costs that the network's own stream passes on, by level."""
    found = []
    for costs in network.facts.of_year(events.RenewableCostsPassedOn, year):
        figure = figure_of(account.PASSED_ON, costs.amount, of=costs.level or "")
        figure.notes |= {_PASSED_ON()}
        found.append(figure)
    shared = next((each for each in found if not each.of), None)
    if shared and (levels := [each for each in found if each.of]):
        is_split = total(levels).value == shared.value
        shared.notes |= {(_LIKELY_TWICE if is_split else _ADDED_TO_LEVELS)(year)}
    return found


@replaceable
def passed_on_by_level(network: Network, year: int) -> list[tuple[str, Named]]:
    return [(amount.of, amount) for amount in passed_on(network, year)]


@replaceable
def notes_on_inputs(network: Network, year: int) -> list[Note]:
    """Returns the notes on inputs of other networks that the prices leave out."""
    return []


def required(network: Network, model: type[M], year: int) -> M:
    if found := network.facts.find(model, year):
        return found
    raise MissingInput(model.type, "the charges of {year} need it", year=year)


def require_charges(network: Network) -> None:
    if network.kind == ("gas", "transmission"):
        raise NoRuleInForce("{cause}.", cause=NO_GAS_TRANSMISSION)


class CostsToCover:
    """The expected cap, less what a national levy bears of it."""

    def __init__(self, network: Network, year: int) -> None:
        require_charges(network)
        is_assumed = periods.is_assumed(network.kind.sector, year)
        if is_assumed and network.pool:
            raise NoRuleInForce("§ 14b StromNEV: {cause}.", cause=periods.AFTER_AREGV)
        network.require_present(year)
        capped = cap_of(network, year)
        if not capped:
            raise MissingInput(
                events.CapDetermined.type, "the charges of {year} need its cap", year=year
            )
        self.capped, self.cap, self.applied = capped, capped.cap, pending_changes(network, year)
        self.passed_by_level = passed_on_by_level(network, year)
        self.passed_on = [amount for _, amount in self.passed_by_level]
        rule = ramen.RULES["gas_charges" if network.kind.sector == "gas" else "charges"]
        assumed = [rule.note] if is_assumed else []
        terms = [capped.cap.summarised(INCOMPLETE_CAP()).noting(*assumed), *self.applied]
        self.costs = law.TO_COVER(total([*terms, *(-each for each in self.passed_on)]), year)
