"""A `cap_determined` event as figures, without the parts that the law gives no effect."""

from collections import defaultdict
from decimal import Decimal
from typing import final

from regledger import events
from regledger.calculations.instruments import efficiency_bonus
from regledger.calculations.network import Network, memoised
from regledger.errors import Unanswerable
from regledger.events import SuperEfficiencySet
from regledger.events.labels import words
from regledger.figures import EXACT, Kind, Named, Note, Quantity, Wording, total
from regledger.law import cap, periods, ramen, release, simplified
from regledger.law.cost_adjustment import BASE_COST, title
from regledger.law.cost_items import ITEMS, REDISPATCH, UNITEMISED, volatile_item
from regledger.law.periods import Applicability, Period, Procedure
from regledger.law.productivity import PRODUCTIVITY_FACTOR
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts
from regledger.words import say

NO_EFFECT = Wording(
    Kind.NO_EFFECT,
    "{0} has no effect for this network and period ({1}).",
    "{0:name} bleibt für dieses Netz in dieser Periode ohne Wirkung ({1}).",
)
COMPUTED = Wording(
    Kind.MISSING,
    "Computed from its inputs, since no binding amount is recorded: {items}.",
    "Aus den Eingaben berechnet, da kein festgelegter Betrag erfasst ist: {items}.",
)
INCOMPLETE_CAP = Wording(
    Kind.MISSING,
    "The cap rests on stand-ins; see its notes.",
    "Die Erlösobergrenze beruht auf Ersatzwerten; siehe deren Hinweise.",
)
_IN_FLAT_SHARE = Wording(
    Kind.NO_EFFECT,
    "In the simplified procedure the flat share covers {items} (§ 24 Abs. 2, 3 ARegV).",
    "Im vereinfachten Verfahren ist mit der Pauschale abgegolten: {items} (§ 24 Abs. 2, 3 ARegV).",
)
_OTHER_EFFICIENCY = Wording(
    Kind.REMARK,
    "The decision's efficiency is used, though that of the simplified procedure is {0}.",
    "Es gilt der Effizienzwert des Beschlusses; im vereinfachten Verfahren beträgt er sonst {0}.",
)
_UNKNOWN_BASE = Wording(
    Kind.MISSING,
    "The decision gives no base-year amount for {items}, so the reported cost is left out. "
    "Record cap_determined again with that amount, even if it is 0.",
    "Der Beschluss nennt keinen Basisjahrbetrag für {items}; die gemeldeten Kosten bleiben "
    "unberücksichtigt. Bitte den Beschluss mit diesem Betrag neu erfassen, auch wenn er 0 ist.",
)
_NOT_PASSED = Wording(
    Kind.NO_EFFECT,
    "The reported cost has no effect, since it does not pass through in period {0}: {items}.",
    "Die gemeldeten Kosten bleiben ohne Wirkung, da sie in der {0}. Regulierungsperiode nicht "
    "durchgereicht werden: {items}.",
)
_BELOW_FLOOR = Wording(
    Kind.REMARK,
    "The decision's efficiency is used, though it lies below the least value.",
    "Es gilt der Effizienzwert des Beschlusses, obwohl er unter der Mindesteffizienz liegt.",
)


def in_flat_share(name: str) -> Note:
    return _IN_FLAT_SHARE(item=title(ITEMS[name]) if name in ITEMS else words(name))


