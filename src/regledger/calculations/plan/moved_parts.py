"""What the parts of networks add to, or take from, the decision that the plan derives."""

from collections.abc import Iterator

from regledger import events
from regledger.calculations.plan import review
from regledger.calculations.plan.draft import Draft
from regledger.calculations.transfers import parts
from regledger.calculations.transfers.holder import Holder, Member
from regledger.calculations.transfers.holdings import holdings_in
from regledger.calculations.transfers.sides import Side
from regledger.figures import Figure, Kind, Wording

_BY_LAST_SHARE = Wording(
    Kind.MISSING,
    "The base year's costs of a part are not known, so its share of the cap of {0} stands in for "
    "them in period 5. That share holds less inefficiency and another deduction, which can move "
    "both sides' caps by several percent until a decision is recorded or assumed: {items}.",
)


class MovedParts:
    """The parts that one member gives or takes, seen from the base year of period 5."""

    def __init__(self, draft: Draft, member: Member) -> None:
        self._draft, self._member, self._year = draft, member, draft.fifth.base_year
        self._held = member.network.held(self._year)
        self._successors = list(review.successors(draft, member))

    @property
    def _network(self) -> Holder:
        return self._draft.planned(self._member)

    def since(self, name: str | None = None) -> Iterator[Figure]:
        """Yields a signed amount for each part of a network that passes after the base year.

        That is the part's amount of the cost item `name`, or without a name its share of the cap.
        The share is that of the period's last cap, which has the prices of the base year.
        """
        fourth, fifth = self._draft.fourth, self._draft.fifth
        last = fourth.years[-1]
        joining = list(self._joining_without_decision())
        # A new operator's parts go into the decision of the first network that it took over.
        led = (
            s for s in self._successors if review.predecessors(self._draft, s)[0] is self._member
        )
        for member in (*self._held, *joining, *led):
            continued = [s.continues.entry for s in parts.in_period(member, fifth) if s.continues]
            for side in parts.in_period(member, fourth):
                is_new = side.first_year > self._year or member in joining
                if is_new and side.entry not in continued:
                    self._draft.notes.append(_BY_LAST_SHARE(last, item=side.label))
                    yield from filter(None, [self._moved(side, name, last)])

    def _joining_without_decision(self) -> Iterator[Member]:
        """Yields the networks that join after the base year, and bring nothing but shares.

        Any other network brings a derived decision of its own, which holds what has joined it.
        """
        fifth = self._draft.fifth

        def is_decided(member: Member) -> bool:
            numbers = self._draft.fourth.number, fifth.number
            return any(member.facts.one(events.CapDetermined, number) for number in numbers)

        for member in self._member.network.held(fifth.years[0]):
            if member in self._held or parts.stands_on_shares(member, fifth):
                continue
            between = (each for each in member.takers(fifth.years[0]) if each not in self._held)
            if not any(map(is_decided, (*member.network.held(self._year), *between))):
                yield member

    def _moved(self, side: Side, name: str | None, year: int) -> Figure | None:
        if name:
            amount = side.base_of(name)
            return amount and side.signed(amount)
        factor = holdings_in(self._network, self._year)[0].rules.productivity_factor
        return parts.adjusted_shares(self._network, [side], factor, year)

    def rise(self) -> Iterator[Figure]:
        """Yields by how much each part in the base year's cap is dearer at that year's prices."""
        for member in self._held:
            for side in parts.in_period(member, self._draft.fourth):
                now, later = (self._moved(side, None, self._year + ahead) for ahead in (0, 2))
                if now and later:
                    yield later - now
