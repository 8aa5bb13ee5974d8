"""The surcharges that the plan expects, and their true-up."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import cache

from regledger import events
from regledger.calculations.cap.adjusted import cap_of
from regledger.calculations.capital.register import register_of
from regledger.calculations.capital.surcharge import surcharge_if_known
from regledger.calculations.capital.surcharge_notes import NO_INVESTMENTS
from regledger.calculations.plan.draft import Draft
from regledger.calculations.plan.investments import reported_by
from regledger.calculations.transfers.claims import is_older_than_transfer
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.surcharge import surcharge_of
from regledger.figures import ZERO, Asked, Figure, Kind, Wording, larger, rounded, tag, total
from regledger.law import cap, periods
from regledger.projections.entries import Entry
from regledger.projections.typed import figure_of

_NOTHING_INVESTED = Wording(
    Kind.MISSING,
    "Years without investments or a budget (investment_budget_set) earn no surcharge, so these "
    "caps are likely too low.",
)
_BY_FLAT_STEP = Wording(
    Kind.MISSING,
    "The register has no investments for some earlier years, so a flat amount from the approved "
    "surcharge stands in for each.",
    Asked(events.InvestmentsReported.type),
)
_GIVERS_ADDED = Wording(
    Kind.REMARK,
    "The surcharge that is approved or applied for is older than the transfer. So the plan adds "
    "one for the networks taken over, for: {items}.",
)
_TRUED_UP = Wording(
    Kind.REMARK,
    "Where the planned investments give another surcharge than the one approved or applied for, "
    "the account returns the difference, for: {items}.",
)


def _approvals(network: Holder, year: int) -> list[Entry[events.CapitalSurchargeApproved]]:
    """Returns a year's approvals, with those that stand for applications but none of the plan's."""
    found = (m.facts.one(events.CapitalSurchargeApproved, year) for m in network.held(year))
    return [entry for entry in found if entry and entry.position]


def _approved(network: Holder, year: int) -> list[Figure]:
    return [figure_of(cap.CAPITAL_SURCHARGE, e.fact.amount) for e in _approvals(network, year)]


def _left_out(network: Holder, year: int) -> list[Member]:
    """Returns the givers that have no approval, and whose taker's is older than their transfer."""
    approved = {entry.row.stream for entry in _approvals(network, year)}
    found = []
    for giver in network.held(year):
        takers = [each for each in giver.takers(year) if each.id in approved]
        is_older = (is_older_than_transfer(each, giver, "surcharge", year) for each in takers)
        if takers and giver.id not in approved and all(is_older):
            found.append(giver)
    return found


def _from_register(network: Holder, year: int, without: Collection[str] = ()) -> Figure:
    if without:
        rest = [each for each in network.held(year) if each.id not in without]
        ours = surcharge_of(network, rest, year)
    else:
        ours = surcharge_if_known(network, year)
    return ours.amount if ours else ZERO


def _gaps(network: Holder, year: int, names: Collection[str]) -> int:
    """Counts the years of a surcharge for which the register has no investments of those
    networks."""
    span = range(periods.period_of(network.kind.sector, year).base_year + 1, year + 1)
    among = (m for m in network.held(year) if m.id in names and surcharge_if_known(network, year))
    return len(span) - len({each.year for m in among for each in reported_by(network, m, span)})


def _approved_years(draft: Draft, network: Holder) -> list[int]:
    """Returns the years whose approvals are about the network, and not only about a giver."""
    found = []
    for year in range(draft.fourth.years[0], network.years.stop):
        streams = {entry.row.stream for entry in _approvals(network, year)}
        is_its_own = network.id in streams or (streams and network.is_new_operator(year))
        # Once a network has passed, what its register gives is known only as part of the taker's.
        if is_its_own and (not network.is_gone(year) or register_of(network).is_empty):
            found.append(year)
    return found


def _source_of_step(draft: Draft, member: Member, year: int) -> tuple[Holder, int]:
    """Returns the network and the year of the approval from which a year takes its step.

    That is the last approval up to the year. Without one it is the next, by the ledger alone, since
    what a scenario assumes for a year must move no earlier one. The year is 0 if there is none.
    """
    if earlier := [each for each in _approved_years(draft, member.network) if each <= year]:
        return member.network, earlier[-1]
    recorded = draft.without_scenario(member)
    later = _approved_years(draft, recorded) if recorded else []
    return (recorded, later[0]) if recorded and later else (member.network, 0)


def _name_of_step(draft: Draft, member: Member, known: int, year: int) -> str:
    """Returns what tells a step from the others. The usual one, of the last approval, has none."""
    if not known:
        return "open" if _approved_years(draft, member.network) else ""
    if known > year and draft.has_scenario:
        return tag(known, "recorded")
    return "" if known == _approved_years(draft, member.network)[-1] else str(known)


