"""One network's prices for a year, from its cap, its cost centres and its sales forecast."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from regledger import events
from regledger.calculations.charges.allocation import Allocation
from regledger.calculations.charges.positions import FORECAST, Settings, lacking_volumes
from regledger.calculations.network import Network, memoised
from regledger.calculations.price_sheets import PriceSheet, flat_points, priced, rules_in
from regledger.calculations.sheets_in_force import last_sheet
from regledger.calculations.to_cover import notes_on_inputs
from regledger.calculations.transmission.uniform import Uniform, rounded_prices
from regledger.errors import MissingInput, Unanswerable
from regledger.events.charges import RESERVE_FIELDS, UNMETERED, UNMETERED_PRICES
from regledger.events.labels import words
from regledger.figures import (
    ZERO,
    Asked,
    Figure,
    Kind,
    Named,
    Note,
    Wording,
    constant,
    rounded,
    tag,
    total,
)
from regledger.law import equalisation, positions
from regledger.law import tariffs as law
from regledger.law.positions import General
from regledger.words import formatted, listed

_NOT_IN_UNIFORM = Wording(
    Kind.REMARK,
    "The uniform charges do not allow for these positions, so they show in the remainder: {items}.",
)

_ABOVE_CAP = Wording(
    Kind.REMARK,
    "The rounded prices earn {0} euros more than they may. Choose to round them down "
    "(price_rounding_chosen), or the account returns that amount later.",
)
_STILL_ABOVE_CAP = Wording(
    Kind.REMARK,
    "The prices earn {0} euros more than they may, though they are rounded down. That comes from "
    "prices that are set or prescribed.",
)
_EXCHANGE_AGAIN = Wording(
    Kind.MISSING,
    "The costs that this operator exchanged are not those that its cap gives now, with its "
    "upstream costs. The uniform charges follow only once it exchanges again.",
    Asked(events.TransmissionDataExchanged.type),
)
_MUST_LOWER = Wording(
    Kind.REMARK,
    "The {0} prices of {1} would bring in more than the cap now allows. The charges must be "
    "lowered on 1 January (§ 21 Abs. 2, 3 StromNEV); within a year the difference goes to the "
    "account.",
)


def rounds_down(network: Network, year: int) -> bool:
    """Says whether the operator has chosen, for this year or an earlier one, to round down."""
    chosen = network.facts.chosen_for(events.PriceRoundingChosen, year)
    return chosen is not None and chosen.rounding == "down"


class Tariffs:
    def __init__(self, network: Network, year: int, fixed: Mapping[str, Any] = {}) -> None:
        """Works out a year's prices.

        `fixed` are the prices without load metering that a publisher sets at the last moment.
        """
        self.year = year
        self._rounding = Figure.round_down if rounds_down(network, year) else Figure.round
        self._fixed = {n: constant(Decimal(fixed[n])) for n in UNMETERED_PRICES if n in fixed}
        self.allocation = allocation = Allocation(network, year)
        self.volumes = allocation.volumes
        self.demand = self.volumes.demand(is_transmission=bool(network.pool))
        self.uniform: Uniform | None = None
        if (pool := network.pool) and year in equalisation.YEARS:
            self.uniform = pool.uniform(year)
            if network.id not in self.uniform.operators:
                raise MissingInput(
                    events.TransmissionDataExchanged.type,
                    "{network} has not exchanged its data for {year}",
                    network=network.id,
                    year=year,
                )
        self.settings = settings = Settings(network, year, self.volumes)
        self.apart, self._uncovered = dict(allocation.apart), dict[str, list[Figure]]()
        self._lowest = self.volumes.levels[-1]
        if any(each.kind == "street_lighting" for each in settings.positions.values()):
            settings.price_lighting(lighting := self.apart.pop("street_lighting", None))
            self._uncovered[self._lowest] = [lighting] if lighting else []
        self._flat = {level: self._metering(level) for level in (*self.volumes.levels, "")}
        # The network's own: all of a distributor's, and in transmission what is not yet uniform.
        self.levels = self._own_levels(network.id)
        self.individual = {
            name: rounded_prices(
                level, year, tag(self.uniform and "individual", name), self._rounding
            )
            for name, level in self.levels.items()
        }
        self.sheet = PriceSheet(
            {name: self._prices(name) for name in self.volumes.levels}
            | {"": self._unmetered_prices()}
        )

        self.sheet.rules = rules_in(network.facts.chosen_for(events.BillingRulesChosen, year))
        self._add_positions()
        self.notes = list(self._notes(network))

        revenue = self.sheet.by_source(self.volumes, self.apart)
        self.sales = {
            name: law.SALES(amount, year, tag("forecast", name)) for name, amount in revenue.items()
        }
        self.revenue = law.SALES(total(self.sales.values()).round(), year, "forecast")
        self.further = self._from_the_pool(network)
        self.remainder = law.REMAINDER(
            total([self.revenue, *self.further]) - allocation.costs, year
        )
        if self.remainder.value > 0 and not self.uniform:
            wording = _STILL_ABOVE_CAP if rounds_down(network, year) else _ABOVE_CAP
            self.notes.append(wording(formatted(rounded(self.remainder.value), ",f")))

    def _notes(self, network: Network) -> Iterator[Note]:
        yield from self.settings.notes
        yield from self.sheet.oddities()
        yield from lacking_volumes(FORECAST, list(self.sheet.positions.values()), self.volumes)
        yield from self.settings.bands.notes(self.sheet)
        if self.uniform:
            for label, amount in self.sheet.from_positions(self.volumes).items():
                if amount.value and self.sheet.positions[label].kind not in positions.METERS:
                    yield _NOT_IN_UNIFORM(item=label)
        yield from notes_on_inputs(network, self.year)
        if self.uniform:
            own = self.uniform.operators[network.id]
            exchanged = own.cap_basis + (own.subsidy or ZERO)
            if (total(self.allocation.pooled.values()) - exchanged).value.copy_abs() > 1:
                yield _EXCHANGE_AGAIN()

    def _own_levels(self, name: str) -> dict[str, law.Level]:
        if not self.uniform:
            units, upstream = self.allocation.units, self.allocation.upstream
            return law.cascade(units, upstream, self.demand, self.year, "", self._from_positions)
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
                    "the exchanged data of {year} lack the level {level}",
                    year=year,
                    level=level,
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
        further |= {"metering": flat} if (flat := self._flat[level]) else {}
        return prices | {
            name: law.PRICE(self._rounding(price), year, tag(level, name))
            for name, price in further.items()
        }

    def _metering(self, level: str) -> Figure | None:
        costs = self.allocation.units.get(tag("metering", level or UNMETERED))
        flat, uncovered = self.settings.metering(level, costs)
        self._uncovered.setdefault(level or self._lowest, []).extend(filter(None, [uncovered]))
        return flat

    def _base_price(self) -> Figure:
        return self._fixed.get("base_price") or self.volumes("base_price")

    def _standard(self, prices: law.Prices) -> Figure | None:
        """Returns the energy price without load metering, given these low-voltage prices."""
        use, points = self.demand[law.LOW_VOLTAGE].unmetered, self.volumes("unmetered_points")
        return use and law.unmetered_price(prices, use, self._base_price(), points)

    def _from_positions(self, level: str, prices: law.Prices, of: str) -> list[Named]:
        """Returns the revenue of a level's positions, less the costs that only they cover."""
        standard = self._standard(prices) if level == law.LOW_VOLTAGE else None
        standard = standard and law.EXACT_PRICE(standard, self.year, tag(of, UNMETERED))
        general = General(prices, self._base_price(), standard)
        sums = self.settings.revenue(general, level, self._lowest, of)
        if uncovered := self._uncovered.get(level):
            sums.append(law.SIDE_REVENUE(-total(uncovered), self.year, tag(of, level, "costs")))
        return sums

    def _unmetered_prices(self) -> dict[str, Named]:
        low = self.levels.get(law.LOW_VOLTAGE)
        prices: dict[str, Figure] = {}
        if energy := low and self._standard(low.prices):
            if energy.value < 0:
                raise Unanswerable(
                    "The base price brings in more than low voltage without load metering "
                    "costs (§ 17 Abs. 6 StromNEV)."
                )
            exact = law.EXACT_PRICE(energy, self.year, UNMETERED)
            prices = {"base_price": self._base_price(), "unmetered_price": exact}
        prices |= {"unmetered_metering": flat} if (flat := self._flat[""]) else {}
        prices = {name: self._rounding(price) for name, price in prices.items()} | self._fixed
        return {name: law.PRICE(price, self.year, name) for name, price in prices.items()}

    def _add_positions(self) -> None:
        """Adds the positions to the sheet.

        They are worked out from the rounded general prices, since a reader will check them by
        those.
        """
        sheet, known = self.sheet, self.settings.positions
        for each in known.values():
            if each.level and each.level not in sheet.prices:
                raise Unanswerable(
                    "The position {label} is for {level:name}, and the sales forecast has no such "
                    "level.",
                    label=each.label,
                    level=each.level,
                )
        sheet.positions = dict(known)
        sheet.complete(self.year, rounding=self._rounding)
        sheet.implied.clear()
        if band := self.settings.bands.solved(sheet.positions, sheet.general("").standard):
            exact = band.terms["energy_price"]
            price = priced(known[band.label], "energy_price", exact, self.year, "", self._rounding)
            sheet.positions[band.label] = replace(band, terms={"energy_price": price})
        for each in (each for each in sheet.positions.values() if each.kind == "monthly"):
            at = tag(each.level, "monthly_capacity")
            sheet.prices[each.level]["monthly_capacity"] = law.PRICE(
                each.terms["capacity_price"], self.year, at
            )
        # Where every point has a listed device, the level's price was only their measure.
        for level, prices in sheet.prices.items():
            if sheet.first("meter", level) and not flat_points(self.volumes, level, known).value:
                prices.pop("metering" if level else "unmetered_metering", None)

    def _from_the_pool(self, network: Network) -> list[Named]:
        """Returns a transmission operator's subsidy, and what it gets or pays under § 14c
        StromNEV."""
        if not self.uniform or not (pool := network.pool):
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
        """Returns these prices as the data of a `price_sheet_published` event."""
        if self.settings.lacks_module_3:
            raise MissingInput(
                events.HouseholdProfileReported.type,
                "module 3 needs a household's profile{at} to work out its open price",
                at="",
            )
        if broken := list(self.settings.bands.broken(self.sheet)):
            raise Unanswerable(
                "Module 3 breaks its conditions: {broken}.", broken=listed(broken, "; ")
            )
        values = {
            level: {name: price.value for name, price in prices.items()}
            for level, prices in self.sheet.prices.items()
        }
        further = {
            label: each.stated | {name: term.value for name, term in each.terms.items()}
            for label, each in self.sheet.positions.items()
        }
        rules = dict.fromkeys(self.sheet.rules, True)
        return {**values.pop(""), "levels": values, "positions": further, **rules}


