"""Which network's report covers which, and how the figures of several networks are added."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from regledger.calculations.transfers.holder import Holder, Member
from regledger.events import NetworkTransferred
from regledger.events.base import EventData, name_of
from regledger.figures import Kind, Named, Note, Quantity, Wording, total
from regledger.projections.entries import Entry
from regledger.projections.lineage import counterpart_of, wholes
from regledger.words import Text

T = TypeVar("T")

_TWICE = Wording(
    Kind.REMARK,
    "{0} and {1} each have their own {items}, and the two are added. If that of {0} already "
    "holds that of {1}, it counts twice: correct or retract one of them.",
)
_OLDER = Wording(
    Kind.MISSING,
    "The {items} of {0} is taken to cover {1} too, though it is older than the transfer. If it "
    "does not, record that of {1} as well.",
)
_OVERRULED = Wording(
    Kind.NO_EFFECT, "{0} has no other network, so its {items} counts in place of that of {1}."
)
_REPEATED = Wording(
    Kind.NO_EFFECT, "{0} has passed to {1} from {2}, so the further transfer {items} has no effect."
)


def repeated(network: Holder) -> Iterator[Note]:
    """Notes the further transfers of a network that has already passed."""
    for member in network.members:
        given = wholes(member.facts, NetworkTransferred)
        for entry in given[1:]:
            when = counterpart_of(given[0]), given[0].fact.first_year
            yield _REPEATED(member.id, *when, item=entry.fact.label)


class Covered(NamedTuple, Generic[T]):
    """Who has reported something for a year, and whom each report covers."""

    reports: dict[Member, T]
    groups: dict[Member, list[Member]]
    # Networks that are in operation, and that no report covers.
    lacking: list[Member]
    # Each giver whose own report gives way, with the taker whose report counts.
    overruled: dict[Member, Member]

    def doubled(self, what: Text, year: int) -> Iterator[Note]:
        """Notes a giver's own report beside its taker's, which might hold it too."""
        for member in self.reports:
            if taker := next((each for each in member.takers(year) if each in self.reports), None):
                yield _TWICE(taker.id, member.id, item=what)
            if isinstance(report := self.reports[member], Entry):
                yield from self.older_than_transfer(member, report, what, year)
        yield from (_OVERRULED(t.id, giver.id, item=what) for giver, t in self.overruled.items())

    def older_than_transfer(
        self, member: Member, report: Entry, what: Text, year: int
    ) -> Iterator[Note]:
        """Notes each giver that a report is taken to cover, though it passed only later."""
        if member.network.is_new_operator(year):
            return
        for giver in self.groups.get(member, [member]):
            if giver is not member and not giver.is_known_to(report):
                yield _OLDER(member.id, giver.id, item=what)


def covered(among: Sequence[Member], year: int, report: Callable[[Member], T | None]) -> Covered[T]:
    """Finds whose report counts for each network. `among` lists every taker before its givers.

    From a transfer's first year on, the taker's report covers the giver, unless that has its own.
    """
    reports = {member: found for member in among if (found := report(member))}
    groups: dict[Member, list[Member]] = {member: [] for member in reports}
    lacking, overruled = [], {}
    reporter_of: dict[Member | None, Member | None] = {None: None}
    for member in among:
        if member in reports:
            reporter: Member | None = member
        elif (taker := member.covered_by(year)) in reporter_of:
            reporter = reporter_of[taker]
        else:
            reporter = next((each for each in member.covering(year) if each in reports), None)
        if reporter and reporter is not member:
            joint = reports[reporter]
            if isinstance(joint, Entry) and member.is_only_assumed_for(joint):
                reporter = None
        reporter_of[member] = reporter
        if reporter:
            groups[reporter].append(member)
        elif not member.network.is_new_operator(year):
            lacking.append(member)
    for member in list(reports)[:-1]:
        # An operator with no network of its own can only have meant those that it took over.
        if member in groups and member.network.is_new_operator(year):
            for giver in [each for each in groups if member in each.covering(year)]:
                groups[member] += groups.pop(giver)
                del reports[giver]
                overruled[giver] = member
    return Covered(reports, groups, lacking, overruled)


def of_year(model: type[EventData], year: int) -> Text:
    return Text("{event_type} for {year}", event_type=name_of(model), year=year)


def recorded_again(among: Sequence[Member], model: type[EventData], year: int) -> Iterator[Note]:
    """Notes the approvals of a giver that its taker seems to have recorded as well.

    Each network has its own account until it passes, so two balances of an earlier year are
    suspect only where they are equal, or where the transfer holds fixed shares.
    """
    for giver in among[1:]:
        taker, transfer = giver.taker, giver.transfer
        assert taker and transfer
        theirs, ours = (m.facts.by_year(model).get(year, ()) for m in (giver, taker))
        if theirs and any(
            giver.has_stored_amounts
            or any(entry.data == other.data for other in theirs)
            or (year >= giver.first_year and entry.occurred_on >= transfer.occurred_on)
            for entry in ours
            # What the plan makes up for a taker never holds a giver's approval.
            if entry.position
        ):
            yield _TWICE(taker.id, giver.id, item=of_year(model, year))


def added(
    parts: Iterable[tuple[Member, Named]], *, is_joint: bool, variant: str = ""
) -> list[Named]:
    """Adds up the members' like figures. Of a factor or a rate, it takes the first member's."""
    if not is_joint:
        return [figure for _, figure in parts]
    alike: dict[tuple[Quantity, int | None, str], list[Named]] = {}
    for member, figure in parts:
        alike.setdefault((figure.quantity, figure.year, figure.of), []).append(member.label(figure))
    return [
        _sum(quantity, listed if quantity.unit == "euro" else listed[:1], year, of, variant)
        for (quantity, year, of), listed in alike.items()
    ]


def _sum(
    quantity: Quantity, figures: list[Named], year: int | None, of: str, variant: str
) -> Named:
    is_shared = len(figures) == 1 and figures[0].of == of
    if is_shared:
        return figures[0]
    whole = quantity(total(figures), year, of)
    whole.variant = variant
    return whole


def summed(parts: Iterable[tuple[Member, Named]]) -> Named | None:
    """Adds up one figure from each of some members."""
    listed = list(parts)
    is_joint = any(member.taker for member, _ in listed)
    return next(iter(added(listed, is_joint=is_joint)), None)
