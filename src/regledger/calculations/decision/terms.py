"""A `cap_determined` event as figures, without the parts that the law gives no effect."""

from decimal import Decimal

from regledger.calculations.instruments import efficiency_bonus
from regledger.calculations.network import Network, memoised
from regledger.errors import Unanswerable
from regledger.events import CapDetermined, SuperEfficiencySet
from regledger.events.labels import words
from regledger.figures import EXACT, Figure, Kind, Named, Note, Wording, total
from regledger.law import cap, periods, ramen, release, simplified
from regledger.law.cost_adjustment import BASE_COST, title
from regledger.law.cost_items import ITEMS, REDISPATCH, UNITEMISED, volatile_item
from regledger.law.periods import Applicability, Period, Procedure
from regledger.law.productivity import PRODUCTIVITY_FACTOR
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_if_given, figure_of, figures_by_year
from regledger.words import Text, reworded

NO_EFFECT = Wording(Kind.NO_EFFECT, "{0} has no effect for this network and period ({1}).")
COMPUTED = Wording(
    Kind.MISSING, "Computed from its inputs, since no binding amount is recorded: {items}."
)
INCOMPLETE_CAP = Wording(Kind.MISSING, "The cap rests on stand-ins; see its notes.")
_IN_FLAT_SHARE = Wording(
    Kind.NO_EFFECT,
    "In the simplified procedure the flat share covers {items} (§ 24 Abs. 2, 3 ARegV).",
)
_OTHER_EFFICIENCY = Wording(
    Kind.REMARK,
    "The decision's efficiency is used, though that of the simplified procedure is {0}.",
)
_UNKNOWN_BASE = Wording(
    Kind.MISSING,
    "The decision gives no base-year amount for {items}, so the reported cost is left out. "
    "Record cap_determined again with that amount, even if it is 0.",
)
_NOT_PASSED = Wording(
    Kind.NO_EFFECT,
    "The reported cost has no effect, since it does not pass through in period {0}: {items}.",
)
_BELOW_FLOOR = Wording(
    Kind.REMARK, "The decision's efficiency is used, though it lies below the least value."
)


class Rules:
    """Which provisions hold for a network in a period, and which costs its caps pass through."""

    def __init__(self, network: Network, period: Period, procedure: Procedure) -> None:
        self.period = period
        self.procedure = procedure
        # Whether a flat share stands for most items, which we know of ARegV alone.
        self.is_simplified = procedure == "simplified" and not period.is_assumed
        # The base-year amounts of the costs that pass through, by item and by volatile kind.
        self.items: dict[str, Named] = {}
        self.volatile: dict[str, Named] = {}
        self.trued_up_kinds: list[str] = []
        # They hold for each year of the period.
        self.notes: list[Note] = []
        self._role = network.kind.role
        self._passed_items = network.public.passed_items(network.kind.sector)
        if period.is_assumed and not self._passed_items:
            self.notes.append(ramen.RULES["passed_items"].note)

    def covers(self, scope: Applicability) -> bool:
        """Says whether a provision holds for this kind of network, procedure and period."""
        return scope.covers(self._role, self.procedure, self.period)

    def is_volatile(self, kind: str) -> bool:
        return kind != REDISPATCH or not self.covers(periods.REDISPATCH_NON_CONTROLLABLE)

    def base_of(self, name: str) -> Named | None:
        return self.items.get(name) or self.volatile.get(name)

    def why_left_out(self, name: str) -> Note | None:
        """Returns the reason why a reported cost does not move the caps, or None if it does."""
        is_volatile = name not in ITEMS and self.is_volatile(name)
        if self.is_simplified and not (is_volatile or name in simplified.ADJUSTED_ITEMS):
            return _in_flat_share(name)
        if self.has_base_for(name):
            return None
        if name in ITEMS and not self._passes_through(name):
            return _NOT_PASSED(self.period.number, item=title(ITEMS[name]))
        is_hidden = self.is_simplified and simplified.hides_base(self.period, name)
        # The operating costs of period 5 hold whatever its decision does not name.
        if is_volatile or UNITEMISED in self.items or is_hidden or self.period.is_assumed:
            return _UNKNOWN_BASE(item=title(ITEMS.get(name) or volatile_item(name, False)))
        return None

    def has_base_for(self, name: str) -> bool:
        return self.base_of(name) is not None

    def _passes_through(self, name: str) -> bool:
        if self.period.is_assumed:
            return name in (self._passed_items or ramen.PASSED_ITEMS)
        return ITEMS[name].first_period <= self.period.number


