"""A part's share by the formula of Anlage 4 ARegV."""

from regledger import events
from regledger.calculations.capital.year_costs import costs_of
from regledger.calculations.decision.determined import own_determined_cap
from regledger.calculations.decision.terms import decision_of
from regledger.calculations.network import Network
from regledger.calculations.transfers.capital import parts_marked_in
from regledger.calculations.transfers.holder import Holder
from regledger.errors import MissingInput
from regledger.figures import ZERO, Named, tag, total
from regledger.law import periods, simplified
from regledger.law import transfers as law
from regledger.law.capital.deduction import exempt_years
from regledger.law.capital.network_costs import share
from regledger.words import folded


def givers_factor(network: Holder, year: int) -> Named | None:
    """Returns the productivity factor of the decision that a part comes from."""
    number = periods.period_of(network.kind.sector, year).number
    decisions = (decision_of(member.network, number) for member in network.held(year))
    return next((decision.productivity_factor for decision in decisions if decision), None)


def by_formula(network: Holder, label: str, part: str, year: int) -> Named:
    """Applies Anlage 4 to each decision whose base year holds assets of the part."""
    number = periods.period_of(network.kind.sector, year).number
    deciding = [member for member in network.held(year) if decision_of(member.network, number)]
    if not deciding:
        raise MissingInput(
            events.CapDetermined.type, "a transfer needs the decision on {year}", year=year
        )
    shares = []
    for member in deciding:
        if len(deciding) > 1 and folded(part) not in parts_marked_in(member.network):
            continue
        if found := _share(member.network, label, folded(part), year):
            shares.append(member.quoted(found))
    if not shares:
        raise MissingInput(
            events.InvestmentsReported.type,
            "no asset of the base year has the part {part!r}",
            part=part,
        )
    return law.COMPUTED_TRANSFER(total(shares).round(), year, label)


def _share(network: Network, label: str, name: str, year: int) -> Named | None:
    """Returns a part's share. Its return, tax and interest follow its share of the fixed assets."""
    period = periods.period_of(network.kind.sector, year)
    decision, role = decision_of(network, period.number), network.kind.role
    assert decision
    # Before there is a deduction, capital costs stay those of the base year (§ 34 Abs. 10).
    falls = decision.covers(periods.CAPITAL_COSTS)
    exempt, parts, wholes = exempt_years(role, period), [], []
    for owner in costs_of(network, period.base_year, "network").owners:
        whole = owner.continued(year, exempt) if falls else owner.base
        wholes.append(whole.total)
        if held := [h for h in owner.books.holdings if folded(h.part or "") == name]:
            of = tag(owner.of, "part", label)
            valued = owner.value(held, (), year if falls else period.base_year, of, exempt)
            weight = share(
                owner.fixed_assets(valued), whole.equity.assets - whole.capital.other_assets
            )
            parts.append(
                owner.depreciation_of(valued) + (whole.total - whole.depreciation) * weight
            )
    if not parts or not total(wholes).value:
        return None
    passed = total(decision.items.get(name, ZERO) for name in simplified.LARGE_ITEMS)
    part = law.TRANSFER_CAPITAL_COSTS(total(parts), year, label)
    return law.formula_share(
        part, total(wholes), own_determined_cap(network, year), passed, year, label
    )
