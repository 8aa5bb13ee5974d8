"""Works out which event moved which figure between two points in time.

The events that differ are applied one by one, and the network is worked out after each. So the
parts add up to the whole by construction. Where two events interact, as an index and a decision
do, their joint effect goes to the later one.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby, islice
from math import ceil
from typing import Any

from regledger.answers.derivations import Cause, Changes, Effect, Move, Step
from regledger.calculations.account.releases import release_of
from regledger.calculations.account.totals import account_years
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import all_caps
from regledger.calculations.procedures.expected import expected_cap
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import Unanswerable, said
from regledger.events.base import POOL, PUBLIC, SHARED_STREAMS
from regledger.events.labels import full_name
from regledger.figures import EXACT, Kind, Wording, spell
from regledger.law.release import VINTAGES
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, retractions
from regledger.questions.amounts import cents

_NO_START = Wording(Kind.MISSING, "The first point in time has no figures. {0}")
MOST_STEPS = 1000
MOST_ASSUMED_STEPS = 100
_JOINED = Wording(
    Kind.REMARK,
    "More than {0} events differ, or more than {1} assumed ones, so a step shows several together. "
    "For single events, compare closer points in time.",
)
_EXPECTED_MOVES = Wording(
    Kind.REMARK,
    "An application or a hearing has moved only the expected cap, which is not listed here, of: "
    "{items}.",
)
_ORDER = ("cap", "balance", "approved_balance", "annuity")

# A figure's name, its year, and for an annuity its vintage.
Watched = dict[tuple[str, int, int | None], Decimal]


@dataclass
class _Difference:
    """What one event adds to the standing events of its stream, and what it takes away."""

    cause: Entry
    is_undone: bool = False
    added: list[Entry] = field(default_factory=list)
    removed: list[Entry] = field(default_factory=list)


def watched(network: Holder | None) -> Watched:
    """Returns the figures whose changes are reported: the caps, balances and annuities."""
    if not network:
        return {}
    figures: Watched = {("cap", year, None): cents(c.cap) for year, c in all_caps(network).items()}
    for year in account_years(network):
        account = account_of(network, year)
        for name, figure in (("balance", account.balance), ("approved_balance", account.approved)):
            if figure:
                figures[name, year, None] = cents(figure)
    for vintage in VINTAGES[network.kind.sector]:
        for year, annuity in release_of(network, vintage).annuities.items():
            figures["annuity", year, vintage.year] = cents(annuity)
    return figures


def _used_up(network: Holder | None) -> Watched:
    """Returns the watched figures, and then discards what the network has worked out."""
    try:
        return watched(network)
    finally:
        if network:
            network.discard()


def moves(before: Watched, after: Watched, year: int | None = None) -> list[Move]:
    keys = sorted({*before, *after}, key=lambda key: (_ORDER.index(key[0]), key[2] or 0, key[1]))
    return [
        Move(
            figure=key[0],
            year=key[1],
            vintage=key[2],
            before=before.get(key),
            after=after.get(key),
            change=EXACT.subtract(after.get(key, Decimal(0)), before.get(key, Decimal(0))),
        )
        for key in keys
        if before.get(key) != after.get(key) and year in (None, key[1])
    ]


def changes(start: View, end: View, name: str, year: int | None) -> Changes:
    ends = [start.find_network(name), end.find_network(name)]
    if not any(ends):
        end.network(name)
    own = sorted({name, *start.lineage(name), *end.lineage(name)})
    streams = (PUBLIC, POOL, *own) if any(map(_is_in_pool, ends)) else (PUBLIC, *own)
    last, notes = watched(ends[1]), []
    try:
        first = watched(ends[0])
    except Unanswerable as error:
        first, notes = {}, [_NO_START(said(error))]

    facts = {stream: start.inherited(stream) for stream in streams}
    differences = [d for stream in streams for d in _differences(start, end, stream)]
    by_day = start.point.as_of != end.point.as_of
    differences.sort(key=lambda d: (d.cause.occurred_on if by_day else "", d.cause.position))
    runs = list(_runs(differences, end.point.position))
    if len(runs) < len(differences):
        notes.append(_JOINED(MOST_STEPS, MOST_ASSUMED_STEPS))
    causes: list[Cause] = []
    steps, current = [], first
    for run in runs:
        for stream in {difference.cause.row.stream for difference in run}:
            here = [d for d in run if d.cause.row.stream == stream]
            gone = {entry.position for d in here for entry in d.removed}
            kept = [entry for entry in facts[stream].entries if entry.position not in gone]
            facts[stream] = Facts(kept + [entry for d in here for entry in d.added])
        causes += (Cause(**d.cause.citation(), undone=d.is_undone) for d in run)
        try:
            following = _used_up(View(end.point, facts=facts).find_network(name))
        except Unanswerable:
            continue
        if moved := moves(current, following, year):
            steps.append(Step(events=causes, moves=moved))
        causes, current = [], following
    years = _only_expected(ends[0], ends[1], first, last)
    notes += (_EXPECTED_MOVES(item=each) for each in years if year in (None, each))
    return Changes(
        **end.stamp,
        network=name,
        from_position=start.point.position,
        from_as_of=start.point.as_of,
        totals=moves(first, last, year),
        steps=steps,
        notes=spell(notes, end.language),
    )


def _only_expected(
    then: Holder | None, now: Holder | None, first: Watched, last: Watched
) -> list[int]:
    """Returns the years whose cap is the same at both points, and whose expected cap is not."""
    if not (then and now):
        return []
    same = (key[1] for key in last if key[0] == "cap" and first.get(key) == last[key])
    return [y for y in same if cents(expected_cap(then, y)) != cents(expected_cap(now, y))]


def _runs(differences: list[_Difference], recorded: int) -> Iterator[list[_Difference]]:
    """Yields the differences in groups, each of which takes one calculation.

    A group is a single event, unless that would exceed the limit on the number of calculations.
    """
    assumed = sum(difference.cause.position > recorded for difference in differences)
    together = ceil(len(differences) / MOST_STEPS)
    assumed_together = ceil(assumed / MOST_ASSUMED_STEPS)
    for is_assumed, group in groupby(differences, lambda d: d.cause.position > recorded):
        while run := list(islice(group, assumed_together if is_assumed else together)):
            yield run


def affected(before: View, after: View, touched: Collection[str]) -> Iterator[str]:
    """Yields the networks whose figures new events in the `touched` streams can move."""
    takers = (taker for name in touched for view in (before, after) for taker in view.takers(name))
    own = {*touched, *takers}
    for name in after.network_ids() if own.intersection(SHARED_STREAMS) else sorted(own):
        if own & {name, PUBLIC} or _is_in_pool(after.find_network(name)):
            yield name


def effects(before: View, after: View, touched: Collection[str]) -> Iterator[Effect]:
    """Yields what the new events in the `touched` streams do to each network."""
    for name in affected(before, after, touched):
        then, now = before.find_network(name), after.find_network(name)
        if not (network := now or then):
            continue
        named: dict[str, Any] = {
            "network": name,
            "name": full_name(network.name, network.kind.sector),
        }
        first: Watched = {}
        with suppress(Unanswerable):
            first = _used_up(then)
        try:
            if moved := moves(first, _used_up(now)):
                yield Effect(**named, moves=moved, problem=None)
        except Unanswerable as error:
            yield Effect(**named, moves=[], problem=said(error))


def _is_in_pool(network: Holder | None) -> bool:
    with suppress(Unanswerable):
        return bool(network and any(member.network.pool for member in network.members))
    return False


def _differences(start: View, end: View, stream: str) -> Iterator[_Difference]:
    before, after = (
        {e.position: e for e in view.inherited(stream).entries} for view in (start, end)
    )
    retracted_before, retracted_after = (
        retractions(v.point.inherited(stream)) for v in (start, end)
    )
    found: dict[int, _Difference] = {}

    def of(cause: Entry, is_undone: bool) -> _Difference:
        return found.setdefault(cause.position, _Difference(cause, is_undone))

    for position in after.keys() - before.keys():
        entry = after[position]
        undone = retracted_before.get(entry.row.key)
        of(undone or entry, is_undone=bool(undone)).added.append(entry)
    for position in before.keys() - after.keys():
        entry = before[position]
        retraction = retracted_after.get(entry.row.key)
        of(retraction or entry, is_undone=not retraction).removed.append(entry)
    return iter(found.values())
