"""One year's cap: as determined, and as adjusted by everything known."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from regledger.events import CapitalSurchargeApproved, ExpansionFactorApproved, QualityElementSet
from regledger.events.base import EventData
from regledger.figure import Named, Quantity, total
from regledger.law import cap, cost_adjustment, periods
from regledger.law.periods import Scope
from regledger.law.productivity import productivity_term
from regledger.law.release import ACCOUNT_RELEASE
from regledger.notes import Kind, Note, Wording
from regledger.projections.decision import NO_EFFECT, Decision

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
_NO_RELEASE = Wording(
    Kind.MISSING,
    "Nothing is released from account years without a balance (revenue_reported or "
    "account_balance_approved): {items}.",
    "Aus Kontojahren ohne Saldo wird nichts aufgelöst: {items}.",
)


@dataclass(frozen=True)
class CapFigures:
    decision: Decision
    cap: Named
    terms: list[Named]
    # The figures behind the indexed costs.
    factors: list[Named]
    items: list[Named]
    basis: Named


class Determined(NamedTuple):
    cap: Named
    printed: Named | None
    deviation: Named | None


def adjusted_cap(network: "Network", decision: Decision, year: int) -> CapFigures:
    period, public = decision.period, network.public
    costs = network.costs(period.number)
    notes = [*decision.notes[year], *costs.cap_notes[year]]

    def granted(
        model: type[EventData], quantity: Quantity, field: str, scope: Scope
    ) -> Named | None:
        entry = network.facts.one(model, year)
        if entry and not decision.covers(scope):
            notes.append(NO_EFFECT(model.type, scope.provision))
            return None
        return entry.figure(quantity, field) if entry else None

    expansion = granted(ExpansionFactorApproved, cap.EXPANSION_FACTOR, "factor", periods.EXPANSION)
    quality = granted(QualityElementSet, cap.QUALITY_ELEMENT, "amount", periods.QUALITY)
    surcharge = granted(
        CapitalSurchargeApproved, cap.CAPITAL_SURCHARGE, "amount", periods.CAPITAL_COSTS
    )
    if not expansion and decision.covers(periods.EXPANSION):
        earlier = (
            network.facts.one(ExpansionFactorApproved, y) for y in range(period.years[0], year)
        )
        notes += [_NO_EXPANSION()] if any(earlier) else []
    deduction = decision.deductions.get(year)
    if decision.covers(periods.CAPITAL_COSTS):
        notes += [] if deduction else [_NO_DEDUCTION()]
        notes += [] if surcharge else [_NO_SURCHARGE()]
    incentive = None
    if network.pool:
        incentive, lacking = network.pool.incentive_in_cap(network.id, year)
        notes += lacking

    basis = cap.cost_basis(decision.base, deduction, year)
    ratio = public.adjusted_ratio(period, year)
    rate = public.productivity_factor(network.kind.sector, period)
    productivity = productivity_term(
        rate or decision.productivity_factor.noting(_DECISIONS_FACTOR()), period, year
    )
    volatile = list(costs.changes(year, volatile=True))
    possible_terms = [
        cost_adjustment.non_controllable(
            decision.base.non_controllable, costs.changes(year, volatile=False), year
        ),
        cap.indexed_costs(basis.total, ratio, productivity, expansion, year),
        surcharge,
        quality,
        incentive,
        cost_adjustment.volatile_change(volatile, year) if volatile else None,
        _account_release(network, year, notes),
        *_granted_adjustments(network, year),
    ]
    terms = [term for term in possible_terms if term]
    factors = [deduction, *basis.parts, ratio, productivity, expansion]
    return CapFigures(
        decision,
        cap.CAP(cap.booked(terms).noting(*notes), year),
        terms,
        [factor for factor in factors if factor],
        [cost.in_force[year] for cost in costs.passed],
        basis.total,
    )


def determined_cap(network: "Network", adjusted: CapFigures, year: int) -> Determined:
    decision, of = adjusted.decision, "determined"
    ratio = network.public.determined_ratio(decision.period, year)
    productivity = productivity_term(decision.productivity_factor, decision.period, year, of)
    terms = [
        decision.base.non_controllable,
        cap.indexed_costs(adjusted.basis, ratio, productivity, None, year, of),
        decision.releases.get(year),
    ]
    determined = cap.DETERMINED(cap.booked(term for term in terms if term), year)
    printed = decision.printed.get(year)
    deviation = cap.DEVIATION(determined - printed, year) if printed else None
    return Determined(determined, printed, deviation)


def _account_release(network: "Network", year: int, notes: list[Note]) -> Named | None:
    """S_t: what all vintages release into the year."""
    parts = []
    for vintage in network.vintages_that_may_release_into(year):
        annuities = network.release(vintage).annuities
        if year in annuities:
            parts.append(annuities[year].summarised(_INCOMPLETE_RELEASE(item=vintage.year)))
        else:
            notes.append((_SKIPPED_YEAR if annuities else _NO_RELEASE)(item=vintage.year))
    return ACCOUNT_RELEASE(total(parts), year) if parts else None


def _granted_adjustments(network: "Network", year: int) -> list[Named]:
    groups: dict[Quantity, list[Named]] = {cap.HARDSHIP: [], cap.OTHER_ADJUSTMENTS: []}
    for entry in network.adjustments.get(year, ()):
        _, kind, label = entry.about
        group = groups[cap.HARDSHIP if kind == cap.HARDSHIP.name else cap.OTHER_ADJUSTMENTS]
        group.append(entry.figure(cap.GRANTED_ADJUSTMENT, "amount", of=f"{kind}/{label}"))
    return [quantity(total(group), year) for quantity, group in groups.items() if group]