class Decision(Rules):
    """The regulator's decision on a period: the rules, with the amounts of the base year."""

    def __init__(self, network: Network, period: Period, entry: Entry[CapDetermined]) -> None:
        stated = entry.fact
        super().__init__(network, period, stated.procedure)
        _require_possible(network, entry)
        self.entry = entry
        self.items = self._base_costs(stated.non_controllable)
        self.volatile = self._base_costs(stated.volatile_costs)
        self.trued_up_kinds = stated.volatile_true_up
        self.productivity_factor = figure_of(
            PRODUCTIVITY_FACTOR, stated.productivity_factor, period.years[0], "determined"
        )
        self.printed = figures_by_year(cap.PRINTED_CAP, stated.printed_caps)
        self.deductions: dict[int, Named] = {}
        if self._counts("capital_cost_deduction", periods.CAPITAL_COSTS):
            deductions = stated.capital_cost_deduction
            self.deductions = figures_by_year(cap.CAPITAL_COST_DEDUCTION, deductions)
        self.releases: dict[int, Named] = {}
        if self._counts("account_release", periods.RELEASE_IN_DECISION):
            self.releases = figures_by_year(release.DETERMINED_RELEASE, stated.account_release)
        self.capital_costs: Named | None = None
        if self._counts("capital_costs", periods.CAPITAL_APART):
            self.capital_costs = figure_if_given(
                ramen.BASE_CAPITAL_COSTS, stated.capital_costs, period.base_year
            )
        self.stated_bonus: Named | None = None
        if self._counts("efficiency_bonus", periods.BONUS):
            self.stated_bonus = figure_if_given(
                cap.EFFICIENCY_BONUS, stated.efficiency_bonus, period.base_year
            )
        total_costs = figure_of(cap.TOTAL_COSTS, stated.total_costs, period.base_year)
        non_controllable = self._non_controllable(total_costs)
        efficiency = figure_of(cap.EFFICIENCY, stated.efficiency, period.base_year)
        self.computed_bonus = self._bonus(network, total_costs - non_controllable, efficiency)
        bonus = self.stated_bonus or self.computed_bonus
        self.base = cap.BaseYear(period, total_costs, non_controllable, efficiency, bonus)
        self._note_unusual_efficiency(network, efficiency.value)

    def _counts(self, field: str, scope: Applicability) -> bool:
        """Says whether the decision gives a field that the law has a place for. Else it notes."""
        is_given = field in self.entry.fact.model_fields_set
        if is_given and not self.covers(scope):
            self.notes.append(NO_EFFECT(field, scope.provision))
        return is_given and self.covers(scope)

    def _base_costs(self, amounts: dict[str, Decimal]) -> dict[str, Named]:
        year = self.period.base_year
        return {name: figure_of(BASE_COST, amounts[name], year, name) for name in sorted(amounts)}

    def _non_controllable(self, total_costs: Named) -> Named:
        """Returns KA_dnb,0. In the simplified procedure most of it is a flat share of the costs."""
        year, share = self.period.base_year, None
        if self._counts("flat_share", periods.FLAT_SHARE):
            share = figure_if_given(simplified.FLAT_SHARE, self.entry.fact.flat_share, year)
        if self.is_simplified:
            self.notes += map(_in_flat_share, self.items.keys() - simplified.ADJUSTED_ITEMS)
            amount = simplified.flat_non_controllable(
                self.period.number, total_costs, self.items, share
            )
        else:
            redispatch = [
                base for kind, base in self.volatile.items() if not self.is_volatile(kind)
            ]
            amount = total([*self.items.values(), *redispatch])
        return cap.BASE_NON_CONTROLLABLE(amount, year)

    def _bonus(self, network: Network, remaining: Figure, efficiency: Named) -> Named | None:
        """Works out the bonus from a recorded super-efficiency, if the network can have one."""
        bonus = efficiency_bonus(network.facts, self.period, remaining * efficiency)
        if not bonus:
            return None
        if not self.covers(periods.BONUS) or efficiency.value != 1:
            self.notes.append(NO_EFFECT(SuperEfficiencySet.type, periods.BONUS.provision))
            return None
        if not self.stated_bonus:
            self.notes.append(COMPUTED(item=cap.EFFICIENCY_BONUS.title))
        return bonus

    def _note_unusual_efficiency(self, network: Network, efficiency: Decimal) -> None:
        if self.period.is_assumed:
            floor = network.public.rule("efficiency_floor", network.kind.sector)
            if efficiency < floor.value:
                self.notes += [_BELOW_FLOOR(), *floor.notes]
        usual = network.public.simplified_efficiency(network.kind.sector, self.period)
        if self.procedure == "simplified" and usual is not None and usual != efficiency:
            percent = EXACT.scaleb(usual, 2)
            shown = reworded(f"{usual:f}", Text("{percent:f} %", percent=percent))
            self.notes.append(_OTHER_EFFICIENCY(shown))


def _in_flat_share(name: str) -> Note:
    return _IN_FLAT_SHARE(item=title(ITEMS[name]) if name in ITEMS else words(name))


def _require_possible(network: Network, entry: Entry[CapDetermined]) -> None:
    if entry.fact.procedure == "simplified" and network.kind.role == "transmission":
        raise Unanswerable(
            "Event {position} (key {key!r}) uses the simplified procedure, but the "
            "network is registered for transmission. Correct one of the two.",
            position=entry.position,
            key=entry.row.key,
        )


@memoised
def decision_of(network: Network, number: int) -> Decision | None:
    """Returns the network's own decision on the period with this number."""
    entry = network.facts.one(CapDetermined, number)
    period = periods.period(network.kind.sector, number)
    return Decision(network, period, entry) if entry else None


def decision_in(network: Network, year: int) -> Decision | None:
    """Returns the network's own decision on the period that a year lies in."""
    return decision_of(network, periods.period_of(network.kind.sector, year).number)
