"""Saving, listing and dropping scenarios. Nothing here touches the log."""

import json
import re
from typing import Any

from regledger import clock
from regledger.answers.plan import Plans
from regledger.answers.scenarios import Scenario, Scenarios, ScenarioVersion
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, LimitExceeded, NotFound, PositionConflict, quoted
from regledger.events import ImportMappingSaved
from regledger.files.results import Import
from regledger.ledger import assumptions
from regledger.ledger.gateway import Gateway, as_scenario
from regledger.ledger.recording.checked import Events
from regledger.projections.point import Point
from regledger.questions import plan
from regledger.store import scenarios
from regledger.store.scenarios import StoredScenario
from regledger.words import Language

MAX_SCENARIOS, MAX_VERSIONS, MAX_BYTES = 100, 10_000, 8 * 2**20
_LONGEST_NAME = 60
# An address cannot hold the slashes, and @ stands before the number of a version.
_NOT_IN_NAMES = frozenset("/\\@")


def require_name(name: str) -> None:
    is_plain = name.isprintable() and _NOT_IN_NAMES.isdisjoint(name) and name == name.strip()
    if not (is_plain and re.search(r"\w", name) and len(name) <= _LONGEST_NAME):
        raise InvalidQuestion(
            "{name} is no name for a scenario. Use up to {most} characters, with a letter or a "
            "digit, and without a slash or @.",
            most=_LONGEST_NAME,
            name=quoted(name),
        )


def _heading(saved: StoredScenario) -> ScenarioVersion:
    return ScenarioVersion.model_validate(
        {n: getattr(saved, n) for n in ScenarioVersion.model_fields}
    )


class SavedScenarios:
    """Named sets of assumed events. A question takes one as `scenario`."""

    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway

    def all(self, network: str | None = None) -> Scenarios:
        """Returns the latest version of each scenario that is not dropped."""
        with self._gateway.view({}) as (connection, view):
            if network is None:
                found = assumptions.in_sight(connection, view.point, scenarios.headings(connection))
            else:
                found = assumptions.versions_of(connection, view.point, network)
            return Scenarios(scenarios=list(map(_heading, assumptions.current(found))))

    def get(self, network: str, name: str) -> Scenario:
        """Returns a scenario's events, those that real ones have overtaken, and its history."""
        with self._gateway.view({}) as (connection, view):
            versions = assumptions.versions_of(connection, view.point, network)
            saved = assumptions.chosen(versions, name)
            events = assumptions.events_of(connection, saved)
            return Scenario(
                **dict(_heading(saved)),
                events=events,
                overtaken=[*self._gateway.still_assumed(events, saved, view.point)[1]],
                history=[_heading(each) for each in versions if each.name == saved.name],
            )

    def save(
        self,
        network: str,
        name: str,
        events: Events | Import,
        *,
        actor: str | None = None,
        expected_version: int | None = None,
    ) -> Scenario:
        """Checks the events as if recorded, and keeps them as the scenario's next version.

        With `expected_version`, it is refused unless that is the latest. 0 stands for a new one.
        """
        self._require_writing(network)
        require_name(name)
        with self._gateway.view({}) as (connection, view):
            view.network(network)
            contents = self._contents(view.point, events)
        text = json.dumps(contents, default=str, ensure_ascii=False)
        with self._gateway.database.writing() as connection:
            versions = scenarios.headings(connection, network)
            present = assumptions.current(versions)
            same = [each for each in present if each.name == name]
            if same and not assumptions.in_sight(connection, self._gateway.point(connection), same):
                raise InvalidQuestion("This name is not available. Choose another.")
            if expected_version not in (None, same[0].version if same else 0):
                raise PositionConflict("Nothing was saved: someone has changed the scenario.")
            names = {name, *(each.name for each in present)}
            if (
                len(names) > MAX_SCENARIOS
                or len(versions) >= MAX_VERSIONS
                or len(text.encode()) > MAX_BYTES
            ):
                raise LimitExceeded(
                    "A network keeps at most {most} scenarios in {versions:,} versions, each of up "
                    "to {size} MB.",
                    most=MAX_SCENARIOS,
                    versions=MAX_VERSIONS,
                    size=MAX_BYTES // 2**20,
                )
            saved = self._next(versions, network, name, view.point.position, actor)
            scenarios.add(connection, saved._replace(size=len(contents), events=text))
        return self.get(network, f"{name}@{saved.version}")

    def preview(self, network: str, events: Events | Import, *, language: Language = "en") -> Plans:
        """The plan under a scenario of these events, which is not saved."""
        with self._gateway.view({"language": language}) as (_, view):
            view.network(network)
            contents = json.loads(json.dumps(self._contents(view.point, events), default=str))
            unsaved = StoredScenario(network, "", 0, "", "", view.point.position, 0, "")
            _, overtaken, under = self._gateway.still_assumed(contents, unsaved, view.point)
            point = as_scenario(under, "", 0, [each.to(language) for each in overtaken])
            return plan.plans(View(point, language), (), network, None)

    def _contents(self, point: Point, events: Events | Import) -> list[dict[str, Any]]:
        """Checks events as if they were recorded, and returns them as a scenario keeps them."""
        checked = self._gateway.checked(events.events if isinstance(events, Import) else events)
        self._gateway.assuming(point, checked)
        contents = [
            {field: value for field, value in event.to_dict().items() if value is not None}
            for event in (item.event for item in checked)
            if event and event.data.type != ImportMappingSaved.type
        ]
        if not contents:
            raise InvalidQuestion(
                "A scenario needs at least one event that the ledger does not hold already."
            )
        return contents

    def drop(self, network: str, name: str, *, actor: str | None = None) -> ScenarioVersion:
        """Takes a scenario off the list. Its versions stay, and answer as NAME@1 and so on."""
        self._require_writing(network)
        with self._gateway.database.writing() as connection:
            point = self._gateway.point(connection)
            versions = assumptions.versions_of(connection, point, network)
            if name not in (known := [each.name for each in assumptions.current(versions)]):
                raise NotFound.among(known, "scenario", name)
            every = scenarios.headings(connection, network)
            saved = self._next(every, network, name, point.position, actor)
            scenarios.add(connection, saved)
        return _heading(saved)

    def _require_writing(self, network: str) -> None:
        if token := self._gateway.token:
            token.require_writing([network])
            token.require_types(["scenario"])

    def _next(
        self,
        versions: list[StoredScenario],
        network: str,
        name: str,
        position: int,
        actor: str | None,
    ) -> StoredScenario:
        """Returns a scenario's next version without events, which is how a drop is stored."""
        number = 1 + sum(each.name == name for each in versions)
        now, author = clock.stamp(clock.now()), self._gateway.actor(actor)
        return StoredScenario(network, name, number, now, author, position, 0, "[]")
