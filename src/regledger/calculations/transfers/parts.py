"""Parts of networks (§ 26 Abs. 2 to 6 ARegV).

A part's share is fixed by the regulator, and neither side may see the other. So both hold the
same amounts and adjust them by the same public figures, which keeps the sum of their caps.
"""

from collections.abc import Iterator
from contextlib import suppress

from regledger import events
from regledger.calculations.costs.passed import PeriodCosts
from regledger.calculations.network.public import Public
from regledger.calculations.transfers.formula import by_formula, givers_factor
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.sides import Side
from regledger.errors import MissingInput, Unanswerable
from regledger.events.instruments import FORMULA_TRANSFERS
from regledger.figures import Asked, Figure, Kind, Named, Note, Wording, tag, total
from regledger.law import periods, simplified
from regledger.law import transfers as law
from regledger.law.cost_adjustment import Moved, title
from regledger.law.cost_items import ITEMS
from regledger.law.productivity import PRODUCTIVITY_FACTOR, productivity_term
from regledger.projections.typed import figure_if_given
from regledger.words import folded

_NO_SHARE = Wording(
    Kind.MISSING,
    "The transfer {items} names no share for this year; it counts as 0.",
    Asked(events.NetworkTransferred.type),
)
_NO_FACTOR = Wording(
    Kind.MISSING,
    "The transfer {items} does not name the productivity factor of the giver's decision; this "
    "network's own stands in. Record the transfer again, so that both sides index it alike.",
    Asked(events.NetworkTransferred.type),
)
_OWN_INDEX = Wording(
    Kind.MISSING,
    "The public figures lack the price index, so the transfer {items} follows this network's own.",
    Asked(events.PriceIndexPublished.type),
)
_STALE = Wording(
    Kind.REMARK,
    "The decision and the register now give other amounts than the transfer {items} holds. The "
    "recorded ones count; to take the new ones, record it again without them.",
)
_UNNAMED = Wording(
    Kind.REMARK,
    "The transfer {0} does not say how much of its share is {items}, and this is reported for the "
    "new extent. Name that amount in the transfer, even if it is 0, or it counts twice.",
)
_OLDER_REPORT = Wording(
    Kind.MISSING,
    "The planned {items} is taken to be for the network after the transfer {0}, though it was "
    "reported without knowing of it. If it is for the earlier extent, report it again.",
    Asked(events.NonControllableCostReported.type, basis="planned"),
)
_SAME_SHARES = Wording(
    Kind.REMARK,
    "The transfers {items} have the same shares, and each counts. If one corrects another, "
    "retract that.",
)
_CARRIED_ON = Wording(
    Kind.REMARK,
    "The transfer {0} is taken to carry on {1}, so costs reported since then have the new extent.",
)
_NOT_CARRIED_ON = Wording(
    Kind.MISSING,
    "The part {items} passed after the base year {0}, and has no share in this period. If the "
    "giver's decision still holds it, record a further transfer, under another label.",
    Asked(events.NetworkTransferred.type),
)
_OTHER_PERIOD = Wording(
    Kind.NO_EFFECT,
    "The transfer {0} from {1} has no effect, since one with the same label supersedes it. If both "
    "hold, give each period's transfer its own label.",
)


def in_period(member: Member, period: periods.Period) -> list[Side]:
    """Returns the period's parts, and the shares of a whole network whose decision is missing."""
    sides = member.network.parts
    found = [_carried_on(side, sides, period) for side in sides if side.first_year in period.years]
    if stands_on_shares(member, period):
        assert member.transfer
        found.append(Side(member.transfer, is_giver=False))
    return found


def _carried_on(side: Side, sides: list[Side], period: periods.Period) -> Side:
    """Links a transfer to the one of the period before that it carries on, if there is one.

    A part that passed after a period's base year is still in the giver's decision on that period.
    """
    earlier = [
        other
        for other in sides
        if period.base_year < other.first_year < side.first_year == period.years[0]
        and other.is_giver == side.is_giver
        and other.transfer.counterpart == side.transfer.counterpart
    ]
    named = [other for other in earlier if folded(other.part) == folded(side.part)]
    return side._replace(continues=(named or earlier)[-1]) if earlier else side


def stands_on_shares(member: Member, period: periods.Period) -> bool:
    is_given = member.has_stored_amounts and member.first_year in period.years
    return is_given and not member.facts.one(events.CapDetermined, period.number)


def moved_costs(moving: list[Side], name: str) -> list[Moved]:
    return [
        Moved(side.first_year, side.signed(amount), (side.continues or side).first_year)
        for side in moving
        if (amount := side.base_of(name))
    ]


def determined_shares(moving: list[Side], year: int) -> Named | None:
    parts = [side.signed(part) for side in moving if (part := side.share(year))]
    return law.TRANSFERS(total(parts), year, "determined") if parts else None


def adjusted_shares(
    network: Holder, moving: list[Side], own_factor: Named, year: int
) -> Named | None:
    parts = [
        side.signed(_adjusted(network, side, part, own_factor, year))
        for side in moving
        if (part := side.share(year))
    ]
    return law.TRANSFERS(total(parts), year) if parts else None


