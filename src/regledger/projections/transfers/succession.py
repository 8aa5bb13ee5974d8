"""Whole networks and mergers (§ 26 Abs. 1 ARegV): who holds which network, and from when.

Nothing is copied when such a transfer is recorded. The taker reads the giver's stream, so
whatever is recorded later for either of them counts.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from regledger.errors import Unanswerable
from regledger.events import NetworkReceived, NetworkRegistered, NetworkTransferred
from regledger.events.base import POOL, EventData
from regledger.events.instruments import WHOLE_TRANSFERS
from regledger.figures.figure import Named, Quantity, total
from regledger.figures.notes import Kind, Note, Wording
from regledger.projections.entries import Entry, kind_of
from regledger.projections.facts import Facts, standing
from regledger.projections.transfers.labels import Labels, about
from regledger.runtime.lazy import cached_property
from regledger.words import Text

if TYPE_CHECKING:
    from regledger.projections.network import Network

T = TypeVar("T")

_TWICE = Wording(
    Kind.REMARK,
    "{0} and {1} each have their own {items}, and the two are added. If that of {0} already "
    "holds that of {1}, it counts twice: correct or retract one of them.",
    "Für {0} und {1} ist jeweils erfasst: {items}. Beides wird addiert. Enthält der Wert von {0} "
    "den von {1} bereits, zählt er doppelt: Bitte einen der beiden berichtigen oder zurücknehmen.",
)
_OLDER = Wording(
    Kind.MISSING,
    "The {items} of {0} is taken to cover {1} too, though it is older than the transfer. If it "
    "does not, record that of {1} as well.",
    "Die Angabe von {0} gilt auch für {1}, obwohl sie älter ist als der Netzübergang. Umfasst sie "
    "{1} nicht, bitte dafür gesondert erfassen: {items}.",
)
_OVERRULED = Wording(
    Kind.NO_EFFECT,
    "{0} has no other network, so its {items} counts in place of that of {1}.",
    "{0} hat kein weiteres Netz; seine Angabe gilt daher anstelle der von {1}: {items}.",
)
_REPEATED = Wording(
    Kind.NO_EFFECT,
    "{0} has passed to {1} from {2}, so the further transfer {items} has no effect.",
    "{0} ist ab {2} auf {1} übergegangen; der weitere Übergang {items} bleibt ohne Wirkung.",
)


def wholes(facts: Facts, model: type[EventData]) -> list[Entry]:
    """The earliest first."""
    entries = (entry for entry in facts.all(model) if entry.data["kind"] in WHOLE_TRANSFERS)
    return sorted(entries, key=lambda e: (e.data["first_year"], e.data["counterpart"], e.about))


def givers(facts: Facts) -> dict[str, Entry]:
    """The networks that have passed to this one directly, each with the transfer that counts."""
    found: dict[str, Entry] = {}
    for entry in wholes(facts, NetworkReceived):
        found.setdefault(entry.data["counterpart"], entry)
    return found


def lineage(name: str, facts_of: Callable[[str], Facts]) -> list[str]:
    """A network, and all that it has succeeded to."""
    names = [name]
    for each in names:
        names += [giver for giver in givers(facts_of(each)) if giver not in names]
    return names


def last_held(
    name: str, holders: Collection[str], entries_of: Callable[[str], Sequence[Entry]]
) -> int:
    """The last position at which one of the holders had succeeded to a network, or had one in the
    pool, or else 0."""

    def opens_pool(entry: Entry | None) -> bool:
        return bool(entry and entry.type == NetworkRegistered.type and kind_of(entry).is_in_pool)

    streams, turns = list(holders), []
    for stream in streams:
        for entry in entries_of(stream):
            is_received = entry.type == NetworkReceived.type
            is_turn = is_received or entry.retracts or entry.type == NetworkRegistered.type
            turns += [entry.position - 1] if is_turn else []
            if is_received and entry.data["kind"] in WHOLE_TRANSFERS:
                streams += {entry.data["counterpart"]}.difference(streams)

    def facts_at(position: int, stream: str) -> Facts:
        return Facts(standing([e for e in entries_of(stream) if e.position <= position], None))

    is_pool = name == POOL and any(opens_pool(e) for each in streams for e in entries_of(each))
    for position in sorted(turns, reverse=True) if is_pool or name in streams else ():
        facts = partial(facts_at, position)
        held = {each for holder in holders for each in lineage(holder, facts)}
        registrations = (facts(each).one(NetworkRegistered) for each in held)
        if name in held or (is_pool and any(map(opens_pool, registrations))):
            return position
    return 0


def repeated(network: "Network") -> Iterator[Note]:
    """Notes on the transfers of a network that has already passed."""
    for member in network.members:
        given = wholes(member.facts, NetworkTransferred)
        for entry in given[1:]:
            when = given[0].data["counterpart"], given[0].data["first_year"]
            yield _REPEATED(member.id, *when, item=entry.data["label"])


class Member:
    """One of the networks that a holder's figures cover, the holder itself included."""

    def __init__(
        self, network: "Network", taker: "Member | None" = None, transfer: Entry | None = None
    ) -> None:
        self.network, self.id, self.facts = network, network.id, network.facts
        self.taker, self.transfer = taker, transfer
        # When it passed to its own taker, and when it reached the holder.
        self.first_year: int = transfer.data["first_year"] if transfer else 0
        self.since: int = max(self.first_year, taker.since) if taker else 0
        # What sets its owners and assets apart from the holder's.
        self.tag = self.id if taker else ""

    @cached_property
    def label(self) -> Labels:
        streams = [member.facts for member in self.network.members] if self.taker else [self.facts]
        positions = {entry.position for facts in streams for entry in facts.entries}
        return Labels(self.id, positions, in_notes=bool(self.taker))

    def quoted(self, figure: Named) -> Named:
        """A giver's figure as the holder shows it. The holder's own stays as it is."""
        return self.label(figure) if self.taker else figure

    def notes(self, notes: Iterable[Note]) -> Iterable[Note]:
        return about(self.id, notes) if self.taker else notes

    def takers(self, year: int) -> Iterator["Member"]:
        """Those to which it has passed by that year, the nearest first."""
        member = self
        while member.taker and member.first_year <= year:
            member = member.taker
            yield member

    def reporters(self, year: int) -> Iterator["Member"]:
        """Those whose report of a year can cover it. A new operator had no network before its
        first, so what it reports of earlier years is about that one too."""
        member = self
        while taker := member.taker:
            is_new = taker.network.is_shell(year)
            if member.first_year > (max(year, taker.network.first_takeover) if is_new else year):
                return
            yield (member := taker)

    def is_covered(self, model: type[EventData], year: int) -> bool:
        return any(taker.facts.one(model, year) for taker in self.takers(year))

    @property
    def has_stored_amounts(self) -> bool:
        """Such a transfer once left the giver's approvals behind, to be recorded again."""
        return bool(self.transfer and "shares" in self.transfer.data)


