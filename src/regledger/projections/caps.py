"""One year's cap: as determined, and as adjusted by everything known."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from regledger.errors import Unanswerable
from regledger.events import CapitalSurchargeApproved, ExpansionFactorApproved, QualityElementSet
from regledger.events.base import EventData
from regledger.figure import Figure, Named, Quantity, total
from regledger.law import cap, capital_deduction, cost_adjustment, periods
from regledger.law.periods import Applicability
from regledger.law.productivity import productivity_term
from regledger.law.release import ACCOUNT_RELEASE
from regledger.notes import Kind, Note, Wording
from regledger.projections.capital import instruments, transfers
from regledger.projections.capital.deduction import recorded_difference
from regledger.projections.decision import COMPUTED, NO_EFFECT, Decision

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
    # Before any transfer.
    original: Figure


def adjusted_cap(network: "Network", decision: Decision, year: int) -> CapFigures:
    period, public = decision.period, network.public
    costs = network.costs(period.number)
    notes = [*decision.notes[year], *costs.cap_notes[year]]

    def granted(
        model: type[EventData],
        quantity: Quantity,
        field: str,
        scope: Applicability,
        ours: Named | None = None,
    ) -> Named | None:
        entry = network.facts.one(model, year)
        if (entry or ours) and not decision.covers(scope):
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
    if not expansion and decision.covers(periods.EXPANSION):
        earlier = (
            network.facts.one(ExpansionFactorApproved, y) for y in range(period.years[0], year)
        )
        notes += [_NO_EXPANSION()] if any(earlier) else []
    deduction = None
    if decision.covers(periods.CAPITAL_COSTS):
        deduction = _deduction(network, decision, year)
        notes += [] if deduction else [_NO_DEDUCTION()]
        notes += [] if surcharge else [_NO_SURCHARGE()]
    incentive = None
    if network.pool:
        incentive, lacking = network.pool.incentive_in_cap(network.id, year)
        notes += lacking

    basis = cap.cost_basis(decision.base, deduction, year)
    ratio = public.adjusted_ratio(period, year)
    productivity = public.productivity_term(network.kind.sector, period, year) or productivity_term(
        decision.productivity_factor.noting(_DECISIONS_FACTOR()), period, year
    )
    volatile = list(costs.changes(year, volatile=True))
    old_balance = instruments.earlier_balance(network, period, year)
    fixed = decision.base.non_controllable
    possible_terms = [
        cost_adjustment.non_controllable(
            fixed + old_balance if old_balance else fixed, costs.changes(year, volatile=False), year
        ),
        cap.indexed_costs(basis.total, ratio, productivity, expansion, year),
        surcharge,
        quality,
        incentive,
        cost_adjustment.volatile_change(volatile, year) if volatile else None,
        *_granted_adjustments(network, year),
    ]
    terms = [term for term in possible_terms if term]
    moved = transfers.adjusted_shares(network, year, ratio - productivity, terms)
    terms += filter(None, (moved, _account_release(network, year, notes)))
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
    original = cap.booked(term for term in terms if term)
    moved = transfers.determined_shares(network, year)
    determined = cap.DETERMINED(original + moved if moved else original, year)
    printed = decision.printed.get(year)
    deviation = (
        cap.DEVIATION((original if moved else determined) - printed, year) if printed else None
    )
    return Determined(determined, printed, deviation, original)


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
