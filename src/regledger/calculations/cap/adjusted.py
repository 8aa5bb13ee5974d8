"""One year's cap: as determined, and as adjusted by everything known."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from regledger import events
from regledger.calculations import instruments
from regledger.calculations.cap import holdings
from regledger.calculations.cap.holdings import Holding, cap_years, holdings_in
from regledger.calculations.capital import kanu
from regledger.calculations.decision.determined import cost_basis, original, printed_difference
from regledger.calculations.decision.terms import (
    COMPUTED,
    NO_EFFECT,
    Decision,
    decision_in,
    decision_of,
)
from regledger.calculations.network import Member, Network, memoised, succession
from regledger.calculations.transfers import parts
from regledger.calculations.transmission.pool import pool_of
from regledger.events import CapitalSurchargeApproved, ExpansionFactorApproved, QualityElementSet
from regledger.events.base import EventData
from regledger.figures import ZERO, Figure, Kind, Named, Note, Quantity, Wording, total
from regledger.law import cap, cost_adjustment, periods, ramen
from regledger.law.periods import Applicability
from regledger.law.productivity import productivity_term
from regledger.law.transfers import NETWORK_CAP

_NO_DEDUCTION = Wording(
    Kind.MISSING,
    "The recorded decision has no capital_cost_deduction for the year; it counts as 0.",
    "Der erfasste Beschluss nennt keinen Kapitalkostenabzug für das Jahr; er zählt als 0.",
)
_NO_SURCHARGE = Wording(
    Kind.MISSING,
    "No capital cost surcharge is recorded (capital_surcharge_approved); it counts as 0.",
    "Es ist kein Kapitalkostenaufschlag erfasst; er zählt als 0.",
)
_DECISIONS_FACTOR = Wording(
    Kind.MISSING,
    "The period's productivity factor is not recorded (productivity_factor_set); "
    "the decision's own stands in.",
    "Der Produktivitätsfaktor der Periode ist nicht erfasst; es gilt der Wert des Beschlusses.",
)
_NO_EXPANSION = Wording(
    Kind.MISSING,
    "An earlier year has an expansion factor and this one has none (expansion_factor_approved); "
    "it counts as 1.",
    "Ein Vorjahr hat einen Erweiterungsfaktor, dieses Jahr nicht; er zählt als 1.",
)
_NO_QUALITY = Wording(
    Kind.MISSING,
    "Another year has a quality element and this one has none (quality_element_set); "
    "it counts as 0.",
    "Ein anderes Jahr hat ein Qualitätselement, dieses Jahr nicht; es zählt als 0.",
)
_ALL_GONE = Wording(
    Kind.REMARK,
    "The whole network has passed to {0} from {1}, with its cap and its account.",
    "Das ganze Netz ist ab {1} mit Erlösobergrenze und Konto auf {0} übergegangen.",
)
_NEGATIVE = Wording(
    Kind.REMARK,
    "The transferred shares are more than the cap.",
    "Die übergehenden Anteile übersteigen die Erlösobergrenze.",
)
_APPROVALS = (
    CapitalSurchargeApproved,
    QualityElementSet,
    events.CapAdjustmentGranted,
    events.TransformationElementSet,
)


@dataclass(frozen=True)
class CapFigures:
    decision: Decision
    cap: Named
    terms: list[Named]
    # The figures behind the indexed costs.
    factors: list[Named]
    items: list[Named]
    # Whether its figures are sums over several networks.
    is_joint: bool = False

    def item(self, name: str) -> Named | None:
        return next((each for each in self.items if each.of == name), None)

    @property
    def surcharge(self) -> Named | None:
        return next((each for each in self.terms if each.quantity is cap.CAPITAL_SURCHARGE), None)


class Determined(NamedTuple):
    cap: Named
    printed: Named | None
    deviation: Named | None


class _Own(NamedTuple):
    """One network's part of a cap, before the account's releases."""

    terms: list[Named]
    factors: list[Named]
    items: list[Named]
    notes: list[Note]


def gone_note(network: Network) -> Note:
    assert network.passed_on
    return _ALL_GONE(network.passed_on.data["counterpart"], network.passed_on.data["first_year"])


def _adjusted(network: Network, period: periods.Period, year: int) -> CapFigures:
    if network.is_gone(year):
        decision = decision_of(network, period.number)
        assert decision
        return CapFigures(decision, cap.CAP(ZERO.noting(gone_note(network)), year), [], [], [])
    held = holdings_in(network, year)
    decision = next((each for each in held if not each.decision.is_blank), held[0]).decision
    own = {each.member: _own_cap(each, year) for each in held}
    notes = [note for member, each in own.items() for note in member.notes(each.notes)]
    if network.has_transfers:
        notes += holdings.notes(held)
        for model in _APPROVALS:
            notes += succession.recorded_again(list(own), model, year)
    if decision.covers(periods.CAPITAL_COSTS):
        notes += _lacking_surcharges(held, year)
    notes += kanu.lacking_elements(network, period, year)
    releases = network.surroundings.recursion.releases(network, year, notes)
    notes += [ramen.RULES["account"].note] if releases and period.is_assumed else []

    own = {member: each for member, each in own.items() if each.terms}
    is_joint = any(member.taker for member in own)

    def added(figures: Callable[[_Own], list[Named]]) -> list[Named]:
        listed = ((member, figure) for member, each in own.items() for figure in figures(each))
        return succession.added(listed, is_joint=is_joint)

    terms, factors, items = (added(attrgetter(name)) for name in ("terms", "factors", "items"))
    # Each network's cap is rounded as it would be alone, so a merger keeps the sum to the cent.
    caps = (m.label(NETWORK_CAP(cap.booked(each.terms), year)) for m, each in own.items())
    amount = cap.booked([*(caps if is_joint else terms), *releases])
    notes += [_NEGATIVE()] if network.parts and amount.value < 0 else []
    figure = cap.CAP(amount.noting(*notes), year)
    return CapFigures(decision, figure, terms + releases, factors, items, is_joint)


def _own_cap(holding: Holding, year: int) -> _Own:
    member, decision, costs, moving = holding
    network, period = member.network, decision.period
    notes = [*decision.notes[year], *costs.cap_notes[year]]

    def granted(
        model: type[EventData],
        quantity: Quantity,
        field: str,
        scope: Applicability,
        ours: Named | None = None,
    ) -> Named | None:
        entry = network.facts.one(model, year)
        is_for_nothing = decision.is_blank and quantity is cap.EXPANSION_FACTOR
        if (entry or ours) and (is_for_nothing or not decision.covers(scope)):
            notes.append(NO_EFFECT(model.type if entry else quantity.title, scope.provision))
            return None
        if ours and not entry:
            return quantity(ours.noting(COMPUTED(item=quantity.title)), year)
        return entry and entry.figure(quantity, field)

    ours = instruments.expansion_factor(network, year), instruments.quality_element(network, year)
    expansion = granted(
        ExpansionFactorApproved, cap.EXPANSION_FACTOR, "factor", periods.EXPANSION, ours[0]
    )
    quality = granted(QualityElementSet, cap.QUALITY_ELEMENT, "amount", periods.QUALITY, ours[1])
    surcharge = granted(
        CapitalSurchargeApproved, cap.CAPITAL_SURCHARGE, "amount", periods.CAPITAL_COSTS
    )
    if not quality and not decision.is_blank and decision.covers(periods.QUALITY):
        others = (network.facts.one(QualityElementSet, each) for each in period.years)
        if any(others) and not member.is_covered(QualityElementSet, year):
            notes.append(_NO_QUALITY())
    incentive = None
    if pool := pool_of(network):
        incentive, lacking = pool.incentive_in_cap(network.id, year)
        notes += [] if member.taker and decision.is_blank else lacking
    indexed: Named | None = None
    factors: list[Named] = []
    if not decision.is_blank:
        indexed, factors = _indexed_costs(network, decision, expansion, year, notes)

    volatile, passed = (list(costs.changes(year, volatile=each)) for each in (True, False))
    fixed: Figure = decision.base.non_controllable
    if old_balance := instruments.earlier_balance(network, period, year):
        fixed = fixed + old_balance
    has_fixed = indexed or passed or old_balance
    terms = [
        cost_adjustment.non_controllable(fixed, passed, year) if has_fixed else None,
        indexed,
        cost_basis(network, year)[1].unindexed if indexed else None,
        printed_difference(network, year),
        surcharge,
        kanu.element(member, year),
        quality,
        incentive,
        cost_adjustment.volatile_change(volatile, year) if volatile else None,
        *_granted_adjustments(network, year),
    ]
    if moving:
        terms.append(parts.adjusted_shares(network, moving, decision, year))
        notes += parts.notes(network, moving, costs, year)
    items = [cost.in_force[year] for cost in costs.passed]
    return _Own([term for term in terms if term], factors, items, notes)


def _indexed_costs(
    network: Network, decision: Decision, expansion: Named | None, year: int, notes: list[Note]
) -> tuple[Named, list[Named]]:
    period, public = decision.period, network.public
    if not expansion and decision.covers(periods.EXPANSION):
        earlier = range(period.years[0], year)
        if any(network.facts.one(ExpansionFactorApproved, each) for each in earlier):
            notes.append(_NO_EXPANSION())
    deduction, basis = cost_basis(network, year)
    notes += [_NO_DEDUCTION()] if decision.covers(periods.CAPITAL_COSTS) and not deduction else []
    ratio = public.adjusted_ratio(period, year)
    productivity = public.productivity_term(network.kind.sector, period, year) or productivity_term(
        decision.productivity_factor.noting(_DECISIONS_FACTOR()), period, year
    )
    factors = [deduction, *basis.parts, ratio, productivity, expansion]
    indexed = cap.indexed_costs(basis.total, ratio, productivity, expansion, year)
    return indexed, [factor for factor in factors if factor]


def _lacking_surcharges(held: list[Holding], year: int) -> list[Note]:
    """An approval from before the transfer cannot have been meant for both networks."""

    def approval(member: Member) -> bool:
        return bool(member.facts.one(CapitalSurchargeApproved, year))

    cover = succession.covered([each.member for each in held], year, approval)
    notes = [note for member in cover.lacking for note in member.notes([_NO_SURCHARGE()])]
    for each in held[1:]:
        member, taker = each.member, each.member.taker
        assert taker and member.transfer
        theirs = taker.facts.one(CapitalSurchargeApproved, year)
        is_earlier = theirs and theirs.occurred_on < member.transfer.occurred_on
        if is_earlier and not (approval(member) or each.decision.is_blank):
            notes += member.notes([_NO_SURCHARGE()])
    return notes


@memoised
def determined_cap(network: Network, year: int) -> Determined:
    by_member = []
    for member, decision, _, moving in () if network.is_gone(year) else holdings_in(network, year):
        own = None if decision.is_blank else original(member.network, year)
        if amounts := [each for each in (own, parts.determined_shares(moving, year)) if each]:
            by_member.append((member, cap.DETERMINED(total(amounts), year)))
    determined = succession.summed(by_member) or cap.DETERMINED(ZERO, year)
    own_decision = decision_in(network, year)
    if not own_decision or not (printed := own_decision.printed.get(year)):
        return Determined(determined, None, None)
    ours = original(network, year) if network.has_transfers else determined
    return Determined(determined, printed, cap.DEVIATION(ours - printed, year))


def _granted_adjustments(network: Network, year: int) -> list[Named]:
    groups: dict[Quantity, list[Named]] = {cap.HARDSHIP: [], cap.OTHER_ADJUSTMENTS: []}
    for entry in network.adjustments.get(year, ()):
        _, kind, label = entry.about
        group = groups[cap.HARDSHIP if kind == cap.HARDSHIP.name else cap.OTHER_ADJUSTMENTS]
        group.append(entry.figure(cap.GRANTED_ADJUSTMENT, "amount", of=f"{kind}/{label}"))
    return [quantity(total(group), year) for quantity, group in groups.items() if group]


@memoised
def cap_of(network: Network, year: int) -> CapFigures | None:
    period = periods.period_of(network.kind.sector, year)
    return _adjusted(network, period, year) if holdings.has_cap(network, period, year) else None


def all_caps(network: Network) -> dict[int, CapFigures]:
    return {year: figures for year in cap_years(network) if (figures := cap_of(network, year))}


def rolled_forward(network: Network, year: int) -> Named | None:
    record = network.facts.one(events.YearRolledForward, year)
    return record.figure(cap.ROLLED_FORWARD, "cap") if record else None
