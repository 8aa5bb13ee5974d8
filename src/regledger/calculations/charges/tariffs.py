"""One network's prices for a year, from its cap, its cost centres and its sales forecast."""

from collections.abc import Iterator
from typing import Any

from regledger import events
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.decision.terms import INCOMPLETE_CAP
from regledger.calculations.network import Network, memoised
from regledger.calculations.transmission.pool import pool_of
from regledger.calculations.transmission.uniform import Uniform, rounded_prices
from regledger.calculations.volumes import PriceSheet, Volumes, publication
from regledger.errors import MissingInput, NoRuleInForce, Unanswerable
from regledger.events.base import EventData
from regledger.events.charges import APART, RESERVE_FIELDS, UNMETERED
from regledger.events.labels import words
from regledger.figures import ZERO, Figure, Kind, Named, Note, Wording, total
from regledger.law import equalisation
from regledger.law import tariffs as law
from regledger.projections.entries import Entry, tag
from regledger.words import Text, say

_NO_UPSTREAM = Wording(
    Kind.MISSING,
    "The cap names no upstream_network, so no upstream costs enter at the top level.",
    "Die Erlösobergrenze nennt keine vorgelagerten Netzkosten; oben gehen daher keine ein.",
)
_GIVERS_FORECAST = Wording(
    Kind.NO_EFFECT,
    "The prices cover the joint cap with this network's forecast and cost centres alone. Those "
    "of {items} have no effect, so these must include them.",
    "Die Preise decken die gemeinsame Erlösobergrenze allein mit Prognose und Kostenstellen dieses "
    "Netzes. Die von {items} bleiben ohne Wirkung und müssen darin enthalten sein.",
)
_EXCHANGE_AGAIN = Wording(
    Kind.MISSING,
    "The costs that this operator exchanged are not those that its cap gives now, with its "
    "upstream costs. The uniform charges follow only once it exchanges again.",
    "Die ausgetauschten Kosten entsprechen nicht der jetzigen Erlösobergrenze einschließlich "
    "vorgelagerter Netzkosten. Die einheitlichen Entgelte folgen erst nach erneutem Austausch.",
)
_MUST_LOWER = Wording(
    Kind.REMARK,
    "The {0} prices of {1} would bring in more than the cap now allows. The charges must be "
    "lowered on 1 January (§ 21 Abs. 2, 3 StromNEV); within a year the difference goes to the "
    "account.",
    "Die Preise {1} ({0}) brächten mehr ein, als die Erlösobergrenze jetzt erlaubt. Die "
    "Entgelte sind zum 1. Januar zu senken (§ 21 Abs. 2, 3 StromNEV); unterjährig geht die "
    "Differenz auf das Konto.",
)


def _required(network: Network, model: type[EventData], year: int) -> Entry:
    if entry := network.facts.one(model, year):
        return entry
    raise MissingInput(
        model.type,
        say(
            "the charges of {year} need it",
            "es wird für die Netzentgelte {year} benötigt",
            year=year,
        ),
    )


