"""What a year's prices must cover, and how that is spread over the cost units."""

from typing import Any

from regledger import events
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.decision.terms import INCOMPLETE_CAP
from regledger.calculations.network import Member, Network, succession
from regledger.calculations.transmission.pool import pool_of
from regledger.calculations.volumes import Volumes
from regledger.errors import MissingInput, NoRuleInForce, Unanswerable
from regledger.events.base import EventData
from regledger.events.charges import APART, UNMETERED
from regledger.events.labels import words
from regledger.figures import ZERO, Figure, Kind, Named, Wording, total
from regledger.law import account, periods, ramen
from regledger.law import tariffs as law
from regledger.projections.entries import Entry, tag
from regledger.words import Text

_NO_UPSTREAM = Wording(
    Kind.MISSING,
    "The cap names no upstream_network, so no upstream costs enter at the top level.",
    "Die Erlösobergrenze nennt keine vorgelagerten Netzkosten; oben gehen daher keine ein.",
)
_NO_CENTRE = Wording(
    Kind.MISSING,
    "No cost centre is given for {items}, so that level has no costs of its own. Give 0 if so.",
    "Für {items} fehlt die Kostenstelle; die Ebene trägt daher keine eigenen Kosten. Falls das "
    "stimmt, geben Sie 0 an.",
)
_PASSED_ON = Wording(
    Kind.REMARK,
    "The costs passed on under BK8-24-001-A are as recorded. They lower the prices, and count as "
    "revenue besides that from charges.",
    "Die nach BK8-24-001-A gewälzten Mehrkosten gelten wie erfasst. Sie senken die Preise und "
    "zählen neben den Netzentgelten als Erlös.",
)


def passed_on(network: Network, year: int) -> list[Named]:
    """By level, if any."""
    entries = network.facts.by_year(events.RenewableCostsPassedOn).get(year, ())
    found = [e.figure(account.PASSED_ON, "amount", of=e.data.get("level", "")) for e in entries]
    for each in found:
        each.notes |= {_PASSED_ON()}
    return found


def application(member: Member, year: int) -> Named | None:
    """As stated or as filed, whichever is later."""
    stated = member.facts.one(events.CapitalSurchargeApplied, year)
    filed = member.facts.one(events.DutyFiled, "surcharge", year)
    found = (entry for entry in (stated, filed) if entry and "amount" in entry.data)
    entry = max(found, key=lambda each: each.rank, default=None)
    return entry and entry.figure(law.APPLIED, "amount", of=member.tag)


def applied_for(network: Network, year: int) -> list[Named]:
    """The surcharges that wait for their approval. A taker's application covers its givers."""

    def is_approved(member: Member) -> bool:
        return any(
            m.facts.one(events.CapitalSurchargeApproved, year)
            for m in (member, *member.reporters(year))
        )

    reports = succession.covered(network.held(year), year, lambda m: application(m, year)).reports
    return [amount for member, amount in reports.items() if not is_approved(member)]


def _required(network: Network, model: type[EventData], year: int) -> Entry:
    if entry := network.facts.one(model, year):
        return entry
    raise MissingInput(
        model.type,
        "the charges of {year} need it",
        "es wird für die Netzentgelte {year} benötigt",
        year=year,
    )


def require_electricity(network: Network) -> None:
    if network.kind.sector != "electricity":
        raise NoRuleInForce(
            "regledger works out network charges for electricity only.",
            "regledger berechnet Netzentgelte nur für Stromnetze.",
        )