@final
class Decision:
    """Without an `entry` it is blank: that of a network which has no costs of its own in the
    period, but only what it took over. It then follows the procedure of the decision `like`."""

    def __init__(
        self, network: Network, period: Period, entry: Entry | None, like: "Decision | None" = None
    ) -> None:
        kind, public = network.kind, network.public
        self.entry, self.period, self.is_blank = entry, period, not entry
        self._data, self._like, self._role = entry.data if entry else {}, like, kind.role
        rules = like._data if like else self._data
        self.procedure: Procedure = rules.get("procedure", "regular")
        # Whether a flat share stands for most items, which we know of ARegV alone.
        self.is_simplified = self.procedure == "simplified" and not period.is_assumed
        if entry and self.procedure == "simplified" and kind.role == "transmission":
            raise Unanswerable(
                "Event {position} (key {key!r}) uses the simplified procedure, but the "
                "network is registered for transmission. Correct one of the two.",
                "Ereignis {position} (Schlüssel „{key}“) nennt das vereinfachte Verfahren, das "
                "Netz ist aber als Transportnetz angelegt. Bitte eines von beiden berichtigen.",
                position=entry.position,
                key=entry.row.key,
            )
        self.notes: defaultdict[int, list[Note]] = defaultdict(list)
        self.items = self._amounts("non_controllable")
        self.volatile = self._amounts("volatile_costs")
        self.trued_up_kinds = rules.get("volatile_true_up", ())
        own = self._read(PRODUCTIVITY_FACTOR, "productivity_factor", period.years[0], "determined")
        self.productivity_factor: Named = like.productivity_factor if like else own
        self.printed = entry.by_year(cap.PRINTED_CAP, "printed_caps") if entry else {}
        self.stated_bonus: Named | None = None
        self.computed_bonus: Named | None = None
        self.deductions: dict[int, Named] = {}
        if entry and self._counts("capital_cost_deduction", periods.CAPITAL_COSTS):
            self.deductions = entry.by_year(cap.CAPITAL_COST_DEDUCTION, "capital_cost_deduction")
        self.releases: dict[int, Named] = {}
        if entry and self._counts("account_release", periods.RELEASE_IN_DECISION):
            self.releases = entry.by_year(release.DETERMINED_RELEASE, "account_release")
        self.capital_costs: Named | None = None
        if self._counts("capital_costs", periods.CAPITAL_APART):
            self.capital_costs = self._read(
                ramen.BASE_CAPITAL_COSTS, "capital_costs", period.base_year
            )
        self.base = self._base_year(network.facts)
        self._passed = public.passed_items(kind.sector) if period.is_assumed else None
        if period.is_assumed and not self._passed:
            self._note(ramen.RULES["passed_items"].note)
        if entry and period.is_assumed:
            floor = public.rule("efficiency_floor", kind.sector)
            for note in (_BELOW_FLOOR(), *floor.notes) * (self.base.efficiency.value < floor.value):
                self._note(note)
        published = public.simplified_efficiency(kind.sector, self.period)
        if entry and self.procedure == "simplified" and published:
            value = published.data["efficiency"]
            if Decimal(value) != self.base.efficiency.value:
                percent = EXACT.scaleb(Decimal(value), 2)
                self._note(
                    _OTHER_EFFICIENCY(say("{value}", "{percent:f} %", value=value, percent=percent))
                )

    def base_of(self, name: str) -> Named | None:
        return self.items.get(name) or self.volatile.get(name)

    def leaves_out(self, name: str, *, has_moved: bool = False) -> Note | None:
        """Why a reported cost does not move this decision's caps, if it does not."""
        if self._like:
            return self._like.leaves_out(name)
        is_volatile = name not in ITEMS and self.is_volatile(name)
        if self.is_simplified and not (is_volatile or name in simplified.ADJUSTED_ITEMS):
            return in_flat_share(name)
        if self.base_of(name) or (self.is_blank and has_moved):
            return None
        if name in ITEMS and not self._passes(name):
            return _NOT_PASSED(self.period.number, item=title(ITEMS[name]))
        hidden = self.is_simplified and simplified.hides_base(self.period, name)
        # The operating costs of period 5 hold whatever its decision does not name.
        if is_volatile or UNITEMISED in self.items or hidden or self.period.is_assumed:
            return _UNKNOWN_BASE(item=title(ITEMS.get(name) or volatile_item(name, False)))
        return None

    def _passes(self, name: str) -> bool:
        if self.period.is_assumed:
            return name in (self._passed or ramen.PASSED_ITEMS)
        return ITEMS[name].first_period <= self.period.number

    def covers(self, scope: Applicability) -> bool:
        return scope.covers(self._role, self.procedure, self.period)

    def is_volatile(self, kind: str) -> bool:
        return kind != REDISPATCH or not self.covers(periods.REDISPATCH_NON_CONTROLLABLE)

    def _note(self, note: Note) -> None:
        for year in self.period.years:
            self.notes[year].append(note)

    def _counts(self, field: str, scope: Applicability) -> bool:
        """Whether the decision has the field, and the law a place for it."""
        if field in self._data and not self.covers(scope):
            self._note(NO_EFFECT(field, scope.provision))
        return field in self._data and self.covers(scope)

    def _read(self, quantity: Quantity, field: str, year: int, of: str = "") -> Named:
        if not self.entry:
            return quantity(0, year, of)
        return self.entry.figure(quantity, field, year=year, of=of)

    def _amounts(self, field: str) -> dict[str, Named]:
        entry = self.entry
        return {
            name: entry.figure(BASE_COST, field, name, year=self.period.base_year, of=name)
            for name in sorted(self._data.get(field, ()))
            if entry
        }

    def _base_year(self, facts: Facts) -> cap.BaseYear:
        year = self.period.base_year
        total_costs = self._read(cap.TOTAL_COSTS, "total_costs", year)
        share = None
        if self._counts("flat_share", periods.FLAT_SHARE):
            share = self._read(simplified.FLAT_SHARE, "flat_share", year)
        if self._counts("efficiency_bonus", periods.BONUS):
            self.stated_bonus = self._read(cap.EFFICIENCY_BONUS, "efficiency_bonus", year)
        if self.is_simplified and not self.is_blank:
            fixed = simplified.flat_non_controllable(
                self.period.number, total_costs, self.items, share
            )
            for name in self.items.keys() - simplified.ADJUSTED_ITEMS:
                self._note(in_flat_share(name))
        else:
            redispatch = (
                base for kind, base in self.volatile.items() if not self.is_volatile(kind)
            )
            fixed = total([*self.items.values(), *redispatch])
        non_controllable = cap.BASE_NON_CONTROLLABLE(fixed, year)
        efficiency = self._read(cap.EFFICIENCY, "efficiency", year)
        bonus = efficiency_bonus(facts, self.period, (total_costs - non_controllable) * efficiency)
        if bonus and self.covers(periods.BONUS) and efficiency.value == 1:
            self.computed_bonus = bonus
        elif bonus:
            self._note(NO_EFFECT(SuperEfficiencySet.type, periods.BONUS.provision))
        if self.computed_bonus and not self.stated_bonus:
            self._note(COMPUTED(item=cap.EFFICIENCY_BONUS.title))
        bonus = self.stated_bonus or self.computed_bonus
        return cap.BaseYear(self.period, total_costs, non_controllable, efficiency, bonus)


@memoised
def decision_of(network: Network, number: int) -> Decision | None:
    entry = network.facts.one(events.CapDetermined, number)
    period = periods.period(network.kind.sector, number)
    return Decision(network, period, entry) if entry else None


def decision_in(network: Network, year: int) -> Decision | None:
    return decision_of(network, periods.period_of(network.kind.sector, year).number)