class Allocation:
    """The cap spread over the cost units of Anlage 3 StromNEV, with the cost centres as the key."""

    def __init__(self, network: Network, year: int) -> None:
        if network.kind.sector != "electricity":
            raise NoRuleInForce(
                say(
                    "regledger works out network charges for electricity only.",
                    "regledger berechnet Netzentgelte nur für Stromnetze.",
                )
            )
        network.require_held(year)
        capped = cap_of(network, year)
        if not capped:
            raise MissingInput(
                events.CapDetermined.type,
                say(
                    "the charges of {year} need its cap",
                    "für die Netzentgelte {year} wird die Erlösobergrenze dieses Jahres benötigt",
                    year=year,
                ),
            )
        self.volumes = Volumes(_required(network, events.SalesForecastReported, year), "forecast")
        self.costs = law.TO_COVER(capped.cap.summarised(INCOMPLETE_CAP()), year)
        upstream = next((item for item in capped.items if item.of == "upstream_network"), None)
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
                        say(
                            "The cost centre {centre} has costs, and the sales forecast of {year} "
                            "has no {lacks}.",
                            "Die Kostenstelle „{german}“ trägt Kosten, aber die Absatzprognose "
                            "{year} nennt {lacks}.",
                            centre=tag(group, name),
                            german=words(group if group == "metering" else "", name),
                            year=year,
                            lacks=lacks,
                        )
                    )
                keys.setdefault(unit, []).append(key)
        scale = (self.costs - self.upstream) / total(
            key for listed in keys.values() for key in listed
        )
        self.units = {
            unit: law.ALLOCATED(total(listed) * scale, year, unit) for unit, listed in keys.items()
        }
        self.apart = {unit: self.units[unit] for unit in APART if unit in self.units}

    def points(self, unit: str) -> Figure:
        kind, _, level = unit.partition("/")
        if kind != "metering":
            return ZERO
        return (
            self.volumes("unmetered_points")
            if level == UNMETERED
            else self.volumes(level, "points")
        )

    def exchange(self) -> dict[str, Any]:
        """What a transmission operator hands to the others (§ 14d StromNEV)."""
        given = self.volumes.entry.data["levels"]
        levels = {name: given[name] | {"costs": each.value} for name, each in self.pooled.items()}
        return {"cap": self.costs.value, "levels": levels}

    @property
    def pooled(self) -> dict[str, Figure]:
        """All of the cap but metering and singly used assets (§ 14b Abs. 1 StromNEV)."""
        top, *lower = self.volumes.levels
        costs = {top: self.units[top] + self.upstream} | {name: self.units[name] for name in lower}
        return {name: amount.round() for name, amount in costs.items()}


