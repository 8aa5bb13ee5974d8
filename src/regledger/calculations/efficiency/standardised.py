"""A network's standardised capital costs for the efficiency comparison (§ 14 Abs. 2 ARegV)."""

from datetime import date
from typing import NamedTuple

from regledger import events
from regledger.calculations.capital.books import Books, of_owners
from regledger.calculations.capital.register import register_of
from regledger.calculations.capital.year_costs import costs_of, years_with_costs
from regledger.calculations.decision.terms import decision_of
from regledger.calculations.network import Network
from regledger.errors import MissingInput, NoRuleInForce, Unanswerable, quoted
from regledger.figures import Figure, Kind, Named, Note, Wording, total
from regledger.law import efficiency as law
from regledger.law import periods
from regledger.law.capital.asset_groups import Group

_NO_COST_FIGURES = Wording(
    Kind.MISSING,
    "The two cost figures also need the decision and the costs of {0} (cap_determined, "
    "expense_reported).",
)
_OTHER_TOTAL = Wording(
    Kind.MISSING,
    "The recorded costs do not add up to the decision's total (see network-costs). Any return that "
    "the register lacks stays in the standardised cost figure.",
)
# A decision prints each line in whole euros.
_EUROS_OF_ROUNDING = 10


def _new_values(owners: list[Books], year: int) -> dict[Group, Named]:
    """Returns the replacement cost of the fixed assets in each group, leased or not.

    Only assets that are still being depreciated over their own life count.
    """
    groups: dict[Group, list[Figure]] = {}
    for own in owners:
        _require_register(own, year)
        for holding in own.holdings:
            asset, group = holding.asset, holding.group
            if holding.kind != "fixed_assets" or not own.in_year(holding, year).depreciation.value:
                continue
            if not group.lives:
                raise Unanswerable(
                    "Anlage 1 gives no useful life for {group}.", group=quoted(group.name)
                )
            rates = own.register.rates
            factor = rates.index_factor(group.mix, asset.year, year) if asset.year < year else 1
            groups.setdefault(group, []).append(asset.cost * factor)
    if not groups:
        raise MissingInput(
            events.InvestmentsReported.type, "no assets up to {year} are recorded", year=year
        )
    return {
        group: law.NEW_VALUE(total(groups[group]), year, group.name)
        for group in sorted(groups, key=lambda group: group.name)
    }


def _require_register(own: Books, year: int) -> None:
    """Subtotals give no replacement values by group, so the register must hold those assets."""
    if any(row.kind == "fixed_assets" for row in own.stated_assets):
        stated = own.of_kind("fixed_assets").depreciation
        fixed = (holding for holding in own.holdings if holding.kind == "fixed_assets")
        gap = stated - total(own.in_year(holding, year).depreciation for holding in fixed)
        if gap.value.copy_abs() > _EUROS_OF_ROUNDING:
            raise MissingInput(
                events.InvestmentsReported.type,
                "standardised costs need each asset, and the register of {owner} misses "
                "its stated depreciation by {gap:,} euros",
                owner=quoted(own.name or own.keeper.id),
                gap=gap.round().value,
            )


def _further_assets(owners: list[Books], year: int) -> dict[str, Named]:
    """Returns the mean values of the assets that earn interest but have no annuity."""
    means = {kind: [own.of_kind(kind).mean for own in owners] for kind in ("intangibles", "land")}
    means["under_construction"] = [own.under_construction for own in owners]
    for field in ("financial_assets", "current_assets"):
        means[field] = [own.mean(field).noting(*own.notes) for own in owners]
    return {name: law.FURTHER_ASSETS(total(each), year, name) for name, each in means.items()}


def _cost_figures(network: Network, period: periods.Period, ours: Named) -> list[Named]:
    """Returns the plain cost figure, the capital costs in it, and the standardised cost figure.

    The list is empty if the decision or the base year's costs are not recorded.
    """
    year, decision = period.base_year, decision_of(network, period.number)
    if not decision or year not in years_with_costs(network):
        return []
    plain = law.COST_FIGURE(
        decision.base.total_costs - decision.base.non_controllable, year, "plain"
    )
    costs = costs_of(network, year, "network")
    # The depreciation of intangibles stays among the costs.
    replacing = (
        o.base.depreciation
        - o.books.of_kind("intangibles").depreciation
        + o.base.equity.amount
        + o.base.debt_interest
        for o in costs.owners
    )
    replaced = law.REPLACED(total(replacing).round(), year)
    gap = (costs.totals[2] - decision.base.total_costs).value.copy_abs()
    notes = [_OTHER_TOTAL()] if gap > _EUROS_OF_ROUNDING else []
    standardised = (plain - replaced + ours).noting(*notes)
    return [plain, replaced, law.COST_FIGURE(standardised, year, "standardised")]


class Standardised(NamedTuple):
    year: int
    amount: Named
    new_values: dict[Group, Named]
    annuities: dict[Group, Named]
    further_assets: dict[str, Named]
    further_interest: Named
    # For equity, debt and inflation, and the real rate.
    rates: tuple[Named, Named, Named, Named]
    cost_figures: list[Named]
    notes: list[Note]


def standardised_of(network: Network, number: int) -> Standardised:
    period = periods.period(network.kind.sector, number)
    if period.is_assumed:
        raise NoRuleInForce("§ 14 Abs. 2 ARegV: {cause}.", cause=periods.AFTER_AREGV)
    year, public = period.base_year, network.public
    notes: list[Note] = []
    owners = [own for own in of_owners(network, period, year, "network", notes) if not own.fee]
    values, further = _new_values(owners, year), _further_assets(owners, year)
    # The index as it stood in the year of the cost review.
    years = range(year + 1 - law.YEARS_IN_MEAN, year + 1)
    changes = (public.price_change(each, date(year + 1, 12, 31)) for each in years)
    inflation = law.INFLATION(total(changes) / law.YEARS_IN_MEAN, year)
    equity = register_of(network).rates.equity(network.own, period)
    debt = public.account_rate(year)
    rate = law.real_rate(equity, debt, inflation, year)
    annuities = {
        group: law.ANNUITY(law.annuity(value, rate, group.lives[0]), year, group.name)
        for group, value in values.items()
    }
    interest = law.FURTHER_INTEREST(total(further.values()) * rate, year)
    amount = law.STANDARDISED(total([*annuities.values(), interest]).round(), year)
    figures = _cost_figures(network, period, amount)
    notes += [] if figures else [_NO_COST_FIGURES(year)]
    rates = equity, debt, inflation, rate
    return Standardised(year, amount, values, annuities, further, interest, rates, figures, notes)
