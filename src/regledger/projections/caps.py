"""One year's cap: as determined, and as adjusted by everything known."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from regledger import events
from regledger.errors import Unanswerable
from regledger.events import CapitalSurchargeApproved, ExpansionFactorApproved, QualityElementSet
from regledger.events.base import EventData
from regledger.figures.figure import ZERO, Figure, Named, Quantity, total
from regledger.figures.notes import Kind, Note, Wording
from regledger.law import cap, cost_adjustment, periods
from regledger.law.capital import deduction as capital_deduction
from regledger.law.periods import Applicability
from regledger.law.productivity import productivity_term
from regledger.law.release import ACCOUNT_RELEASE
from regledger.law.transfers import NETWORK_CAP
from regledger.projections import holdings
from regledger.projections.capital import instruments
from regledger.projections.capital.deduction import recorded_difference
from regledger.projections.decision import COMPUTED, NO_EFFECT, Decision
from regledger.projections.holdings import Holding
from regledger.projections.releases import vintages_of
from regledger.projections.transfers import parts, succession

if TYPE_CHECKING:
    from regledger.projections.network import Network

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
_INCOMPLETE_RELEASE = Wording(
    Kind.MISSING,
    "The account release comes from balances that rest on stand-ins: {items}.",
    "Die Zu- und Abschläge stammen aus Salden, die auf Ersatzwerten beruhen: {items}.",
)
_SKIPPED_YEAR = Wording(
    Kind.REMARK,
    "The binding release names no amount for this year, from the account of: {items}.",
    "Die genehmigte Auflösung nennt für dieses Jahr keinen Betrag aus dem Konto: {items}.",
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
_NO_RELEASE = Wording(
    Kind.MISSING,
    "Nothing is released from account years without a balance (revenue_reported or "
    "account_balance_approved): {items}.",
    "Aus Kontojahren ohne Saldo wird nichts aufgelöst: {items}.",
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
_APPROVALS = (CapitalSurchargeApproved, QualityElementSet, events.CapAdjustmentGranted)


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


def gone_note(network: "Network") -> Note:
    assert network.passed_on
    return _ALL_GONE(network.passed_on.data["counterpart"], network.passed_on.data["first_year"])


def adjusted_cap(network: "Network", period: periods.Period, year: int) -> CapFigures:
    if network.is_gone(year):
        decision = network.decision(period.number)
        assert decision
        return CapFigures(decision, cap.CAP(ZERO.noting(gone_note(network)), year), [], [], [])
    held = network.holdings_in(year)
    decision = next((each for each in held if not each.decision.is_blank), held[0]).decision
    own = {each.member: _own_cap(each, year) for each in held}
    notes = [note for member, each in own.items() for note in member.notes(each.notes)]
    if network.has_transfers:
        notes += holdings.notes(held)
        for model in _APPROVALS:
            notes += succession.recorded_again(list(own), model, year)
    if decision.covers(periods.CAPITAL_COSTS):
        notes += _lacking_surcharges(held, year)
    releases = account_release(network, year, notes)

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
        notes += (
            [_NO_QUALITY()]
            if any(others) and not member.is_covered(QualityElementSet, year)
            else []
        )
    incentive = None
    if network.pool:
        incentive, lacking = network.pool.incentive_in_cap(network.id, year)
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
        surcharge,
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
    network: "Network", decision: Decision, expansion: Named | None, year: int, notes: list[Note]
) -> tuple[Named, list[Named]]:
    period, public = decision.period, network.public
    if not expansion and decision.covers(periods.EXPANSION):
        earlier = (
            network.facts.one(ExpansionFactorApproved, y) for y in range(period.years[0], year)
        )
        notes += [_NO_EXPANSION()] if any(earlier) else []
    deduction, basis = network.cost_basis(year)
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

    def approval(member: succession.Member) -> bool:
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


def cost_basis(network: "Network", year: int) -> tuple[Named | None, cap.CostBasis]:
    """The deduction and the costs before indexing, by the network's own decision."""
    decision = network.decision(periods.period_of(network.kind.sector, year).number)
    assert decision
    has_one = decision.covers(periods.CAPITAL_COSTS)
    deduction = _deduction(network, decision, year) if has_one else None
    return deduction, cap.cost_basis(decision.base, deduction, year)