class Tariffs:
    def __init__(self, network: Network, year: int) -> None:
        self.year = year
        self.allocation = allocation = Allocation(network, year)
        self.volumes = allocation.volumes
        self.demand = self.volumes.demand(is_transmission=bool(pool_of(network)))
        self.uniform: Uniform | None = None
        if (pool := pool_of(network)) and year in equalisation.YEARS:
            self.uniform = pool.uniform(year)
            if network.id not in self.uniform.operators:
                raise MissingInput(
                    events.TransmissionDataExchanged.type,
                    say(
                        "{network} has not exchanged its data for {year}",
                        "{network} hat seine Daten für {year} nicht ausgetauscht",
                        network=network.id,
                        year=year,
                    ),
                )
        self.notes = list(self._notes(network))
        # Those that are the network's own: all of a distributor's, and none of a uniform year's.
        self.levels = self._own_levels(network.id)
        self.individual = {
            name: rounded_prices(level, year, tag(self.uniform and "individual", name))
            for name, level in self.levels.items()
        }
        self.sheet = PriceSheet(
            {name: self._prices(name) for name in self.volumes.levels}
            | {"": self._unmetered_prices()}
        )

        revenue = self.sheet.charges(self.volumes) | {"metering": self.sheet.metering(self.volumes)}
        revenue |= allocation.apart
        self.sales = {
            name: law.SALES(amount, year, tag("forecast", name)) for name, amount in revenue.items()
        }
        self.revenue = law.SALES(total(self.sales.values()).round(), year, "forecast")
        self.further = self._from_the_pool(network)
        self.remainder = law.REMAINDER(
            total([self.revenue, *self.further]) - allocation.costs, year
        )

    def _notes(self, network: Network) -> Iterator[Note]:
        models = (events.SalesForecastReported, events.CostCentresReported)
        for giver in network.held(self.year)[1:]:
            if any(giver.facts.one(model, self.year) for model in models):
                yield _GIVERS_FORECAST(item=giver.id)
        if self.uniform:
            own = self.uniform.operators[network.id]
            exchanged = own.cap_basis + (own.subsidy or ZERO)
            if (total(self.allocation.pooled.values()) - exchanged).value.copy_abs() > 1:
                yield _EXCHANGE_AGAIN()

    def _own_levels(self, name: str) -> dict[str, law.Level]:
        if not self.uniform:
            return law.cascade(
                self.allocation.units, self.allocation.upstream, self.demand, self.year
            )
        if self.uniform.share.value == 1:
            return {}
        exchanged = self.uniform.operators[name].costs
        costs = {
            level: law.ALLOCATED(
                (1 - self.uniform.share) * exchanged.get(level, ZERO),
                self.year,
                tag("individual", level),
            )
            for level in self.demand
        }
        return law.cascade(costs, ZERO, self.demand, self.year, "individual")

    def _prices(self, level: str) -> dict[str, Named]:
        year, own, uniform = self.year, self.levels.get(level), self.uniform
        prices = self.individual.get(level, {})
        specific = [own.specific] if own else []
        if uniform:
            if level not in uniform.levels:
                raise MissingInput(
                    events.TransmissionDataExchanged.type,
                    say(
                        "the exchanged data of {year} lack the level {level}",
                        "in den ausgetauschten Daten {year} fehlt die Ebene {level:name}",
                        year=year,
                        level=level,
                    ),
                )
            specific.append(uniform.levels[level].specific)
            prices = {
                name: law.PRICE(price + prices[name] if own else price, year, tag(level, name))
                for name, price in uniform.sheet.prices[level].items()
            }
        further = {"monthly_capacity": law.monthly_price(prices["above_capacity"])}
        further |= {
            name: total(specific) * share
            for name in RESERVE_FIELDS
            if (share := self.volumes.given(name))
        }
        further |= self._metering("metering", level)
        return prices | {
            name: law.PRICE(price.round(), year, tag(level, name))
            for name, price in further.items()
        }

    def _metering(self, name: str, level: str) -> dict[str, Figure]:
        unit = tag("metering", level)
        costs, points = self.allocation.units.get(unit), self.allocation.points(unit)
        return {name: costs / points} if costs and points.value else {}

    def _unmetered_prices(self) -> dict[str, Named]:
        use = self.demand[law.LOW_VOLTAGE].unmetered if law.LOW_VOLTAGE in self.levels else None
        prices = self._metering("unmetered_metering", UNMETERED)
        if use:
            base, points = self.volumes("base_price"), self.volumes("unmetered_points")
            energy = law.unmetered_price(self.levels[law.LOW_VOLTAGE].prices, use, base, points)
            prices = {
                "base_price": base,
                "unmetered_price": law.EXACT_PRICE(energy, self.year, UNMETERED),
                **prices,
            }
        return {name: law.PRICE(price.round(), self.year, name) for name, price in prices.items()}

    def _from_the_pool(self, network: Network) -> list[Named]:
        """A transmission operator's subsidy, and what it gets or pays under § 14c StromNEV."""
        if not self.uniform or not (pool := pool_of(network)):
            return []
        transfers = pool.equalisation(self.year).transfers
        net = total(
            t if payee == network.id else -t
            for (payer, payee), t in transfers.items()
            if network.id in (payer, payee)
        )
        subsidy = self.uniform.operators[network.id].subsidy
        return [*filter(None, [subsidy]), equalisation.NET_EQUALISATION(net, self.year)]

    def publication(self) -> dict[str, Any]:
        """The data of `price_sheet_published`."""
        values = {
            level: {name: price.value for name, price in prices.items()}
            for level, prices in self.sheet.prices.items()
        }
        return {**values.pop(""), "levels": values}


tariffs_of = memoised(Tariffs)


def must_lower_note(network: Network, ours: Tariffs) -> Note | None:
    """The latest sheet on this forecast. Our own prices' rounding remainder obliges nobody."""
    entry = publication(network.facts, ours.year) or publication(network.facts, ours.year - 1)
    if not entry:
        return None
    theirs, now = (
        total([*s.charges(ours.volumes).values(), s.metering(ours.volumes)])
        for s in (PriceSheet.published(entry), ours.sheet)
    )
    is_too_much = (theirs - now).value > 0 and (theirs - now + ours.remainder).value > 0
    return _MUST_LOWER(words(entry.data["status"]), entry.data["year"]) if is_too_much else None
