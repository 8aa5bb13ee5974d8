"""A saved scenario's events, less those that real ones have overtaken."""

import json
from functools import cache
from typing import Any

from sqlalchemy import Connection

from regledger.errors import NotFound, quoted
from regledger.events import EventRetracted, InvestmentsReported
from regledger.events.base import EVENT_TYPES
from regledger.events.envelope import Submitted
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, retractions, standing
from regledger.projections.point import Point
from regledger.store import scenarios
from regledger.store.scenarios import StoredScenario
from regledger.words import Sentence, say

Assumption = dict[str, Any]


def versions_of(connection: Connection, point: Point, network: str) -> list[StoredScenario]:
    if network not in point.streams():
        raise NotFound.among(point.streams(), "network", network)
    return scenarios.headings(connection, network)


def current(versions: list[StoredScenario]) -> list[StoredScenario]:
    latest = {(each.network, each.name): each for each in versions}
    return [each for each in latest.values() if each.size]


def chosen(versions: list[StoredScenario], wanted: str) -> StoredScenario:
    """By its name, or as NAME@2 for that version."""
    known = {each.name: each for each in current(versions)}
    numbered = {f"{each.name}@{each.version}": each for each in versions if each.size}
    if found := known.get(wanted) or numbered.get(wanted):
        return found
    raise NotFound.among(known, "scenario", wanted)


def events_of(connection: Connection, saved: StoredScenario) -> list[Assumption]:
    return list(json.loads(scenarios.events_of(connection, saved)))


def _target(event: Assumption) -> str | None:
    is_retraction = event["type"] == EventRetracted.type
    return event["data"]["key"] if is_retraction else event.get("replaces")


def still_assumed(
    events: list[Assumption], saved: StoredScenario, point: Point
) -> tuple[list[Submitted], list[Sentence]]:
    """A real event about the same thing overtakes one if it is recorded since, or dated later."""
    withdrawn = {(event["stream"], _target(event)) for event in events}

    @cache
    def real(stream: str) -> tuple[Facts, dict[str, Entry]]:
        entries = point.entries(stream)
        kept = (e for e in standing(entries, point.as_of) if (stream, e.row.key) not in withdrawn)
        return Facts(list(kept)), retractions(entries)

    @cache
    def newer(stream: str) -> Facts:
        return Facts([e for e in real(stream)[0].entries if e.position > saved.position])

    def rival_of(event: Assumption) -> Entry | None:
        stream, data, model = event["stream"], event["data"], EVENT_TYPES[event["type"]]
        facts, retracted = real(stream)
        if gone := retracted.get(_target(event) or ""):
            return gone
        if model is EventRetracted:
            return None
        about = [*map(data.get, model.about)]
        # Actual investments take the place of planned ones. Other actuals stand beside their plan.
        if model is InvestmentsReported and data["basis"] != "actual":
            actual = map((data | {"basis": "actual"}).get, model.about)
            if found := facts.one(model, *actual):
                return found
        best = facts.one(model, *about)
        is_later = best and not best.is_shipped and best.occurred_on > event["occurred_on"]
        return newer(stream).one(model, *about) or (best if is_later else None)

    kept: list[Submitted] = []
    overtaken: list[Sentence] = []
    for number, event in enumerate(events, 1):
        place = say(
            "scenario {name}, event {number}",
            "Szenario {name}, Ereignis {number}",
            name=quoted(saved.name),
            number=number,
        )
        if not (rival := rival_of(event)):
            kept.append(Submitted(place, event))
            continue
        overtaken.append(
            say(
                "Overtaken: {place} ({type:name}{year}). The real event at position {position} "
                "counts instead.",
                "Überholt: {place} ({type:name}{year}). Stattdessen zählt das erfasste Ereignis an "
                "Position {position}.",
                place=place,
                type=event["type"],
                year=f" {event['data']['year']}" if "year" in event["data"] else "",
                position=rival.position,
            )
        )
    return kept, overtaken
