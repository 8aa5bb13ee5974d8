"""The asset register and the books of a holder, which cover its givers' assets too."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from regledger import events
from regledger.calculations.capital import books, kanu
from regledger.calculations.capital.rates import Rates
from regledger.calculations.capital.register import Additions, Approval, Register, reports_of
from regledger.calculations.capital.year_costs import years_booked_in
from regledger.calculations.network import Reporter, memoised
from regledger.calculations.transfers.coverage import covered
from regledger.calculations.transfers.holder import Holder, Member
from regledger.figures import Note
from regledger.law.cost_items import Basis
from regledger.law.periods import Period
from regledger.projections.owners import key_of
from regledger.words import Text, folded


def member_of(reporter: Reporter) -> Member:
    """Returns a reporter as the member that it is, in every register of a holder."""
    assert isinstance(reporter, Member)
    return reporter


def kanu_rules(member: Member) -> list[kanu.Rule]:
    """Returns the member's own rules and its takers', which hold no sooner than the transfer."""
    rules = list(kanu.own_rules(member.network, member.tag))
    if member.network.kind.sector != "gas":
        return rules
    since = 0
    while member.taker:
        since, member = max(since, member.first_year), member.taker
        theirs = kanu.own_rules(member.network, member.tag)
        rules += (rule._replace(holds_from=max(rule.holds_from, since)) for rule in theirs)
    return rules


def _arrivals(member: Member) -> dict[str, int]:
    """Returns the year in which each part came from another network, by its folded name."""
    first = {}
    for side in sorted(member.network.parts, key=lambda each: -each.first_year):
        first[folded(side.part)] = side
    return {name: side.first_year for name, side in first.items() if not side.is_giver}


class JointRates(Rates):
    """Each network keeps its own rates when it passes to another."""

    _network: Holder

    def _with_multiplier(self, reporter: Reporter, period: Period) -> Sequence[Reporter]:
        """Returns the networks whose trade tax multiplier may serve a reporter, in order.

        A network without a decision takes the multiplier of another in the same hands.
        """
        if reporter.facts.one(events.CapDetermined, period.number):
            return [reporter]
        return [reporter, *self._network.held(period.years[-1])]

    def _with_indices(self) -> Sequence[Reporter]:
        return self._network.members


class JointRegister(Register):
    """The registers of a holder and of all that it has succeeded to, with the parts that move."""

    def __init__(self, network: Holder) -> None:
        self._network = network
        reports = [
            each for m in network.members for each in reports_of(m, kanu_rules(m), _arrivals(m))
        ]
        reports.sort(key=lambda each: (each.entry.fact.scope, each.year))
        super().__init__(reports, JointRates(network))

    def additions_of(
        self,
        members: Collection[Member],
        acquired: range,
        scope: str = "network",
        prefer: Basis | None = None,
    ) -> list[Additions]:
        """Returns the reports like `additions`, but only those of some of the networks.

        A taker's actual report covers its givers, so their plans for that year no longer count.
        """
        among = set(members)
        chosen = [
            each for each in self.additions(acquired, scope, prefer) if each.reporter in among
        ]
        actual = {(e.reporter, e.year, key_of(e.owner)): e for e in chosen if e.is_actual}
        return [each for each in chosen if not self._is_overtaken(each, actual)]

    def _is_overtaken(
        self, plan: Additions, actual: Mapping[tuple[Reporter, int, str], Additions]
    ) -> bool:
        own = self._reports[plan.entry.fact.scope, plan.year, plan.reporter, plan.owner]
        if any(each.is_actual for each in own.values()):
            return False
        member, owners = member_of(plan.reporter), ("", key_of(plan.owner))
        joint = (
            actual.get((taker, plan.year, owner))
            for taker in member.takers(plan.year)
            for owner in owners
        )
        return any(each and not member.is_only_assumed_for(each.entry) for each in joint)

    def additions_in(self, year: int, acquired: range) -> list[Additions]:
        return self.additions_of(self._network.held(year), acquired)

    def additions_for_measure(self, reporter: Reporter, year: int, basis: Basis) -> list[Additions]:
        """Returns the reports that can hold a measure's assets.

        After a transfer, a giver's measure goes on in its taker's register.
        """
        member = member_of(reporter)
        members = [member, *member.takers(year)]
        reports = self.additions_of(members, range(year - 1))
        reports += self.additions_of(members, range(year - 1, year + 1), prefer=basis)
        return [
            r
            for r in reports
            if r.reporter is member or member_of(r.reporter) in member.takers(r.year)
        ]

    def has_part(self, reporter: Reporter, part: str | None, year: int) -> bool:
        if not part:
            return True
        member = member_of(reporter)
        # A taker can give away a part of the member only once it holds the member.
        of_takers = (side for each in member.takers(year) for side in each.network.parts)
        given = (
            side for side in of_takers if side.is_giver and side.first_year >= member.first_year
        )
        sides = [
            side for side in (*member.network.parts, *given) if folded(side.part) == folded(part)
        ]
        # A part that is received and passed on in one year has gone.
        sides.sort(key=lambda side: (side.first_year, side.is_giver))
        if past := [side for side in sides if side.first_year <= year]:
            return not past[-1].is_giver
        return not sides or sides[0].is_giver

    def is_provider(self, reporter: Reporter, owner: str, base_year: int) -> bool:
        if not owner:
            return False
        members = member_of(reporter).network.members
        return any(Register.is_provider(self, each, owner, base_year) for each in members)

    def covering(self, reporter: Reporter, year: int) -> Iterable[Reporter]:
        return member_of(reporter).takers(year)

    def _find_approval(self, reporter: Reporter, measure: str) -> Approval | None:
        """Finds the member's own measure of that name, else that of one of its givers."""
        for each in member_of(reporter).network.members:
            if found := super()._find_approval(each, measure):
                return found
        return None


