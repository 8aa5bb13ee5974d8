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
    EventRetracted,
    InvestmentBudgetSet,
    InvestmentsReported,
    NetworkTransferred,
    PlanAssumptionSet,
    PriceSheetPublished,
)
from regledger.events.base import EVENT_TYPES, PUBLIC, SHARED_STREAMS, EventData
from regledger.events.envelope import Submitted
from regledger.events.instruments import WHOLE_TRANSFERS
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, retractions, standing
from regledger.projections.point import Point
from regledger.store import scenarios
from regledger.store.scenarios import StoredScenario
from regledger.words import Sentence, say

Assumption = dict[str, Any]
# Leaving out an event that no longer fits can make another one invalid, so the check is repeated.
# If events still fail after this many rounds, the question is refused.
_MOST_ROUNDS = 4


def versions_of(connection: Connection, point: Point, network: str) -> list[StoredScenario]:
    if not point.entries(network):
        raise NotFound.among(point.streams(), "network", network)
    return scenarios.headings(connection, network)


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


_OF_THE_PLAN = (PlanAssumptionSet, InvestmentBudgetSet)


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

        A real event about the same thing does so if it was recorded after the scenario was saved,
        or is dated later. So does the retraction of the event that the assumed one corrects.
        """
        stream, model = event["stream"], EVENT_TYPES[event["type"]]
        gone = self._retractions(stream).get(_target(event) or "")
        if gone or model in (EventRetracted, *_OF_THE_PLAN):
            return gone
        about = [*map(event["data"].get, model.about)]
        best = self._facts(stream).one(model, *about)
        is_later = best and not best.is_shipped and best.occurred_on > event["occurred_on"]
        if is_later or self._newer(stream).one(model, *about):
            return best
        # A network's own public figure goes before the common one.
        own = self._facts(self._saved.network).one(model, *about) if stream == PUBLIC else None
        return own or next(self._substitutes(model, stream, event["data"]), None)

    def outranking_own_plan(self, event: Assumption, number: int) -> Assumption:
        """Dates a scenario's plan assumption so that it counts instead of the ledger's own.

        The ledger's own plan is no more real than a scenario's, so it never overtakes that. Any
        other event is returned as it is.
        """
        model = EVENT_TYPES[event["type"]]
        if model not in _OF_THE_PLAN:
            return event
        own = self._facts(event["stream"]).one(model, *map(event["data"].get, model.about))
        if not own:
            return event
        # With a key it is not left out as a duplicate, even if it has the same value.
        day = max(event["occurred_on"], own.occurred_on)
        return {"key": f"scenario-{number}", **event, "occurred_on": day}

    def _substitutes(
        self, model: type[EventData], stream: str, data: dict[str, Any]
    ) -> Iterator[Entry]:
        """Yields real events with another subject that, by law, take an assumed event's place.

        For example, a year's actual investments take the place of its planned ones.
        """
        if model is InvestmentsReported and data["basis"] != "actual":
            actual = map((data | {"basis": "actual"}).get, model.about)
            yield from filter(None, [self._facts(stream).one(model, *actual)])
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
            kept.append(Submitted(place, real_events.outranking_own_plan(needed, number)))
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