def _adjusted(network: Holder, side: Side, part: Named, own_factor: Named, year: int) -> Named:
    """Returns a part's share as it follows the price index and the productivity factor."""
    period = periods.period_of(network.kind.sector, year)
    of = tag(side.label, side.transfer.counterpart)
    factor = figure_if_given(
        PRODUCTIVITY_FACTOR, side.transfer.productivity_factor, period.years[0], of
    ) or own_factor.noting(_NO_FACTOR(item=side.label))
    fixed = productivity_term(factor, period, year, of)

    def indexing(public: Public) -> tuple[Figure, Figure]:
        current = public.productivity_term(network.kind.sector, period, year) or fixed
        return (
            public.adjusted_ratio(period, year) - current,
            public.determined_ratio(period, year) - fixed,
        )

    try:
        # A figure that holds for one side alone must not move the share.
        adjusted, determined = indexing(network.surroundings.public)
    except MissingInput:
        adjusted, determined = indexing(network.public)
        adjusted = adjusted.noting(_OWN_INDEX(item=side.label))
    basis, unindexed = side.amount_of("cost_basis", year), side.amount_of("unindexed", year)
    if not (basis and unindexed):
        return law.adjusted_share(part, side.non_controllable(), adjusted / determined, year, of)
    return law.ADJUSTED_SHARE((basis * adjusted + unindexed).round(), year, of)


def notes(network: Holder, moving: list[Side], costs: PeriodCosts, year: int) -> Iterator[Note]:
    started = [side for side in moving if side.first_year <= year]
    for side in started:
        transfer = side.transfer
        if year not in transfer.shares:
            yield _NO_SHARE(item=side.label)
        elif side.is_giver and _is_stale(network, side, year):
            yield _STALE(item=side.label)
        if any(other is not side and _is_alike(side, other) for other in started):
            yield _SAME_SHARES(item=side.label)
        if side.continues and year < side.first_year + 2:
            yield _CARRIED_ON(side.label, side.continues.label)
        named = {*transfer.non_controllable, *transfer.volatile_costs}
        if transfer.kind in FORMULA_TRANSFERS:
            # The formula leaves these two out of the share (§ 26 Abs. 5).
            named.update(simplified.LARGE_ITEMS)
        for cost in costs.passed:
            is_reported = any(side.first_year <= of <= year for of, _ in cost.reports)
            if is_reported and cost.item.name not in named:
                yield _UNNAMED(side.label, item=title(cost.item))
            elif not side.continues and _is_planned_without(network, side, cost.item.name, year):
                yield _OLDER_REPORT(side.label, item=title(cost.item))


def _is_planned_without(network: Holder, side: Side, name: str, year: int) -> bool:
    """Says whether a year's planned cost is older than a transfer that moves some of that cost."""
    model = events.NonControllableCostReported if name in ITEMS else events.VolatileCostReported
    report, moved = network.facts.one(model, year, name, "planned"), side.base_of(name)
    if not (report and report.position and moved and moved.value):
        return False
    if side.entry.is_of_scenario:
        return not report.is_of_scenario
    return report.occurred_on < side.entry.occurred_on and network.has_decision_by(year)


def not_carried_on(member: Member, period: periods.Period) -> Iterator[Note]:
    """Notes each part that the period's decision may still count for its giver."""
    decision = member.facts.one(events.CapDetermined, period.number)
    # A decision that the plan makes up has no position, and already allows for the part.
    if not (decision and (decision.position or decision.is_of_scenario)):
        return
    continued = [side.continues.entry for side in in_period(member, period) if side.continues]
    for side in member.network.parts:
        if period.base_year < side.first_year < period.years[0] and side.entry not in continued:
            yield _NOT_CARRIED_ON(period.base_year, item=side.label)


def _is_alike(side: Side, other: Side) -> bool:
    return (
        side.is_giver == other.is_giver
        and side.transfer.counterpart == other.transfer.counterpart
        and side.transfer.shares == other.transfer.shares
    )


def _is_stale(network: Holder, side: Side, year: int) -> bool:
    """Says whether the giver's decision and register now give other amounts than the transfer."""
    stated, current = side.transfer.productivity_factor, givers_factor(network, year)
    if stated is not None and current and stated != current.value:
        return True
    recorded = side.share(year)
    if recorded and side.transfer.kind in FORMULA_TRANSFERS:
        with suppress(Unanswerable):
            ours = by_formula(network, side.label, side.part, year)
            # A determination prints whole euros.
            return (ours - recorded).value.copy_abs() > 1
    return False


def superseded(network: Holder) -> Iterator[Note]:
    """Notes a transfer that one of another period supersedes, because both have the same label."""
    if not network.parts:
        return
    sector, facts = network.kind.sector, network.facts
    for model in (events.NetworkTransferred, events.NetworkReceived):
        for entry in facts.with_superseded(model):
            later = facts.instead_of(entry)
            period = periods.period_of(sector, entry.fact.first_year) if later else None
            if later and periods.period_of(sector, later.fact.first_year) is not period:
                yield _OTHER_PERIOD(entry.fact.label, entry.fact.first_year)
