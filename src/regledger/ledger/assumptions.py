"""Works out which of a saved scenario's events still apply.

An assumed event is "overtaken", and left out, once a real event counts in its place.
"""

import json
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from sqlalchemy import Connection

from regledger.errors import InvalidEvents, InvalidQuestion, NotFound, quoted
from regledger.events import (
    CapAdjustmentGranted,
    CapitalSurchargeApplied,
    CapitalSurchargeApproved,
    CapitalSurchargeSettled,
    EventRetracted,
    InvestmentsReported,
    MonthlyRevenueReported,
    NetworkTransferred,
    PriceSheetPublished,
    RevenueReported,
    SalesReported,
)
from regledger.events.base import EVENT_TYPES, PUBLIC, SHARED_STREAMS, EventData
from regledger.events.envelope import Submitted
from regledger.events.instruments import WHOLE_TRANSFERS
from regledger.law.firmness import Firmness
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, retractions, standing
from regledger.projections.firmness import overtakes
from regledger.projections.point import Point
from regledger.store import scenarios
from regledger.store.scenarios import StoredScenario
from regledger.words import Sentence, say

Assumption = dict[str, Any]
# Leaving out an event that no longer fits can make another one invalid, so the check is repeated.
# If events still fail after this many rounds, the question is refused.
_MOST_ROUNDS = 4


def versions_of(connection: Connection, point: Point, network: str) -> list[StoredScenario]:
    """Returns the versions of a network's scenarios that exist for the reader."""
    if not point.entries(network):
        raise NotFound.among(point.streams(), "network", network)
    return in_sight(connection, point, scenarios.headings(connection, network))


def in_sight(
    connection: Connection, point: Point, versions: list[StoredScenario]
) -> list[StoredScenario]:
    """Leaves out each version that names a network which the reader may not see.

    If that is a scenario's last version with events, all its versions are left out.
    """
    if not point.sees:
        return versions
    own = [each for each in versions if point.is_visible(each.network)]
    hidden = [
        each
        for each in own
        if not all(map(point.is_visible, streams_in(events_of(connection, each))))
    ]
    last = {(each.network, each.name): each for each in own if each.size}
    return [
        each for each in own if each not in hidden and last[each.network, each.name] not in hidden
    ]


def streams_in(events: list[Assumption]) -> set[str]:
    """Returns the streams that assumed events would write, a transfer's taker among them."""
    takers = (event["data"].get("counterpart") for event in events)
    return {*(event["stream"] for event in events), *filter(None, takers)}


def current(versions: list[StoredScenario]) -> list[StoredScenario]:
    """Returns the latest version of each scenario, unless that version marks it as dropped."""
    latest = {(each.network, each.name): each for each in versions}
    return [each for each in latest.values() if each.size]


def chosen(versions: list[StoredScenario], wanted: str) -> StoredScenario:
    """Returns the version that `wanted` names: "Ausbau" is the latest, "Ausbau@2" the second."""
    known = {each.name: each for each in current(versions)}
    numbered = {f"{each.name}@{each.version}": each for each in versions if each.size}
    if found := known.get(wanted) or numbered.get(wanted):
        return found
    raise NotFound.among(known, "scenario", wanted)


def events_of(connection: Connection, saved: StoredScenario) -> list[Assumption]:
    return list(json.loads(scenarios.events_of(connection, saved)))


def asked_for(
    connection: Connection, point: Point, network: str | None, name: str
) -> tuple[StoredScenario, list[Assumption]]:
    if network is None or network in SHARED_STREAMS:
        raise InvalidQuestion(
            "A scenario belongs to a network, and only questions about its figures take one."
        )
    saved = chosen(versions_of(connection, point, network), name)
    return saved, events_of(connection, saved)


def _target(event: Assumption) -> str | None:
    """Returns the key of the event that this one retracts or replaces, if there is one."""
    is_retraction = event["type"] == EventRetracted.type
    return event["data"]["key"] if is_retraction else event.get("replaces")