def original(network: "Network", year: int) -> Figure:
    """What the network's own decision determined, before any transfer."""
    decision = network.decision(periods.period_of(network.kind.sector, year).number)
    assert decision
    of, basis = "determined", network.cost_basis(year)[1]
    ratio = network.public.determined_ratio(decision.period, year)
    productivity = productivity_term(decision.productivity_factor, decision.period, year, of)
    terms = [
        decision.base.non_controllable,
        cap.indexed_costs(basis.total, ratio, productivity, None, year, of),
        decision.releases.get(year),
    ]
    return cap.booked(term for term in terms if term)


def determined_cap(network: "Network", year: int) -> Determined:
    by_member = []
    for member, decision, _, moving in () if network.is_gone(year) else network.holdings_in(year):
        own = None if decision.is_blank else member.network.original(year)
        if amounts := [each for each in (own, parts.determined_shares(moving, year)) if each]:
            by_member.append((member, cap.DETERMINED(total(amounts), year)))
    determined = succession.summed(by_member) or cap.DETERMINED(ZERO, year)
    own_decision = network.decision(periods.period_of(network.kind.sector, year).number)
    if not own_decision or not (printed := own_decision.printed.get(year)):
        return Determined(determined, None, None)
    ours = network.original(year) if network.has_transfers else determined
    return Determined(determined, printed, cap.DEVIATION(ours - printed, year))


def _deduction(network: "Network", decision: Decision, year: int) -> Named | None:
    if stated := decision.deductions.get(year):
        difference = recorded_difference(network, year)
        if not difference:
            return stated
        relieved = capital_deduction.relieved(stated, difference, decision.period, year)
        return cap.CAPITAL_COST_DEDUCTION(relieved, year, "relieved")
    with suppress(Unanswerable):
        note = COMPUTED(item=cap.CAPITAL_COST_DEDUCTION.title)
        return cap.CAPITAL_COST_DEDUCTION(network.deduction(year).amount.noting(note), year)
    return None


def account_release(network: "Network", year: int, notes: list[Note]) -> list[Named]:
    """S_t: what all vintages of all the networks held release into the year."""
    amounts = []
    for member in network.held(year):
        own = member.network
        lacking: list[Note] = []
        for vintage in vintages_of(member):
            if not own.may_release(vintage, year):
                continue
            annuities = own.release(vintage).annuities
            if year in annuities:
                summary = _INCOMPLETE_RELEASE(item=vintage.year)
                amounts.append(member.quoted(annuities[year]).summarised(*member.notes([summary])))
            elif own.keeps_account(vintage.year):
                lacking.append((_SKIPPED_YEAR if annuities else _NO_RELEASE)(item=vintage.year))
            lacking += own.approval(vintage.year).notes
        if refund := own.refund:
            amounts += map(member.quoted, filter(None, [refund.annuities.get(year)]))
            lacking += refund.notes if year in refund.vintage.release_years else ()
        notes += member.notes(lacking)
    return [ACCOUNT_RELEASE(total(amounts), year)] if amounts else []


def _granted_adjustments(network: "Network", year: int) -> list[Named]:
    groups: dict[Quantity, list[Named]] = {cap.HARDSHIP: [], cap.OTHER_ADJUSTMENTS: []}
    for entry in network.adjustments.get(year, ()):
        _, kind, label = entry.about
        group = groups[cap.HARDSHIP if kind == cap.HARDSHIP.name else cap.OTHER_ADJUSTMENTS]
        group.append(entry.figure(cap.GRANTED_ADJUSTMENT, "amount", of=f"{kind}/{label}"))
    return [quantity(total(group), year) for quantity, group in groups.items() if group]