def _steps(
    draft: Draft, member: Member, whole: Holder, year: int, without: Collection[str]
) -> Iterator[Figure]:
    """Yields what the years without investments add, going by an approval.

    The step is that approval less what the recorded investments give, shared among the years that
    have none. No assumed investment changes it. A network that has passed since brings its own.
    """
    network, known = _source_of_step(draft, member, year)
    left_out = {each.id for each in _left_out(network, known)}
    covered = {each.id for each in network.held(known)} - left_out

    def step() -> Decimal:
        if not known or not (gaps := _gaps(network, known, covered)):
            return Decimal(0)
        rest = total(_approved(network, known)) - _from_register(network, known, left_out)
        return rounded((larger(rest, 0) / gaps).value)

    has_step = member.id not in without and (known or not network.is_new_operator(year))
    if has_step and (gaps := _gaps(whole, year, covered)):
        of = tag(member.tag, _name_of_step(draft, member, known, year))
        yield draft.for_period("surcharge_step", step, of) * gaps
    for giver in draft.real.members:
        is_held = any(each.id == giver.id for each in member.network.held(year))
        is_next = giver.id not in covered and giver.taker and giver.taker.id in covered
        if is_held and is_next and giver.id not in without:
            yield from _steps(draft, giver, whole, year, without)


def surcharge(draft: Draft, member: Member, year: int, without: Collection[str] = ()) -> Figure:
    """Returns the planned surcharge of the networks that the member holds, `without` some."""
    network = draft.planned(member)
    amount = _from_register(network, year, without)
    notes = frozenset(each for each in amount.notes if each.wording.kind is not Kind.REMARK)
    if steps := list(_steps(draft, member, network, year, without)):
        amount = total([amount, *steps])
        notes = frozenset(n for n in notes if n.wording is not NO_INVESTMENTS)
        notes |= set() if all(each.value for each in steps) else {_NOTHING_INVESTED()}
        if any(each.value for each in steps) and not register_of(member.network).is_empty:
            notes |= {_BY_FLAT_STEP()}
    return Figure(amount.value, "same", (amount,), notes)


def approve_surcharge(draft: Draft, member: Member, year: int) -> None:
    """Makes up a year's approval of the surcharge, unless one is recorded or applied for."""
    if member.facts.one(events.CapitalSurchargeApproved, year):
        _approve_for_givers(draft, member, year)
        return

    def amount() -> Figure:
        network = draft.planned(member)
        approved = {entry.row.stream for entry in _approvals(network, year)}
        # A giver's approval covers the networks that it has taken over itself.
        without = {
            each.id
            for each in network.held(year)
            if approved & {each.id, *(taker.id for taker in each.takers(year))}
        }
        source, known = _source_of_step(draft, member, year)
        in_step = without & {each.id for each in source.held(known)}
        if in_step and _gaps(network, year, in_step):
            # The step is that of a joint approval, which cannot be split between the networks.
            return larger(surcharge(draft, member, year) - total(_approved(network, year)), 0)
        return surcharge(draft, member, year, without)

    held = member.network.held(year)
    operating = [each for each in held if not each.network.is_new_operator(year)]
    if len(_approved(member.network, year)) < len(operating):
        draft.add(member.id, events.CapitalSurchargeApproved, year=year, amount=cache(amount))


def _approve_for_givers(draft: Draft, member: Member, year: int) -> None:
    """Makes up an approval for the givers that the member's own is too old to hold."""
    if left_out := _left_out(member.network, year):
        others = {each.id for each in member.network.held(year) if each not in left_out}
        amount = cache(lambda: surcharge(draft, member, year, others))
        draft.add(left_out[0].id, events.CapitalSurchargeApproved, year=year, amount=amount)
        draft.notes.append(_GIVERS_ADDED(item=year))


def settle_surcharge(draft: Draft, member: Member, year: int) -> None:
    """Assumes that a year's investments come true, and so settle its surcharge (§ 5 Abs. 1a).

    Where the register lacks years, the surcharge in the cap is all that is known, and it stands.
    """
    real = member.network
    is_settled = any(m.facts.one(events.CapitalSurchargeSettled, year) for m in real.held(year))
    if is_settled or not _approvals(real, year):
        return
    if (known := surcharge_if_known(real, year)) and known.is_actual:
        return

    def amount() -> Figure:
        network = draft.planned(member)
        ours, capped = surcharge_if_known(network, year), cap_of(network, year)
        assert capped
        return ours.amount if ours and ours.is_whole else capped.surcharge or ZERO

    draft.add(member.id, events.CapitalSurchargeSettled, year=year, amount=cache(amount))
    if known and known.is_whole:
        draft.notes.append(_TRUED_UP(item=year))
