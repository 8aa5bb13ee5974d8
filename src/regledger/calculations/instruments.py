"""The expansion factor, the bonus, the quality element and the old balance, from their inputs."""

from regledger import events
from regledger.calculations.network import Network
from regledger.events.instruments import SUPPLY_PARAMETERS, SupplyLevel
from regledger.figures import Figure, Named, tag, total
from regledger.law import instruments as law
from regledger.law.capital.network_costs import RECOVERY_RATE
from regledger.law.periods import Period
from regledger.projections.facts import Facts, in_order
from regledger.projections.typed import figure_if_given, figure_of


def expansion_factor(network: Network, year: int) -> Named | None:
    """Works out EF_t from the supply task, by Anlage 2 ARegV."""
    task = network.facts.find(events.SupplyTaskReported, year)
    if task is None:
        return None
    levels = []
    for name, level in sorted(task.levels.items()):
        weight = figure_of(law.LEVEL_WEIGHT, level.weight, of=name)
        levels.append((weight, law.level_expansion(_parameters(name, level), year, name)))
    return law.expansion_factor(levels, year)


def _parameters(name: str, level: SupplyLevel) -> list[tuple[Named, Named]]:
    """Returns each parameter that a level gives, in the base year and now."""

    def read(field: str) -> Named:
        return figure_of(law.SUPPLY_PARAMETER, getattr(level, field), of=tag(name, field))

    given = [field for field in SUPPLY_PARAMETERS if getattr(level, field) is not None]
    return [(read(f"base_{field}"), read(field)) for field in given]


def quality_element(network: Network, year: int) -> Named | None:
    """Works out Q_t from the reliability of supply, by §§ 19 and 20 ARegV."""
    report = network.facts.find(events.ReliabilityReported, year)
    if report is None:
        return None
    levels = [
        (
            figure_of(law.RELIABILITY, level.reference_minutes, of=tag(name, "reference_minutes")),
            figure_of(law.RELIABILITY, level.minutes, of=tag(name, "minutes")),
            figure_of(law.RELIABILITY, level.customers, of=tag(name, "customers")),
        )
        for name, level in sorted(report.levels.items())
    ]
    money_factor = figure_of(law.RELIABILITY, report.money_factor, of="money_factor")
    limit = figure_if_given(law.QUALITY_LIMIT, report.limit)
    return law.quality_element(levels, money_factor, limit, year)


def efficiency_bonus(facts: Facts, period: Period, efficient_costs: Figure) -> Named | None:
    """Works out B_0 from the super-efficiency, by § 12a ARegV."""
    values, year = facts.find(events.SuperEfficiencySet, period.number), period.base_year
    if values is None:
        return None
    plain = figure_of(law.SUPER_EFFICIENCY, values.plain, year, "plain")
    standardised = figure_of(law.SUPER_EFFICIENCY, values.standardised, year, "standardised")
    return law.efficiency_bonus((plain, standardised), efficient_costs, year)


def earlier_balance(network: Network, period: Period, year: int) -> Named | None:
    """Returns a year's part of the balances from before 2009, which period 1 spreads."""
    if period.number != 1:
        return None
    parts = []
    for entry in in_order(network.facts.all(events.EarlierBalanceReported)):
        report = entry.fact
        balance = figure_of(law.EARLIER_BALANCE, report.amount, period.years[0], report.label)
        rate = figure_of(RECOVERY_RATE, report.rate, period.years[0], report.label)
        parts.append(law.earlier_balance_part(balance, rate, period))
    return law.EARLIER_BALANCE_PART(total(parts), year) if parts else None