@memoised
def joint_register(network: Holder) -> JointRegister:
    return JointRegister(network)


@memoised
def parts_marked_in(network: Holder) -> set[str]:
    """Returns the parts that its assets name, folded, since a transfer spells each again."""
    return {
        folded(asset.part)
        for member in network.members
        for entry in member.facts.all(events.InvestmentsReported)
        for asset in entry.fact.assets
        if asset.part
    }


def reporters_in(network: Holder, period: Period | None, year: int) -> list[Member]:
    """Returns the networks in a year's costs. A base year has those that its decision covers."""
    if not period or period.base_year != year:
        return network.held(year)
    found: dict[Member, None] = {}
    for member in network.held(period.years[0]):
        is_apart = member.facts.one(events.CapDetermined, period.number)
        if not member.taker or (member.taker in found and not is_apart):
            found[member] = None
    return list(found)


def years_with_books(network: Holder) -> set[int]:
    return {year for member in network.members for year in years_booked_in(member.facts)}


def books_of_owners(
    network: Holder, period: Period, year: int, scope: str, notes: list[Note]
) -> list[books.Books]:
    """Returns the books of each owner in each network.

    A giver's assets join its taker's books once those cover it, and stand apart before.
    """
    members, register = reporters_in(network, period, year), joint_register(network)
    cover = covered(members, year, lambda each: books.are_kept_by(each, year, scope))
    groups = cover.groups
    if cover.overruled:
        notes += cover.doubled(Text("The costs of {year}", year=year), year)
    grouped = {member for group in groups.values() for member in group}
    groups |= {member: [member] for member in members if member not in grouped}
    found: list[books.Books] = []
    basis = books.basis_for(period, year)
    for keeper in (member for member in members if member in groups):
        additions = register.additions_of(groups[keeper], range(year + 1), scope, basis)
        # In the year of a merger, the opening stocks are still those of each network.
        opened_by = [m for m in groups[keeper] if m is keeper or m.first_year == year]
        kept = books.Kept(keeper, additions, opened_by)
        found += books.by_owner(network, period, year, scope, kept, notes)
    if scope == "network" and len(members) > 1:
        with_assets = {each.reporter for each in register.additions(range(year + 1))}
        for member in members:
            has_any = member in with_assets or books.are_kept_by(member, year, scope)
            if not (has_any or member.network.is_new_operator(year)):
                notes.append(books.NETWORK_LEFT_OUT(year, item=member.id))
    return found
