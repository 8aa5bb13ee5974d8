"""The uniform transmission charges, from what the operators have exchanged."""

from dataclasses import dataclass

from regledger import events
from regledger.calculations.price_sheets import PriceSheet
from regledger.calculations.transmission import subsidies
from regledger.calculations.volumes import Volumes, joined, load_notes
from regledger.errors import MissingInput
from regledger.events.labels import words
from regledger.figures import ZERO, Figure, Kind, Named, Note, Quantity, Wording, tag, total
from regledger.law import equalisation
from regledger.law import tariffs as law
from regledger.projections.facts import Facts
from regledger.projections.typed import figure_of
from regledger.words import Text

EXCHANGED = Quantity("exchanged", "Exchanged amount", "Ausgetauschter Betrag", "§ 14d StromNEV")
TITLE = Text("Uniform transmission charges")

_NO_JOINT_PEAK = Wording(
    Kind.MISSING,
    "No joint peak is recorded (joint_peak_reported); the sum of the peaks stands in for {items}.",
)


@dataclass(frozen=True)
class Operator:
    subsidy: Named | None
    # By level, less the subsidy.
    costs: dict[str, Named]
    volumes: Volumes
    cap_basis: Named


@dataclass(frozen=True)
class Uniform:
    share: Named
    levels: dict[str, law.Level]
    sheet: PriceSheet
    operators: dict[str, Operator]
    revenue: dict[str, Named]


def operators(facts: Facts, year: int) -> dict[str, Operator]:
    """Returns what each operator brings into the uniform charges of a year.

    Its share of the subsidy is taken from its levels in the ratio of their costs.
    """
    exchanged = {
        each.operator: each for each in facts.of_year(events.TransmissionDataExchanged, year)
    }
    shares = subsidies.shares(facts, year)
    result = {}
    for name, data in exchanged.items():
        volumes = Volumes(data, name)
        gross = {
            level: figure_of(EXCHANGED, data.levels[level].costs, of=tag(name, level))
            for level in volumes.levels
        }
        subsidy = shares.get(name)
        together = total(gross.values())
        net = together - subsidy if subsidy else together
        costs = {
            level: law.ALLOCATED(
                amount * net / together if subsidy and together.value else amount,
                year,
                tag(name, level),
            )
            for level, amount in gross.items()
        }
        result[name] = Operator(subsidy, costs, volumes, equalisation.CAP_BASIS(net, year, name))
    return result


def uniform(facts: Facts, year: int, exchanged: dict[str, Operator]) -> Uniform:
    share = equalisation.uniform_share(year)
    if not exchanged:
        raise MissingInput(
            events.TransmissionDataExchanged.type,
            "the uniform charges of {year} need each operator's data",
            year=year,
        )
    count = len(exchanged)
    notes: list[Note] = [subsidies.TOO_FEW(count)] if count < subsidies.OPERATORS else []
    demands = [operator.volumes.demand(is_transmission=True) for operator in exchanged.values()]
    demand, costs = {}, {}
    for level in law.TRANSMISSION_LEVELS:
        if own := [each[level] for each in demands if level in each]:
            report = facts.find(events.JointPeakReported, year, level)
            stand_in = total(each.peak for each in own).noting(_NO_JOINT_PEAK(item=words(level)))
            peak = figure_of(law.VOLUME, report.peak, of=tag("joint", level)) if report else None
            if peak and report:
                peak.notes |= {*load_notes(report.load_days, words(level))}
            demand[level] = joined(own, peak or stand_in)
            pooled = total(o.costs[level] for o in exchanged.values() if level in o.costs)
            costs[level] = law.ALLOCATED(
                (share * pooled).noting(*notes), year, tag("uniform", level)
            )
    levels = law.cascade(costs, ZERO, demand, year, "uniform")
    agreed = facts.chosen_for(events.UniformRoundingAgreed, year)
    rounding = Figure.round_down if agreed and agreed.rounding == "down" else Figure.round
    prices = {
        name: rounded_prices(level, year, tag("uniform", name), rounding)
        for name, level in levels.items()
    }
    sheet = PriceSheet(prices | {"": {}})
    revenue = {
        name: equalisation.FORECAST_REVENUE(
            total(sheet.charges(o.volumes).values()).round(), year, name
        )
        for name, o in exchanged.items()
    }
    return Uniform(share, levels, sheet, exchanged, revenue)


def rounded_prices(
    level: law.Level, year: int, of: str, rounding: law.Rounding
) -> dict[str, Named]:
    pairs = zip(law.PRICE_NAMES, level.prices.flat, strict=True)
    return {name: law.PRICE(rounding(price), year, tag(of, name)) for name, price in pairs}


def revenue_check(joint: Uniform, year: int) -> tuple[Named, Named, Named]:
    """Returns the costs to cover, the forecast revenue, and the revenue less the costs."""
    costs = law.TO_COVER(
        total(level.own for level in joint.levels.values()).round(), year, "uniform"
    )
    revenue = law.SALES(total(joint.revenue.values()), year, "uniform")
    remainder = law.REMAINDER(revenue - costs, year, "uniform")
    return costs, revenue, remainder
