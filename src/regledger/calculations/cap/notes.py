"""What a year's cap says about the terms that it lacks, and the entries that have no effect."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.capital import kanu
from regledger.calculations.costs.passed import PeriodCosts
from regledger.calculations.decision.determined import cost_basis
from regledger.calculations.decision.terms import NO_EFFECT, Decision, Rules
from regledger.calculations.network import Network
from regledger.events.base import EventData
from regledger.figures import Asked, Kind, Note, Wording
from regledger.law import cap, periods
from regledger.law.capital.kanu import ALL_ASSETS_FROM
from regledger.law.periods import Period

_NO_DEDUCTION = Wording(
    Kind.MISSING,
    "The recorded decision has no capital_cost_deduction for the year; it counts as 0.",
    Asked(events.CapDetermined.type),
)
NO_SURCHARGE = Wording(
    Kind.MISSING,
    "No capital cost surcharge is recorded (capital_surcharge_approved); it counts as 0.",
)
_NO_EXPANSION = Wording(
    Kind.MISSING,
    "An earlier year has an expansion factor and this one has none (expansion_factor_approved); "
    "it counts as 1.",
)
NO_QUALITY = Wording(
    Kind.MISSING,
    "Another year has a quality element and this one has none (quality_element_set); "
    "it counts as 0.",
)
NO_ELEMENT = Wording(
    Kind.MISSING,
    "Depreciation is shortened, and no transformation element is recorded "
    "(transformation_element_set); it counts as 0.",
)


def notes_on_terms(network: Network, rules: Rules, costs: PeriodCosts, year: int) -> Iterator[Note]:
    yield from rules.notes
    yield from costs.notes.cap[year]
    yield from _without_effect(network, rules, year)
    if isinstance(rules, Decision):
        yield from _gaps(network, rules, year)


def notes_on_incentive(network: Network, year: int) -> list[Note]:
    return list(network.pool.incentive_in_cap(network.id, year)[1]) if network.pool else []


def notes_on_approvals(network: Network, rules: Rules, year: int) -> Iterator[Note]:
    """Notes a surcharge or a transformation element that the year should have, and lacks."""
    is_approved = network.facts.one(events.CapitalSurchargeApproved, year)
    if rules.covers(periods.CAPITAL_COSTS) and not is_approved:
        yield NO_SURCHARGE()
    is_set = network.facts.one(events.TransformationElementSet, year)
    if not is_set and needs_element(network, kanu.own_rules(network, ""), rules.period, year):
        yield NO_ELEMENT()


def needs_element(network: Network, rules: list[kanu.Rule], period: Period, year: int) -> bool:
    """Says whether an earlier year has a transformation element, or KANU rules call for one."""
    if network.kind.sector != "gas" or year < ALL_ASSETS_FROM:
        return False
    earlier = range(period.years[0], year)
    if any(network.facts.one(events.TransformationElementSet, each) for each in earlier):
        return True
    return any(period.base_year < first <= year for first in kanu.starts(network, rules))


def _without_effect(network: Network, rules: Rules, year: int) -> Iterator[Note]:
    """Notes the approvals, and the inputs of our own calculation, that the law has no place for."""
    facts = network.facts
    if not (isinstance(rules, Decision) and rules.covers(periods.EXPANSION)):
        if facts.one(events.ExpansionFactorApproved, year):
            yield NO_EFFECT(events.ExpansionFactorApproved.type, periods.EXPANSION.provision)
        elif facts.one(events.SupplyTaskReported, year):
            yield NO_EFFECT(cap.EXPANSION_FACTOR.title, periods.EXPANSION.provision)
    if not rules.covers(periods.QUALITY):
        if facts.one(events.QualityElementSet, year):
            yield NO_EFFECT(events.QualityElementSet.type, periods.QUALITY.provision)
        elif facts.one(events.ReliabilityReported, year):
            yield NO_EFFECT(cap.QUALITY_ELEMENT.title, periods.QUALITY.provision)
    if not rules.covers(periods.CAPITAL_COSTS) and facts.one(events.CapitalSurchargeApproved, year):
        yield NO_EFFECT(events.CapitalSurchargeApproved.type, periods.CAPITAL_COSTS.provision)


def _gaps(network: Network, decision: Decision, year: int) -> Iterator[Note]:
    """Notes the terms that other years of the period have, or that the law expects."""
    years = decision.period.years

    def has(model: type[EventData], *among: int) -> bool:
        return any(network.facts.one(model, each) for each in among)

    has_quality = has(events.QualityElementSet, year) or has(events.ReliabilityReported, year)
    if (
        decision.covers(periods.QUALITY)
        and not has_quality
        and has(events.QualityElementSet, *years)
    ):
        yield NO_QUALITY()
    has_factor = has(events.ExpansionFactorApproved, year) or has(events.SupplyTaskReported, year)
    had_factor = has(events.ExpansionFactorApproved, *range(years[0], year))
    if decision.covers(periods.EXPANSION) and had_factor and not has_factor:
        yield _NO_EXPANSION()
    deduction, _ = cost_basis(network, year)
    if decision.covers(periods.CAPITAL_COSTS) and not deduction:
        yield _NO_DEDUCTION()
