"""Investment measures (§ 23) and research (§ 25a), as the items of § 11 Abs. 2 that they give."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from regledger import events
from regledger.figure import ZERO, Figure, Named, constant, total
from regledger.law import capital_surcharge, periods
from regledger.law import instruments as law
from regledger.law.cost_items import Basis
from regledger.law.depreciation import InYear
from regledger.projections.entries import Entry, tag
from regledger.projections.facts import in_order

if TYPE_CHECKING:
    from regledger.projections.network import Network

COMPUTED_ITEMS = ("investment_measures", "deduction_release", "research")


class MeasureYear(NamedTuple):
    capital: Named
    operating: Named
    total: Named


def approvals(network: "Network") -> list[Entry]:
    return in_order(network.facts.all(events.InvestmentMeasureApproved))


def years_of(approval: Entry) -> range:
    return range(approval.data["first_year"], approval.data["last_year"] + 1)


def measure_year(
    network: "Network", approval: Entry, year: int, basis: Basis
) -> MeasureYear | None:
    """By the method of § 10a. A plan is made in the year before, when that is a plan too."""
    name, register = approval.data["measure"], network.register
    period = periods.period_of(network.kind.sector, year)
    reported = register.additions(range(year - 1)) + register.additions(
        range(year - 1, year + 1), prefer=basis
    )
    if basis == "actual" and not (
        all(a.is_actual for a in reported) and any(a.year == year for a in reported)
    ):
        return None
    capital: list[Figure] = []
    in_service: list[Figure] = []
    for each in reported:
        held = [h.asset for h in each.holdings if h.measure == name]
        in_service += (asset.cost for asset in held if (asset.disposed_in or year + 1) > year)
        parts = [(asset.in_year(year), each.year) for asset in held]
        if each.year >= year - 1 and each.being_built(name).value:
            parts.append((InYear(ZERO, each.being_built(name) / 2), year))
        for (written_off, base), acquired in parts:
            rates = register.surcharge_rates(period, acquired)
            tax = capital_surcharge.trade_tax_on(
                base, rates, register.multiplier(period, each.owner)
            )
            capital.append(written_off + capital_surcharge.interest(base, rates) + tax)
    first, of = approval.data["first_year"], tag(name, basis)
    replaced = approval.optional(
        law.MEASURE_SHARE, "replacement_share", year=first, of=tag(name, "replacement_share")
    )
    rate = approval.optional(
        law.MEASURE_SHARE, "operating_rate", year=first, of=tag(name, "operating_rate")
    )
    being_built = total(each.being_built(name) for each in reported if each.year == year)
    lump_sum = law.operating_costs(
        total(in_service), being_built, rate or constant(law.OPERATING_RATE), year
    )
    kept = 1 - (replaced or ZERO)
    both = (
        law.MEASURE_CAPITAL_COSTS(total(capital) * kept, year, of),
        law.MEASURE_OPERATING_COSTS(lump_sum * kept, year, of),
    )
    return MeasureYear(*both, law.MEASURE_COSTS(total(both).round(), year, of))


def best_known(network: "Network", approval: Entry, year: int) -> MeasureYear:
    result = measure_year(network, approval, year, "actual") or measure_year(
        network, approval, year, "planned"
    )
    assert result
    return result


def deduction(network: "Network", approval: Entry) -> Named:
    years = years_of(approval)[-law.LAST_YEARS_DEDUCTED :]
    costs = {year: best_known(network, approval, year).total for year in years}
    rates = {year: network.public.account_rate(year) for year in years}
    return law.measure_deduction(costs, rates, approval.data["measure"])


def _parts(network: "Network", item: str, year: int, basis: Basis) -> Iterator[Figure | None]:
    if item == "research":
        for entry in (
            network.facts.by_year(events.ResearchCostsReported).get(year, ())
            if basis == "actual"
            else ()
        ):
            fields = ("amount", "funded", "covered")
            amounts = (
                entry.optional(law.RESEARCH_COSTS, f, of=tag(entry.data["label"], f)) or ZERO
                for f in fields
            )
            yield law.research_surcharge(*amounts)
        return
    for approval in approvals(network):
        years = years_of(approval)
        if item == "investment_measures" and year in years:
            result = measure_year(network, approval, year, basis)
            yield result and result.total
        elif item == "deduction_release" and 0 < year - years[-1] <= law.SPREAD_OVER_YEARS:
            # § 34 Abs. 5 Satz 3 ends the deduction for distribution with period 2.
            is_over = (
                network.kind.role == "distribution"
                and periods.period_of(network.kind.sector, year).number > 2
            )
            yield ZERO if is_over else -network.measure_deduction(approval) / law.SPREAD_OVER_YEARS
        elif year > years[-1]:
            # What has ended costs nothing; its last amount must not stand in.
            yield ZERO


def computed_item(network: "Network", item: str, year: int, basis: Basis) -> Named | None:
    parts = list(_parts(network, item, year, basis))
    if not parts or not all(parts):
        return None
    return law.COMPUTED_COST(total(part for part in parts if part).round(), year, tag(item, basis))