@memoised
def tariffs_of(network: Network, year: int) -> Tariffs:
    return Tariffs(network, year)


def _comparable(old: PriceSheet, new: PriceSheet) -> PriceSheet:
    """Returns the old sheet with its positions under the new sheet's labels.

    A position that only the new sheet has counts at its new price.
    """
    known = {}
    for label, each in new.positions.items():
        is_single = each.kind in positions.SINGLE
        found = old.first(each.kind) if is_single else old.positions.get(label)
        general = old.general(each.level)
        has_base = (general.bands if each.level else general.standard) is not None
        if found or has_base or not positions.KINDS[each.kind].is_share:
            known[label] = found or each
    return replace(old, positions=known)


def must_lower_note(network: Network, ours: Tariffs) -> Note | None:
    """Returns a note if the latest published prices would bring in too much on this forecast.

    They must bring in more than the cap allows, and also more than our own prices, because the
    remainder from rounding those obliges nobody to lower anything.
    """
    span = last_sheet(network.facts, ours.year) or last_sheet(network.facts, ours.year - 1)
    if not span:
        return None
    entry = span.entry
    theirs, now = (
        sheet.revenue(ours.volumes) for sheet in (_comparable(span.sheet, ours.sheet), ours.sheet)
    )
    is_too_much = (theirs - now).value > 0 and (theirs - now + ours.remainder).value > 0
    return _MUST_LOWER(words(entry.fact.status), entry.fact.year) if is_too_much else None
