"""A network together with all that has passed to it or from it (§ 26 ARegV).

Nothing is copied when a whole network passes. The taker reads the giver's stream, so whatever is
recorded later for either of them counts.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from regledger import events
from regledger.calculations.account.releases import account_release
from regledger.calculations.network import Network, Reporter
from regledger.calculations.network.labels import Labels, about
from regledger.calculations.network.surroundings import Surroundings
from regledger.calculations.transfers.sides import sides
from regledger.errors import Unanswerable, quoted
from regledger.events import NetworkReceived, NetworkRegistered, NetworkTransferred
from regledger.events.base import EventData
from regledger.events.instruments import Transfer
from regledger.figures import Named, Note, parts_of, tag
from regledger.law import periods
from regledger.projections.entries import Entry
from regledger.projections.facts import Days, Facts, occurred_by
from regledger.projections.lineage import counterpart_of, givers, wholes
from regledger.runtime.lazy import cached_property
from regledger.words import listed

_TRANSFERS = (NetworkTransferred.type, NetworkReceived.type)


class Family:
    """The networks that one question can reach: the one that is asked about, and its givers."""

    def __init__(
        self,
        root: str,
        facts_of: Callable[[str], Facts],
        surroundings: Surroundings,
        replacements: Mapping[Callable[..., Any], Callable[..., Any]],
    ) -> None:
        self._root, self._facts_of = root, facts_of
        self.surroundings, self.replacements = surroundings, replacements
        self._networks: dict[str, Holder | None] = {}
        self._streams: dict[int, str] = {}
        self._earlier: dict[Days, Family] = {}
        # The ids of the networks whose transfers were checked, and do not contradict each other.
        self.sound: set[str] = set()

    def find(self, name: str) -> "Holder | None":
        if name not in self._networks:
            facts = self._facts_of(name)
            registration = facts.one(NetworkRegistered)
            network = self._networks[name] = registration and Holder(registration, facts, self)
            if network and network.has_transfers:
                self._streams.update((entry.position, name) for entry in facts.entries)
        return self._networks[name]

    def stream_at(self, position: int) -> str | None:
        """Returns the network whose stream has the event at a position, if it is one of these."""
        return self._streams.get(position)

    def with_entries(self, added: Mapping[str, Sequence[Entry]]) -> "Family":
        """Returns the same networks, with further events in some of their streams."""

        def facts_of(name: str) -> Facts:
            network = self.find(name)
            facts = network.facts if network else self._facts_of(name)
            return Facts([*facts.entries, *added[name]]) if name in added else facts

        return Family(self._root, facts_of, self.surroundings, self.replacements)

    def as_of(self, days: Days) -> "Family":
        """Returns the networks by what had occurred in each stream up to its own day."""
        if days not in self._earlier:
            latest, own_days = max(day for _, day in days), dict(days)
            root = self.find(self._root)
            assert root
            members = root.members_by_id

            def facts_then(name: str) -> Facts:
                # It reads no other stream, so an audit file holds all that it needs.
                entries = members[name].facts.entries if name in members else []
                own = set(occurred_by(entries, own_days.get(name, latest)))
                # The two sides of a transfer stay together.
                known = occurred_by(entries, latest)
                return Facts([each for each in known if each in own or each.type in _TRANSFERS])

            then = self.surroundings.as_of(latest)
            self._earlier[days] = Family(self._root, facts_then, then, self.replacements)
        return self._earlier[days]


class Holder(Network):
    """A network that knows its transfers. Without any, it is worked out as a plain network."""

    def __init__(
        self, registration: Entry[NetworkRegistered], facts: Facts, family: Family
    ) -> None:
        super().__init__(registration, facts, family.surroundings, account_release)
        self.family = family
        # Its side of each transfer of a part.
        self.parts = sides(facts)
        # The transfer by which it has passed to another network as a whole.
        self.passed_on = next(iter(wholes(facts, NetworkTransferred)), None)
        # The transfers by which whole networks have passed to it directly, by giver.
        self.received = givers(facts)
        self.has_transfers = bool(self.passed_on or self.parts or self.received)
        if self.has_transfers:
            self.replacements = family.replacements
        self._held: dict[int, list[Member]] = {}

    def with_entries(self, added: Mapping[str, Sequence[Entry]]) -> "Holder":
        found = self.family.with_entries(added).find(self.id)
        assert found
        return found

    @cached_property
    def own(self) -> "Member":
        return Member(self)

    @cached_property
    def members(self) -> list["Member"]:
        """Itself, and then every network that has passed to it as a whole, in whatever year."""
        found, ids = [self.own], {self.id}
        for taker in found:
            for giver in taker.givers:
                _require_one_taker(giver, is_seen=giver.id in ids)
                found.append(giver)
                ids.add(giver.id)
        self.family.sound.update(ids)
        return found

    @cached_property
    def members_by_id(self) -> dict[str, "Member"]:
        return {member.id: member for member in self.members}

    def held(self, year: int) -> list["Member"]:
        """Returns itself, and the networks that have reached it by that year."""
        if year not in self._held:
            if self.id not in self.family.sound:
                # Listing all members checks their transfers.
                self.members  # noqa: B018
            found = [self.own]
            for taker in found:
                found += (giver for giver in taker.givers if giver.first_year <= year)
            self._held[year] = found
        return self._held[year]

    def is_gone(self, year: int) -> bool:
        return bool(self.passed_on and self.passed_on.fact.first_year <= year)

    def require_present(self, year: int) -> None:
        if self.passed_on and self.is_gone(year):
            raise Unanswerable(
                "{network} has passed to {taker} from {first}; ask for {taker}.",
                network=self.id,
                taker=counterpart_of(self.passed_on),
                first=self.passed_on.fact.first_year,
            )

    def keeps_account(self, year: int) -> bool:
        """Says whether the network operates in that year.

        A new operator keeps no account before it takes something over, and a giver none after it
        has passed.
        """
        starts = [transfer.fact.first_year for transfer in self.received.values()]
        starts += (side.first_year for side in self.parts if not side.is_giver)
        is_to_come = bool(starts) and year < min(starts) and not self.has_decision_by(min(starts))
        return not (self.is_gone(year) or is_to_come)

    def has_decision_by(self, year: int) -> bool:
        """Says whether it has a decision of its own on any period that has begun by that year."""
        begun = (period for period in periods.PERIODS[self.kind.sector] if period.years[0] <= year)
        return any(self.facts.one(events.CapDetermined, period.number) for period in begun)

    @cached_property
    def first_decided_on(self) -> str:
        """The day of its earliest decision. It must have one."""
        return min(each.occurred_on for each in self.facts.with_superseded(events.CapDetermined))

    @cached_property
    def first_takeover(self) -> int:
        return min(transfer.fact.first_year for transfer in self.received.values())

    @cached_property
    def began_as_taker(self) -> bool:
        """Whether it was a new operator when it took its first network over."""
        return bool(self.received) and self.is_new_operator(self.first_takeover)

    def is_new_operator(self, year: int) -> bool:
        """Says whether it has nothing but the whole networks that it takes over."""
        if not self.received:
            return False
        year = max(year, self.first_takeover)
        has_part = any(not side.is_giver and side.first_year <= year for side in self.parts)
        return not (has_part or self.has_decision_by(year))


class Member(Reporter):
    """One of the networks that a holder's figures cover, the holder itself included."""

    network: Holder

    def __init__(
        self,
        network: Holder,
        taker: "Member | None" = None,
        transfer: Entry[Transfer] | None = None,
    ) -> None:
        super().__init__(network)
        self.taker, self.transfer = taker, transfer
        # When it passed to its own taker, and when it reached the holder. The holder has 0.
        self.first_year: int = transfer.fact.first_year if transfer else 0
        self.since: int = max(self.first_year, taker.since) if taker else 0
        self.tag = self.id if taker else ""

    @cached_property
    def givers(self) -> list["Member"]:
        """The networks that have passed to this one directly."""
        received = self.network.received.items()
        return [Member(_giver(self.network, name), self, transfer) for name, transfer in received]

    def whose(self, owner: str) -> str:
        """Returns the `of` of an owner's figures in this network.

        A holder's lessor that is named like one of its givers gets the holder's id in front.
        """
        name = parts_of(owner)[0] if owner else ""
        is_taken = bool(name) and name != self.id and name in self.network.members_by_id
        return tag(self.id if is_taken else self.tag, owner)

    def notes(self, notes: Iterable[Note]) -> Iterable[Note]:
        return about(self.id, notes) if self.taker else notes

    @cached_property
    def label(self) -> Labels:
        """Copies a figure with this network's id in its address."""
        return Labels(self.id, self._is_own, in_notes=bool(self.taker))

    def _is_own(self, position: int) -> bool:
        stream = self.network.family.stream_at(position)
        if stream is None or stream == self.id:
            return stream is not None
        return self.taker is not None and stream in self.network.members_by_id

    def quoted(self, figure: Named) -> Named:
        """Returns a giver's figure as the holder shows it. The holder's own stays as it is."""
        return self.label(figure) if self.taker else figure

    def takers(self, year: int) -> Iterator["Member"]:
        """Yields those to which it has passed by that year, the nearest first."""
        member = self
        while member.taker and member.first_year <= year:
            member = member.taker
            yield member

    def covered_by(self, year: int) -> "Member | None":
        """Returns its taker, if that one's report of a year can cover it.

        A new operator had no network before its first. So what it reports of earlier years is
        about that one too.
        """
        if self.taker is None:
            return None
        if self.taker.network.is_new_operator(year):
            year = max(year, self.taker.network.first_takeover)
        return self.taker if self.first_year <= year else None

    def covering(self, year: int) -> Iterator["Member"]:
        """Yields all whose report of a year can cover it, the nearest first."""
        member = self.covered_by(year)
        while member:
            yield member
            member = member.covered_by(year)

    def is_only_assumed_for(self, report: Entry) -> bool:
        """Says whether only a scenario lets it pass, so that its taker's real report lacks it."""
        if not (self.transfer and self.transfer.is_of_scenario and self.taker):
            return False
        is_real = bool(report.position) and not report.is_of_scenario
        return is_real and not self.taker.network.began_as_taker

    def is_known_to(self, entry: Entry) -> bool:
        """Says whether its taker made an entry in the knowledge of its transfer."""
        day = self.transfer.occurred_on if self.transfer else ""
        return entry.occurred_on >= day and not self.is_only_assumed_for(entry)

    def is_covered(self, model: type[EventData], year: int) -> bool:
        return any(taker.facts.one(model, year) for taker in self.takers(year))

    @property
    def has_stored_amounts(self) -> bool:
        """Whether its transfer names shares, so that its taker may have repeated its approvals."""
        return bool(self.transfer and self.transfer.fact.shares)


def _giver(taker: Holder, name: str) -> Holder:
    giver = taker.family.find(name)
    if not giver:
        raise Unanswerable(
            "{taker} has taken over {name}, whose events are not there.", taker=taker.id, name=name
        )
    if giver.kind.sector != taker.kind.sector:
        raise Unanswerable(
            "{taker} has taken over {name}, but they are registered for different "
            "sectors. Correct the registration, or retract the transfer.",
            taker=taker.id,
            name=name,
        )
    return giver


def _require_one_taker(giver: Member, is_seen: bool) -> None:
    assert giver.taker
    given = wholes(giver.facts, NetworkTransferred)
    if is_seen or any(counterpart_of(entry) != giver.taker.id for entry in given):
        raise Unanswerable(
            "{name} has passed as a whole to two networks, or back to itself. Retract the "
            "{type:name} that is wrong; those of {name} have the keys {keys}.",
            name=giver.id,
            type=NetworkTransferred.type,
            keys=listed(quoted(e.row.key) for e in given),
        )