class Allocation:
    """The cap spread over the cost units of Anlage 3 StromNEV, with the cost centres as the key."""

    def __init__(self, network: Network, year: int) -> None:
        require_electricity(network)
        is_assumed = periods.is_assumed(network.kind.sector, year)
        if is_assumed and pool_of(network):
            raise NoRuleInForce(
                "§ 14b StromNEV: {cause}.", "§ 14b StromNEV: {cause}.", cause=periods.AFTER_AREGV
            )
        network.require_held(year)
        capped = cap_of(network, year)
        if not capped:
            raise MissingInput(
                events.CapDetermined.type,
                "the charges of {year} need its cap",
                "für die Netzentgelte {year} wird die Erlösobergrenze dieses Jahres benötigt",
                year=year,
            )
        self.volumes = Volumes(_required(network, events.SalesForecastReported, year), "forecast")
        self.cap, self.applied = capped.cap, applied_for(network, year)
        by_member = ((m, each) for m in network.held(year) for each in passed_on(m.network, year))
        passed = [(each.of, member.quoted(each)) for member, each in by_member]
        self.passed_on = [amount for _, amount in passed]
        assumed = [ramen.RULES["charges"].note] * is_assumed
        terms = [capped.cap.summarised(INCOMPLETE_CAP()).noting(*assumed), *self.applied]
        self.costs = law.TO_COVER(total([*terms, *(-each for each in self.passed_on)]), year)
        upstream = capped.item("upstream_network")
        self.upstream = upstream or (ZERO if pool_of(network) else ZERO.noting(_NO_UPSTREAM()))

        entry = _required(network, events.CostCentresReported, year)
        levels = self.volumes.levels
        homes = {"system_services": levels[0], "house_connections": law.LOW_VOLTAGE}
        keys: dict[str, list[Named]] = {name: [] for name in levels}
        for group in ("centres", "metering"):
            for name in sorted(entry.data.get(group, ())):
                unit = tag("metering", name) if group == "metering" else homes.get(name, name)
                key = entry.figure(law.COST_CENTRE, group, name, of=tag(group, name))
                if key.value and not (unit in (*levels, *APART) or self.points(unit).value):
                    lacks = (
                        Text("metering points", "dafür keine Entnahmestellen")
                        if group == "metering"
                        else Text("such level", "diese Ebene nicht")
                    )
                    raise Unanswerable(
                        "The cost centre {centre} has costs, and the sales forecast of {year} "
                        "has no {lacks}.",
                        "Die Kostenstelle „{title}“ trägt Kosten, aber die Absatzprognose "
                        "{year} nennt {lacks}.",
                        centre=tag(group, name),
                        title=words(group if group == "metering" else "", name),
                        year=year,
                        lacks=lacks,
                    )
                keys.setdefault(unit, []).append(key)
        # What is passed on for one level is spread with the rest, and then taken from that level.
        relief = [(level, amount) for level, amount in passed if level]
        for level, _ in (each for each in relief if each[0] not in levels):
            raise Unanswerable(
                "Renewable costs are passed on for {level:name}, and the sales forecast of "
                "{year} has no such level.",
                "Für die Ebene {level:name} sind Mehrkosten gewälzt, aber die Absatzprognose "
                "{year} nennt diese Ebene nicht.",
                level=level,
                year=year,
            )
        spread = total([self.costs, *(amount for _, amount in relief)]) - self.upstream
        scale = spread / total(key for listed in keys.values() for key in listed)
        self.units = {}
        for unit, listed in keys.items():
            less = (-amount for level, amount in relief if level == unit)
            self.units[unit] = law.ALLOCATED(total([total(listed) * scale, *less]), year, unit)
        for level in (level for level in levels if level not in entry.data["centres"]):
            self.units[level].notes |= {_NO_CENTRE(item=words(level))}
        self.apart = {unit: self.units[unit] for unit in APART if unit in self.units}

    def points(self, unit: str) -> Figure:
        kind, _, level = unit.partition("/")
        if kind != "metering":
            return ZERO
        if level == UNMETERED:
            return self.volumes("unmetered_points")
        return self.volumes(level, "points")

    def exchange(self) -> dict[str, Any]:
        """What a transmission operator hands to the others (§ 14d StromNEV)."""
        given = self.volumes.entry.data["levels"]
        levels = {name: given[name] | {"costs": each.value} for name, each in self.pooled.items()}
        return {"cap": self.cap.value, "levels": levels}

    @property
    def pooled(self) -> dict[str, Figure]:
        """All of the cap but metering and singly used assets (§ 14b Abs. 1 StromNEV)."""
        top, *lower = self.volumes.levels
        costs = {top: self.units[top] + self.upstream} | {name: self.units[name] for name in lower}
        return {name: amount.round() for name, amount in costs.items()}