def members(holder: "Network", find: Callable[[str], "Network | None"]) -> list[Member]:
    """The holder first, and each giver after its taker."""
    found = [Member(holder)]
    for taker in found:
        for name, transfer in givers(taker.facts).items():
            giver = find(name)
            if not giver:
                raise Unanswerable(f"{taker.id} has taken over {name}, whose events are not there.")
            given = wholes(giver.facts, NetworkTransferred)
            if any(name == each.id for each in found) or any(
                entry.data["counterpart"] != taker.id for entry in given
            ):
                keys = ", ".join(repr(entry.row.key) for entry in given)
                raise Unanswerable(
                    f"{name} has passed as a whole to two networks, or back to itself. Retract the "
                    f"network_transferred that is wrong; those of {name} have the keys {keys}."
                )
            found.append(Member(giver, taker, transfer))
    return found


class Covered(NamedTuple, Generic[T]):
    """Who has reported something for a year, and whom each report covers."""

    reports: dict[Member, T]
    groups: dict[Member, list[Member]]
    # Networks that are in operation, and that no report covers.
    lacking: list[Member]
    # Each giver whose own report gives way, with the taker whose report counts.
    overruled: dict[Member, Member]

    def doubled(self, what: Text, year: int) -> Iterator[Note]:
        """A giver's own report beside its taker's, which might hold it too."""
        for member in self.reports:
            if taker := next((each for each in member.takers(year) if each in self.reports), None):
                yield _TWICE(taker.id, member.id, item=what)
            report = self.reports[member]
            if isinstance(report, Entry) and not member.network.is_shell(year):
                for giver in self.groups.get(member, [member]):
                    day = giver.transfer.occurred_on if giver.transfer else ""
                    if giver is not member and report.occurred_on < day:
                        yield _OLDER(member.id, giver.id, item=what)
        yield from (_OVERRULED(t.id, giver.id, item=what) for giver, t in self.overruled.items())


def covered(among: Sequence[Member], year: int, report: Callable[[Member], T | None]) -> Covered[T]:
    """From a transfer's first year on, the taker's report covers the giver, unless that has its
    own."""
    reports = {member: found for member in among if (found := report(member))}
    groups: dict[Member, list[Member]] = {member: [] for member in reports}
    lacking, overruled = [], {}
    for member in among:
        reporter = next((m for m in (member, *member.reporters(year)) if m in reports), None)
        if reporter:
            groups[reporter].append(member)
        elif not member.network.is_shell(year):
            lacking.append(member)
    for member in list(reports)[:-1]:
        # An operator with no network of its own can only have meant those that it took over.
        if member in groups and member.network.is_shell(year):
            for giver in [each for each in groups if member in each.reporters(year)]:
                groups[member] += groups.pop(giver)
                del reports[giver]
                overruled[giver] = member
    return Covered(reports, groups, lacking, overruled)


def of_year(model: type[EventData], year: int) -> Text:
    return Text(f"{model.type} for {year}", f"{model.german} ({year})")


def recorded_again(among: Sequence[Member], model: type[EventData], year: int) -> Iterator[Note]:
    """Approvals of a giver that its taker seems to have recorded as well.

    Each network has its own account until it passes, so two balances of an earlier year are
    suspect only where they are equal, or where users were once told to record them again.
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
        ):
            yield _TWICE(taker.id, giver.id, item=of_year(model, year))


def added(parts: Iterable[tuple[Member, Named]], *, is_joint: bool) -> list[Named]:
    """The sums of the members' like figures. What is no amount of money is that of the first."""
    if not is_joint:
        return [figure for _, figure in parts]
    alike: dict[tuple[Quantity, int | None, str], list[Named]] = {}
    for member, figure in parts:
        alike.setdefault((figure.quantity, figure.year, figure.of), []).append(member.label(figure))
    return [
        _sum(quantity, listed if quantity.unit == "euro" else listed[:1], year, of)
        for (quantity, year, of), listed in alike.items()
    ]


def _sum(quantity: Quantity, figures: list[Named], year: int | None, of: str) -> Named:
    is_shared = len(figures) == 1 and figures[0].of == of
    return figures[0] if is_shared else quantity(total(figures), year, of)


def summed(parts: Iterable[tuple[Member, Named]]) -> Named | None:
    """The sum of one figure from each of some members."""
    listed = list(parts)
    is_joint = any(member.taker for member, _ in listed)
    return next(iter(added(listed, is_joint=is_joint)), None)
