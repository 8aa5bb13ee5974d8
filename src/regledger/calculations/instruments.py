"""The expansion factor, the bonus, the quality element and the old balance, from their inputs."""

from regledger import events
from regledger.calculations.network import Network
from regledger.events.instruments import SUPPLY_PARAMETERS
from regledger.figures import Figure, Named, total
from regledger.law import instruments as law
from regledger.law.capital.network_costs import RECOVERY_RATE
from regledger.law.periods import Period
from regledger.projections.entries import tag
from regledger.projections.facts import Facts, in_order


def expansion_factor(network: Network, year: int) -> Named | None:
    entry = network.facts.one(events.SupplyTaskReported, year)
    if not entry:
        return None
    levels = []
    for name, level in sorted(entry.data["levels"].items()):
        given = {
            f: entry.figure(law.SUPPLY_PARAMETER, "levels", name, f, of=tag(name, f))
            for f in level
            if f != "weight"
        }
        pairs = [(given[f"base_{p}"], given[p]) for p in SUPPLY_PARAMETERS if p in given]
        weight = entry.figure(law.LEVEL_WEIGHT, "levels", name, "weight", of=name)
        levels.append((weight, law.level_expansion(pairs, year, name)))
    return law.expansion_factor(levels, year)


def quality_element(network: Network, year: int) -> Named | None:
    entry = network.facts.one(events.ReliabilityReported, year)
    if not entry:
        return None

    def read(*path: str) -> Named:
        return entry.figure(law.RELIABILITY, *path, of=tag(*path[-2:]))

    levels = (
        (
            read("levels", n, "reference_minutes"),
            read("levels", n, "minutes"),
            read("levels", n, "customers"),
        )
        for n in sorted(entry.data["levels"])
    )
    return law.quality_element(
        levels, read("money_factor"), entry.optional(law.QUALITY_LIMIT, "limit"), year
    )


def efficiency_bonus(facts: Facts, period: Period, efficient_costs: Figure) -> Named | None:
    entry, year = facts.one(events.SuperEfficiencySet, period.number), period.base_year
    if not entry:
        return None
    plain, standardised = (
        entry.figure(law.SUPER_EFFICIENCY, f, year=year, of=f) for f in ("plain", "standardised")
    )
    return law.efficiency_bonus((plain, standardised), efficient_costs, year)


def earlier_balance(network: Network, period: Period, year: int) -> Named | None:
    if period.number != 1:
        return None
    parts = []
    for entry in in_order(network.facts.all(events.EarlierBalanceReported)):
        named = {"year": period.years[0], "of": entry.data["label"]}
        balance = entry.figure(law.EARLIER_BALANCE, "amount", **named)
        rate = entry.figure(RECOVERY_RATE, "rate", **named)
        parts.append(law.earlier_balance_part(balance, rate, period))
    return law.EARLIER_BALANCE_PART(total(parts), year) if parts else None
