"""Investment measures (§ 23 ARegV): a year's costs, and the deduction after a measure's end."""

from typing import NamedTuple

from regledger import events
from regledger.calculations.capital.register import Additions, Approval, Holding, register_of
from regledger.calculations.network import Network, Reporter, memoised
from regledger.errors import MissingInput
from regledger.figures import ZERO, Figure, Kind, Named, Wording, constant, tag, total
from regledger.law import instruments as law
from regledger.law import periods
from regledger.law.capital import surcharge
from regledger.law.capital.depreciation import InYear
from regledger.law.cost_items import Basis
from regledger.projections.facts import in_order
from regledger.projections.typed import figure_if_given
from regledger.words import say

_GAP = Wording(
    Kind.MISSING,
    "No investments are recorded (investments_reported), and none are counted for the measure "
    "{0}, in: {items}.",
)


class NoAssets(MissingInput):
    def __init__(self, measure: str, basis: str) -> None:
        what = say(
            "no {basis} asset in the register has the measure {measure!r}",
            basis=basis,
            measure=measure,
        )
        super().__init__(events.InvestmentsReported.type, what)


class NotYetActual(MissingInput):
    def __init__(self, year: int) -> None:
        super().__init__(
            events.InvestmentsReported.type, say("those up to {year} are not all actual", year=year)
        )


class MeasureYear(NamedTuple):
    capital: Named
    operating: Named
    total: Named


def approvals(reporter: Reporter) -> list[Approval]:
    return in_order(reporter.facts.all(events.InvestmentMeasureApproved))


def years_of(approval: Approval) -> range:
    return range(approval.fact.first_year, approval.fact.last_year + 1)


def _content(
    network: Network, additions: Additions, approval: Approval
) -> tuple[list[Holding], Figure | None]:
    """Returns a measure's assets in one report, and its stock under construction."""

    def is_ours(name: str | None) -> bool:
        return (
            name is not None and register_of(network).approval(additions.reporter, name) is approval
        )

    stocks = [stock for name, stock in additions.being_built.items() if is_ours(name)]
    return [h for h in additions.holdings if is_ours(h.measure)], total(stocks) if stocks else None


def _require_assets(
    network: Network, approval: Approval, reported: list[Additions], year: int, basis: Basis
) -> None:
    """Refuses a measure without assets, unless its investments all lie in later years."""
    if any(any(_content(network, each, approval)) for each in reported):
        return
    years = [a.year for a in register_of(network).every() if any(_content(network, a, approval))]
    if not years or min(years) <= year:
        raise NoAssets(approval.fact.measure, basis)


@memoised
def measure_year(
    network: Network, reporter: Reporter, approval: Approval, year: int, basis: Basis
) -> MeasureYear:
    """Works out a measure's costs in one year, by the method of § 10a."""
    name, register = approval.fact.measure, register_of(network)
    period = periods.period_of(network.kind.sector, year)
    reported = register.additions_for_measure(reporter, year, basis)
    known = {each.year for each in reported}
    if basis == "actual" and not (year in known and all(each.is_actual for each in reported)):
        raise NotYetActual(year)
    _require_assets(network, approval, reported, year, basis)
    capital: list[Figure] = []
    in_service: list[Figure] = []
    being_built: list[Figure] = []
    for each in reported:
        holdings, stock = _content(network, each, approval)
        held = [h.asset for h in holdings if register.has_part(each.reporter, h.part, year)]
        in_service += (asset.cost for asset in held if (asset.disposed_in or year + 1) > year)
        parts = [(asset.in_year(year), each.year) for asset in held]
        if each.year >= year - 1 and stock and stock.value:
            parts.append((InYear(ZERO, stock / 2), year))
            if each.year == year:
                being_built.append(stock)
        for (written_off, base), acquired in parts:
            rates = register.rates.for_measure(reporter, period, acquired)
            multiplier = register.rates.multiplier(reporter, period, each.owner)
            tax = surcharge.trade_tax_on(base, rates, multiplier)
            capital.append(written_off + surcharge.interest(base, rates) + tax)
    first, of = approval.fact.first_year, tag(name, basis)
    replaced = figure_if_given(
        law.MEASURE_SHARE, approval.fact.replacement_share, first, tag(name, "replacement_share")
    )
    rate = figure_if_given(
        law.MEASURE_SHARE, approval.fact.operating_rate, first, tag(name, "operating_rate")
    )
    lump_sum = law.operating_costs(
        total(in_service), total(being_built), rate or constant(law.OPERATING_RATE), year
    )
    kept = 1 - (replaced or ZERO)
    both = (
        law.MEASURE_CAPITAL_COSTS(total(capital) * kept, year, of),
        law.MEASURE_OPERATING_COSTS(lump_sum * kept, year, of),
    )
    gaps = (_GAP(name, item=each) for each in range(first, year + 1) if each not in known)
    return MeasureYear(*both, law.MEASURE_COSTS(total(both).round().noting(*gaps), year, of))


def best_known(network: Network, reporter: Reporter, approval: Approval, year: int) -> MeasureYear:
    try:
        return measure_year(network, reporter, approval, year, "actual")
    except NotYetActual:
        return measure_year(network, reporter, approval, year, "planned")


def has_deduction(reporter: Reporter, approval: Approval) -> bool:
    """Says whether § 23 Abs. 2a still held in the year after the measure."""
    (sector, role), year = reporter.network.kind, years_of(approval).stop
    return year in periods.regulated_years(sector) and periods.MEASURE_DEDUCTION.covers(
        role, "regular", periods.period_of(sector, year)
    )


def deduction(
    network: Network, reporter: Reporter, approval: Approval, part: str = "total"
) -> Named:
    """Returns the deduction of § 23 Abs. 2a, of all costs or of their `part` "operating"."""
    years = years_of(approval)[-law.LAST_YEARS_DEDUCTED :]
    costs = {y: getattr(best_known(network, reporter, approval, y), part) for y in years}
    rates = {year: reporter.network.public.account_rate(year) for year in years}
    of = tag(approval.fact.measure, "" if part == "total" else part)
    return law.measure_deduction(costs, rates, of)
