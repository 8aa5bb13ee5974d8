"""Spreads what an electricity network's prices must cover over its cost units."""

from typing import Any

from regledger import events
from regledger.calculations.network import Network
from regledger.calculations.to_cover import CostsToCover, required
from regledger.calculations.volumes import Volumes
from regledger.errors import Unanswerable
from regledger.events.charges import APART, UNMETERED
from regledger.events.labels import words
from regledger.figures import ZERO, Asked, Figure, Kind, Named, Wording, parts_of, tag, total
from regledger.law import tariffs as law
from regledger.projections.typed import figure_of
from regledger.words import Text

_NO_UPSTREAM = Wording(
    Kind.MISSING,
    "The cap names no upstream_network, so no upstream costs enter at the top level.",
    Asked(events.CapDetermined.type),
)
_NO_CENTRE = Wording(
    Kind.MISSING,
    "No cost centre is given for {items}, so that level has no costs of its own. Give 0 if so.",
    Asked(events.CostCentresReported.type),
)


class Allocation(CostsToCover):
    """The cap spread over the cost units of Anlage 3 StromNEV, with the cost centres as the key."""

    def __init__(self, network: Network, year: int) -> None:
        super().__init__(network, year)
        self.volumes = Volumes(required(network, events.SalesForecastReported, year), "forecast")
        upstream = self.capped.item("upstream_network")
        self.upstream = upstream or (ZERO if network.pool else ZERO.noting(_NO_UPSTREAM()))

        report = required(network, events.CostCentresReported, year)
        levels = self.volumes.levels
        homes = {"system_services": levels[0], "house_connections": law.LOW_VOLTAGE}
        keys: dict[str, list[Named]] = {name: [] for name in levels}
        for group, amounts in (("centres", report.centres), ("metering", report.metering)):
            for name in sorted(amounts):
                unit = tag("metering", name) if group == "metering" else homes.get(name, name)
                key = figure_of(law.COST_CENTRE, amounts[name], of=tag(group, name))
                if key.value and not (unit in (*levels, *APART) or self.points(unit).value):
                    lacks = Text("metering points") if group == "metering" else Text("such level")
                    raise Unanswerable(
                        "The cost centre {centre} has costs, and the sales forecast of {year} "
                        "has no {lacks}.",
                        centre=tag(group, name),
                        title=words(group if group == "metering" else "", name),
                        year=year,
                        lacks=lacks,
                    )
                keys.setdefault(unit, []).append(key)
        # What is passed on for one level is spread with the rest, and then taken from that level.
        relief = [(level, amount) for level, amount in self.passed_by_level if level]
        for level, _ in (each for each in relief if each[0] not in levels):
            raise Unanswerable(
                "Renewable costs are passed on for {level:name}, and the sales forecast of "
                "{year} has no such level.",
                level=level,
                year=year,
            )
        spread = total([self.costs, *(amount for _, amount in relief)]) - self.upstream
        scale = spread / total(key for listed in keys.values() for key in listed)
        self.units = {}
        for unit, listed in keys.items():
            less = (-amount for level, amount in relief if level == unit)
            self.units[unit] = law.ALLOCATED(total([total(listed) * scale, *less]), year, unit)
        for level in (level for level in levels if level not in report.centres):
            self.units[level].notes |= {_NO_CENTRE(item=words(level))}
        self.apart = {unit: self.units[unit] for unit in APART if unit in self.units}

    def points(self, unit: str) -> Figure:
        """Returns the metering points of a unit, which only those of metering have."""
        kind, level = parts_of(unit)[0], parts_of(unit)[-1]
        if kind != "metering":
            return ZERO
        if level == UNMETERED:
            return self.volumes("unmetered_points")
        return self.volumes(level, "points")

    def exchange(self) -> dict[str, Any]:
        """Returns what a transmission operator hands to the others (§ 14d StromNEV)."""
        levels = {
            name: self.volumes.report.levels[name].model_dump(exclude_unset=True)
            | {"costs": costs.value}
            for name, costs in self.pooled.items()
        }
        return {"cap": self.cap.value, "levels": levels}

    @property
    def pooled(self) -> dict[str, Figure]:
        """Returns the costs that each level brings into the uniform charges.

        That is all of the cap but metering and singly used assets (§ 14b Abs. 1 StromNEV).
        """
        top, *lower = self.volumes.levels
        costs = {top: self.units[top] + self.upstream} | {name: self.units[name] for name in lower}
        return {name: amount.round() for name, amount in costs.items()}