class _RealEvents:
    """The real events to compare a scenario with, except those that it corrects or retracts."""

    def __init__(self, events: list[Assumption], saved: StoredScenario, point: Point) -> None:
        self._saved, self._point = saved, point
        self._withdrawn = {(event["stream"], _target(event)) for event in events}
        self._facts, self._newer = cache(self._standing), cache(self._recorded_since)
        self._retractions = cache(lambda stream: retractions(point.entries(stream)))

    def _standing(self, stream: str) -> Facts:
        entries = standing(self._point.entries(stream), self._point.as_of)
        return Facts([e for e in entries if (stream, e.row.key) not in self._withdrawn])

    def _recorded_since(self, stream: str) -> Facts:
        return Facts([e for e in self._facts(stream).entries if e.position > self._saved.position])

    def rival_of(self, event: Assumption) -> Entry | None:
        """Returns the real event that has overtaken an assumed one, or None.

        `firmness.overtakes` has the rule. The retraction of the event that the assumed one corrects
        overtakes it too.
        """
        stream, model = event["stream"], EVENT_TYPES[event["type"]]
        gone = self._retractions(stream).get(_target(event) or "")
        if gone or model is EventRetracted:
            return gone
        about = [*map(event["data"].get, model.about)]
        best = self._facts(stream).one(model, *about)
        for real in filter(None, (best, self._newer(stream).one(model, *about))):
            if overtakes(real, event["occurred_on"], self._saved.position):
                return best
        # A public figure may be assumed for one network alone, and is then published for all.
        common = self._newer(PUBLIC).one(model, *about) if stream != PUBLIC else None
        if common and overtakes(common, event["occurred_on"], self._saved.position):
            return best or common
        # A network's own public figure goes before the common one.
        own = self._facts(self._saved.network).one(model, *about) if stream == PUBLIC else None
        return own or next(self._substitutes(model, stream, event["data"]), None)

    def _substitutes(
        self, model: type[EventData], stream: str, data: dict[str, Any]
    ) -> Iterator[Entry]:
        """Yields real events with another subject that, by law, take an assumed event's place.

        For example, a year's actual investments take the place of its planned ones.
        """
        if model is InvestmentsReported and data["basis"] != "actual":
            about = map((data | {"basis": "actual"}).get, model.about)
            actual = self._facts(stream).one(model, *about)
            if actual and actual.firmness is Firmness.ACTUAL:
                yield actual
        elif model is CapitalSurchargeApplied:
            yield from filter(
                None, [self._facts(stream).one(CapitalSurchargeApproved, data["year"])]
            )
        elif model is CapitalSurchargeSettled:
            reports = self._newer(stream).by_year(InvestmentsReported).get(data["year"], ())
            yield from (entry for entry in reports if entry.firmness is Firmness.ACTUAL)
        elif model is CapAdjustmentGranted and data["kind"] == "hardship":
            # Whatever its label, a real grant is the decision that the scenario had assumed.
            granted = self._newer(stream).by_year(CapAdjustmentGranted).get(data["year"], ())
            yield from (entry for entry in granted if entry.fact.kind == "hardship")
        elif model is RevenueReported:
            yield from self._actual_revenue(stream, data["year"])
        elif model is SalesReported:
            reported = self._newer(stream).one(RevenueReported, data["year"])
            if reported and reported.firmness is Firmness.ACTUAL:
                yield reported
        elif model is NetworkTransferred and data["kind"] in WHOLE_TRANSFERS:
            real = self._newer(stream).all(model)
            yield from (entry for entry in real if entry.data["kind"] in WHOLE_TRANSFERS)
        elif model is PriceSheetPublished:
            new_year = f"{data['year']}-01-01"
            for entry in self._newer(stream).by_year(model).get(data["year"], ()):
                is_from_then = entry.data.get("valid_from", new_year) == data.get(
                    "valid_from", new_year
                )
                if is_from_then and entry.data["status"] in ("final", data["status"]):
                    yield entry

    def _actual_revenue(self, stream: str, year: int) -> Iterator[Entry]:
        """Yields what has completed a year's actual revenue in another way since the saving."""
        newer = self._newer(stream)
        sales = [e for e in newer.by_year(SalesReported).get(year, ()) if not e.fact.first_day]
        months = self._facts(stream).by_year(MonthlyRevenueReported).get(year, ())
        last = newer.by_year(MonthlyRevenueReported).get(year, ()) if months[11:] else ()
        found: list[Entry] = [*sales, *last]
        return (entry for entry in found if entry.firmness is Firmness.ACTUAL)


def still_assumed(
    events: list[Assumption],
    saved: StoredScenario,
    point: Point,
    check: Callable[[list[Submitted]], Point],
) -> tuple[list[Submitted], list[Sentence], Point]:
    """Returns the events that still apply, a note for each one left out, and the new point.

    `check` lays events over the point, and so makes the new one. Events that it refuses are left
    out, like overtaken ones.
    """
    real_events, targets = _RealEvents(events, saved, point), set(map(_target, events))
    kept: list[Submitted] = []
    overtaken: list[Sentence] = []
    for number, event in enumerate(events, 1):
        place = say("scenario {name}, event {number}", name=quoted(saved.name), number=number)
        if not (rival := real_events.rival_of(event)):
            # Drop its key, which a real event may take later, unless the scenario refers to it.
            needed = {n: v for n, v in event.items() if n != "key" or v in targets}
            if EVENT_TYPES[event["type"]].firmness is not Firmness.ACTUAL:
                # With a key it is not left out as a duplicate of the ledger's own.
                needed.setdefault("key", f"scenario-{number}")
            kept.append(Submitted(place, needed))
            continue
        overtaken.append(
            say(
                "Overtaken: {place} ({type:name}{year}). The real event at position {position} "
                "counts instead.",
                place=place,
                type=event["type"],
                year=f" {event['data']['year']}" if "year" in event["data"] else "",
                position=rival.position,
            )
        )
    for _ in range(_MOST_ROUNDS):
        try:
            return kept, overtaken, check(kept)
        except InvalidEvents as refusal:
            failed = {problem.place: problem.sentence for problem in refusal.problems}
            kept = [each for each in kept if each.place not in failed]
            overtaken += (say("No longer fits: {cause}.", cause=cause) for cause in failed.values())
    return kept, overtaken, check(kept)
