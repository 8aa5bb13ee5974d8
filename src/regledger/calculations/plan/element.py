"""The transformation elements that the plan expects under KANU."""

from collections.abc import Iterable
from functools import partial

from regledger import events
from regledger.calculations.cap.terms import transformation_element
from regledger.calculations.capital import kanu
from regledger.calculations.capital.register import register_of
from regledger.calculations.capital.shortened import Shortened, shortened
from regledger.calculations.plan.draft import Draft
from regledger.calculations.transfers.capital import joint_register, kanu_rules
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import Asked, Figure, Kind, Wording, total
from regledger.law import periods
from regledger.law.capital import surcharge as law

_NO_OLD_ASSETS = Wording(
    Kind.MISSING,
    "The register has no assets up to {0} (investments_reported), so what KANU adds for them is "
    "not known and counts as 0, in: {items}.",
    Asked(events.InvestmentsReported.type),
)
_REPEATED = Wording(
    Kind.MISSING,
    "The register has no assets up to {0} (investments_reported), so the last transformation "
    "element is repeated. It does not show the KANU rule from {1}, in: {items}.",
    Asked(events.InvestmentsReported.type),
)


def added_by_kanu(network: Holder, rows: Iterable[Shortened], known_in: int) -> Figure:
    """Returns the extra depreciation, less the interest and tax lost on lower residual values.

    It uses the rates in the costs of the base year `known_in`.
    """
    register = register_of(network)
    period = next(p for p in periods.PERIODS[network.kind.sector] if p.base_year == known_in)
    parts = []
    for source, _, usual, now in rows:
        rates = register.rates.of_period(source.reporter, period)
        multiplier = register.rates.multiplier(source.reporter, period, source.owner)
        lower = usual.mean - now.mean
        lost = law.interest(lower, rates) + law.trade_tax_on(lower, rates, multiplier)
        parts.append(now.depreciation - usual.depreciation - lost)
    return total(parts).round()


def _last_element(held: list[Member], years: range) -> tuple[int, Figure] | None:
    """Returns the last of some years that has a recorded element, with its amount."""
    for year in reversed(years):
        elements = (transformation_element(each.network, year) for each in held)
        if found := [each for each in elements if each]:
            return year, total(found)
    return None


def _is_in_base_year(held: list[Member], starts: set[int], known_in: int) -> bool:
    """Says whether the costs of a base year already hold all of the faster depreciation."""
    if starts:
        return max(starts) <= known_in
    return _last_element(held, range(known_in, known_in + 1)) is not None


def set_element(draft: Draft, member: Member, year: int, known_in: int) -> None:
    """Makes up a year's transformation element, unless one is recorded.

    `known_in` is the base year whose costs the cap rests on. The element follows from the register.
    If that lacks the old assets, the last recorded element stands for them.
    """
    real, sector = member.network, member.network.kind.sector
    period, held = periods.period_of(sector, year), real.held(year)
    if any(transformation_element(each.network, year) for each in held):
        return
    starts = {first for each in held for first in kanu.starts(each.network, kanu_rules(each))}
    last = _last_element(held, range(known_in + 1, year))
    if last and last[0] not in period.years and _is_in_base_year(held, starts, known_in):
        # An element ends with its period, once the next base year holds that depreciation.
        last = None
    needs_old = any(known_in < first <= year for first in starts)
    has_rules = any(kanu.has_rules(each.network, kanu_rules(each)) for each in held)
    if not (last or needs_old or (known_in < period.base_year and has_rules)):
        return
    old = joint_register(real).additions_in(year, range(draft.fourth.base_year + 1))
    has_old = any(report.holdings for report in old)

    def default() -> Figure:
        network = draft.planned(member)
        rows = list(shortened(network, year, range(period.base_year + 1), known_in))
        if not last or (has_old and rows):
            return added_by_kanu(network, rows, known_in)
        # A recorded element covers the assets up to the base year of its own period.
        covered = periods.period_of(sector, last[0]).base_year
        younger = [row for row in rows if row.source.year > covered]
        return last[1] + added_by_kanu(network, younger, known_in) if younger else last[1]

    amount = partial(draft.assume, "element", year, default, member.tag, [])
    draft.add(member.id, events.TransformationElementSet, year=year, amount=amount)
    if needs_old and not has_old and not last:
        draft.notes.append(_NO_OLD_ASSETS(draft.fourth.base_year, item=year))
    elif last and not has_old:
        rules = (rule for each in held for rule in kanu_rules(each) if rule.holds_from <= year)
        unseen = [r.holds_from for r in rules if r.is_of_scenario or r.holds_from > last[0]]
        if unseen:
            draft.notes.append(_REPEATED(draft.fourth.base_year, min(unseen), item=year))
