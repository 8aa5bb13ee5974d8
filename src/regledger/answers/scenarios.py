"""Saved sets of assumed events."""

from typing import Any

from regledger.answers.base import Part, Said


class ScenarioVersion(Part):
    network: str
    name: str
    version: int
    saved_at: str
    author: str
    position: int
    """Where the log ended when it was saved."""
    size: int
    """The number of its events. A version with none dropped the scenario."""


class Scenarios(Part):
    scenarios: list[ScenarioVersion]


class Scenario(ScenarioVersion):
    events: list[dict[str, Any]]
    overtaken: list[Said]
    """The assumptions that no longer count, each with its cause."""
    history: list[ScenarioVersion]
