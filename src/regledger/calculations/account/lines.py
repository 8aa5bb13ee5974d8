"""§ 5 Abs. 1 and 1a ARegV: the lines that make up a year's difference."""

from regledger import events
from regledger.calculations.account import subsidies
from regledger.calculations.account.bookings import booked_in
from regledger.calculations.cap.adjusted import CapFigures
from regledger.calculations.capital import surcharge
from regledger.calculations.costs.period import costs_under
from regledger.calculations.decision.terms import INCOMPLETE_CAP, NO_EFFECT, decision_in
from regledger.calculations.network import Network, replaceable
from regledger.calculations.to_cover import passed_on
from regledger.figures import Kind, Named, Note, Wording, tag, total
from regledger.law import account, equalisation, periods
from regledger.law.instruments import REDISPATCH_SETUP, REDISPATCH_SETUP_YEARS
from regledger.projections.typed import figure_of

_NOT_SETTLED = Wording(
    Kind.MISSING,
    "The capital cost surcharge is not settled (capital_surcharge_settled, or actual "
    "investments_reported for all years); it counts as no difference.",
)
_NOT_APPROVED = Wording(
    Kind.NO_EFFECT,
    "capital_surcharge_settled has no effect, since the cap holds no approved surcharge.",
)


def lines_of(
    network: Network, capped: CapFigures, revenue: Named, year: int, notes: list[Note]
) -> list[Named]:
    """Returns the year's lines. `law.account.signed` says which of them are subtracted."""
    permitted = account.PERMITTED_REVENUE(capped.cap.summarised(INCOMPLETE_CAP()), year)
    further = further_lines(network, capped, year, notes)
    notes += account.threshold_notes(permitted, revenue, year)
    earned = revenue + account.further_revenue(further)
    revenue.notes |= {*account.far_from_cap(permitted, earned, year)}
    # Abs. 1 Satz 1: the permitted revenue, less the achievable revenue
    return [permitted, revenue, *further]


def further_lines(
    network: Network, capped: CapFigures, year: int, notes: list[Note]
) -> list[Named]:
    """Returns the lines beside the cap and the revenue."""
    return [
        *payments_and_costs(network, year, notes),  # Satz 2: actual less planned costs; subsidies
        *_surcharge_true_up(network, capped, year, notes),  # Abs. 1a
        *reported_items(network, year, notes),  # Satz 3 and 4, and what other provisions add
        *booked_in(network, year, notes),  # What was decided after an earlier year's approval
    ]


@replaceable
def payments_and_costs(network: Network, year: int, notes: list[Note]) -> list[Named]:
    """Returns subsidies and equalisation payments, and the true-up of each cost."""
    decision = decision_in(network, year)
    assert decision
    return [*payments(network, year, notes), *costs_under(network, decision).true_ups(year, notes)]


def payments(network: Network, year: int, notes: list[Note]) -> list[Named]:
    lines = subsidies.received(network, year, notes)
    if network.pool:
        received, made = network.pool.payments_of(network.id, year)
        if received:
            lines.append(equalisation.EQUALISATION_RECEIVED(total(received), year))
        if made:
            lines.append(equalisation.EQUALISATION_PAID(total(made), year))
        notes += network.pool.payment_notes(network.id, year)
    return lines


@replaceable
def reported_items(network: Network, year: int, notes: list[Note]) -> list[Named]:
    return own_items(network, year)


def own_items(network: Network, year: int) -> list[Named]:
    """Returns the further differences that stand in the network's own stream."""
    lines = passed_on(network, year)
    for kind in REDISPATCH_SETUP_YEARS:
        if setup := network.facts.find(events.RedispatchSetupReported, year, kind):
            lines.append(figure_of(REDISPATCH_SETUP, setup.amount, of=kind))
    for item in network.facts.of_year(events.AccountItemReported, year):
        lines.append(figure_of(account.ACCOUNT_ITEM, item.amount, of=tag(item.kind, item.label)))
    return lines


def _surcharge_true_up(
    network: Network, capped: CapFigures, year: int, notes: list[Note]
) -> list[Named]:
    """Returns the surcharge by the actual investments, less the approved one."""
    if approved := capped.surcharge:
        if settled := surcharge.settled(network, year, notes):
            return [account.surcharge_true_up(settled, approved, year)]
        notes.append(_NOT_SETTLED())
    elif surcharge.is_recorded(network, events.CapitalSurchargeSettled, year):
        scope = periods.CAPITAL_COSTS
        if capped.rules.covers(scope):
            notes.append(_NOT_APPROVED())
        else:
            notes.append(NO_EFFECT(events.CapitalSurchargeSettled.type, scope.provision))
    return []
