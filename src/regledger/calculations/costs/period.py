"""The costs that pass through a network's caps, from its reports and from its register."""

from regledger.calculations.costs import computed
from regledger.calculations.costs.passed import PeriodCosts, reports_of
from regledger.calculations.decision.terms import Decision
from regledger.calculations.network import Network, memoised


@memoised
def costs_under(network: Network, decision: Decision) -> PeriodCosts:
    reports = reports_of(network)
    lacking = computed.add_to(reports, network, network.own, decision)
    costs = PeriodCosts(decision, reports)
    costs.notes.add(lacking)
    return costs
