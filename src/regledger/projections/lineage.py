"""Reads from the events which networks have passed to which.

In a transfer, the giver is the network that passes, and the taker is the one that receives it.
"""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from regledger.events import NetworkReceived, NetworkRegistered
from regledger.events.base import POOL
from regledger.events.instruments import WHOLE_TRANSFERS, Transfer
from regledger.projections.entries import Entry, kind_of
from regledger.projections.facts import Facts, standing


def wholes(facts: Facts, model: type[Transfer]) -> list[Entry[Transfer]]:
    """Returns a stream's transfers of whole networks, of one event type, the earliest first."""
    entries = (entry for entry in facts.all(model) if entry.fact.kind in WHOLE_TRANSFERS)
    return sorted(entries, key=lambda e: (e.fact.first_year, counterpart_of(e), e.about))


def counterpart_of(whole: Entry[Transfer]) -> str:
    """Returns the other network of a whole transfer. Only a part can leave without one."""
    assert whole.fact.counterpart
    return whole.fact.counterpart


def givers(facts: Facts) -> dict[str, Entry[Transfer]]:
    """Returns the networks that have passed to this one directly, each with its transfer."""
    found: dict[str, Entry[Transfer]] = {}
    for entry in wholes(facts, NetworkReceived):
        found.setdefault(counterpart_of(entry), entry)
    return found


def lineage(name: str, facts_of: Callable[[str], Facts]) -> list[str]:
    """Returns a network and all that have passed to it as a whole, directly or through others."""
    names, seen = [name], {name}
    for each in names:
        further = [giver for giver in givers(facts_of(each)) if giver not in seen]
        names += further
        seen.update(further)
    return names


def last_held(
    name: str, holders: Collection[str], entries_of: Callable[[str], Sequence[Entry]]
) -> int:
    """Returns the last position at which the holders still had a stream that they no longer have.

    They had a network while it had passed to one of them, and the pool while one of their networks
    was in it. If they never had the stream, the result is 0.
    """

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
