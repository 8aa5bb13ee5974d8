"""What a caller sees of the log: a token's rights, a point in time, and assumed events."""

import getpass
import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache, lru_cache
from itertools import chain
from typing import TypedDict

from sqlalchemy import Connection

from regledger.calculations.view import View
from regledger.errors import (
    Forbidden,
    InvalidEvents,
    InvalidQuestion,
    Problem,
    quoted,
    said,
)
from regledger.events import NetworkRegistered
from regledger.events.base import POOL, PUBLIC
from regledger.events.envelope import Submitted
from regledger.events.fields import read_name
from regledger.law.firmness import Firmness
from regledger.ledger import assumptions
from regledger.ledger.access import Token
from regledger.ledger.recording import completion, overlay
from regledger.ledger.recording.admission import admit_assumed
from regledger.ledger.recording.checked import Checked, Events, check_alone, several
from regledger.projections.entries import kind_of
from regledger.projections.facts import Facts, standing
from regledger.projections.lineage import last_held, lineage
from regledger.projections.point import Point
from regledger.projections.timeline import Timeline
from regledger.store.database import Database
from regledger.store.scenarios import StoredScenario
from regledger.words import Language, Sentence


class When(TypedDict, total=False):
    """The point in time, the assumed events and the language, which every question takes.

    An event must be within all the limits that are given. Without any limit, all events count.
    """

    as_of: date | str | None
    """Use the events that occurred up to this day."""
    known_at: date | datetime | str | None
    """Use the events recorded up to this instant. A day means its end in Germany."""
    position: int | None
    """Use the events up to this position."""
    assume: Events | None
    """Lay these events over the ledger, without recording them."""
    scenario: str | None
    """Lay that saved scenario of the network over the ledger, before `assume`."""
    language: Language
    """The language of the notes: "en" or "de"."""


@dataclass(frozen=True)
class Gateway:
    """One caller's access to a ledger, within the rights of its token."""

    database: Database
    timeline: Timeline
    # Without a token, whoever can open the database may do everything.
    token: Token | None = None
    # The most events that one request to the service may hold. It is None outside the service.
    max_batch: int | None = None

    @property
    def own_networks(self) -> Collection[str]:
        """The networks that the token is limited to. It is empty if there is no such limit."""
        return (self.token and self.token.networks) or ()

    def require_admin(self) -> None:
        if self.token and self.token.role != "admin":
            raise Forbidden("Only an admin's token may do this.")

    @contextmanager
    def view(self, when: When, network: str | None = None) -> Iterator[tuple[Connection, View]]:
        """Yields a connection, and the ledger as the caller sees it at the point `when`.

        If `when` names a scenario, it is looked for among the scenarios of `network`.
        """
        if strangers := when.keys() - When.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(strangers)!r}")
        language = when.get("language", "en")
        if language not in ("en", "de"):
            raise InvalidQuestion(
                "{field:name}: {value} is neither 'en' nor 'de'.",
                field="language",
                value=quoted(language),
            )
        with self.database.reading() as connection:
            limits = when.get("as_of"), when.get("known_at"), when.get("position")
            point = self.point(connection, *limits, network)
            yield connection, self._view(connection, point, when, network)

    def _view(self, connection: Connection, point: Point, when: When, network: str | None) -> View:
        given, language = when.get("assume"), when.get("language", "en")
        if (name := when.get("scenario")) is not None:
            saved, events = assumptions.asked_for(connection, point, network, name)
            kept, overtaken, under = self.still_assumed(events, saved, point)
            if given is not None:
                under = self.assuming(point, self.checked(chain(kept, several(given))))
            said = [each.to(language) for each in overtaken]
            point = as_scenario(under, saved.name, saved.version, said)
        elif given is not None:
            point = self.assuming(point, self.checked(given))
            # A what-if counts as if it were recorded, but its plan goes before the ledger's own.
            for entry in point.assumed:
                entry.is_of_scenario = entry.firmness is Firmness.ASSUMED
        return View(point, language)

    @contextmanager
    def views(self, when: When, network: str, scenarios: Iterable[str]) -> Iterator[list[View]]:
        """Yields a list of views: one without a scenario, and then one under each scenario.

        All are at the same position, and use the same connection.
        """
        if (given := when.get("assume")) is not None:
            when = when | {"assume": list(several(given))}
        with self.view(when | {"assume": None, "scenario": None}, network) as (connection, real):
            asked = [when, *(when | {"scenario": name} for name in scenarios)]
            yield [self._view(connection, real.point, each, network) for each in asked]

    def checked(self, events: Events) -> list[Checked]:
        checked = check_alone(events, self.max_batch)
        if self.max_batch:
            completion.require_few(checked)
        return checked

    def assuming(self, point: Point, checked: list[Checked]) -> Point:
        """Returns the point with events laid over it, after checking them as if for recording."""
        self._require_sight(point, (item.stream for item in checked))
        batch = overlay.laid_over(point, overlay.completed(point, checked))
        admit_assumed(batch, self.token)
        return replace(point, assumed=batch.entries)

    def still_assumed(
        self, events: list[assumptions.Assumption], saved: StoredScenario, point: Point
    ) -> tuple[list[Submitted], list[Sentence], Point]:
        self._require_sight(point, (event["stream"] for event in events))
        return assumptions.still_assumed(
            events, saved, point, lambda kept: self.assuming(point, self.checked(kept))
        )

    def _require_sight(self, point: Point, streams: Iterable[object]) -> None:
        for stream in streams:
            if isinstance(stream, str) and not point.is_visible(stream):
                raise Forbidden(
                    "This token may not use the stream {stream}.", stream=quoted(stream)
                )

    def point(
        self,
        connection: Connection,
        as_of: date | str | None = None,
        known_at: date | datetime | str | None = None,
        position: int | None = None,
        network: str | None = None,
    ) -> Point:
        """Returns a point in the log. With `network`, that may lie before it was moved in."""
        if self.token and self.token.role == "monitor":
            raise Forbidden("This token may only read the metrics.")
        point = self.timeline.point(connection, as_of, known_at, position, network)
        return self.in_sight(connection, point)

    def in_sight(self, connection: Connection, point: Point) -> Point:
        """Returns the point, limited to the streams that the token may see."""
        if not (own := self.own_networks):
            return point
        current = self.timeline.cache.current

        @cache
        def facts(stream: str) -> Facts:
            return Facts(standing(current(connection, stream).entries, None))

        @cache
        def held() -> set[str]:
            """Returns the token's networks and all that they have taken over, which it may see.

            This goes by the ledger as it is now, whichever point in time is asked about.
            """
            return {name for network in own for name in lineage(network, facts)}

        @cache
        def sees(stream: str) -> bool:
            if stream == PUBLIC or stream in own:
                return True
            if stream == POOL:
                registrations = (facts(network).one(NetworkRegistered) for network in held())
                return any(entry and kind_of(entry).is_in_pool for entry in registrations)
            return stream in held()

        @cache
        def seen_until(stream: str) -> int:
            return last_held(stream, own, lambda name: current(connection, name).entries)

        return replace(point, sees=sees, seen_until=seen_until)

    def identity(self, actor: str) -> str:
        """Returns what tells the caller from others. Without a token, that is only her name."""
        return self.token.identity if self.token else actor

    def actor(self, given: str | None, is_own: bool = False) -> str:
        """Returns the name that the log will show as the actor.

        That is the token's name, unless the ledger itself records. Otherwise it is the name that is
        given, else REGLEDGER_ACTOR, else the name of the system's user.
        """
        if self.token and not is_own:
            return self.token.name
        try:
            return read_name(given) if given else _named(os.environ.get("REGLEDGER_ACTOR"))
        except (KeyError, OSError):
            return "unknown"
        except ValueError as error:
            raise InvalidEvents([Problem("", "actor", said(error))]) from None


def as_scenario(point: Point, name: str, version: int, overtaken: list[str]) -> Point:
    """Marks the events that are laid over a point as a scenario's, which gives them their rank."""
    for entry in point.assumed:
        entry.is_of_scenario = True
    of_plan = sum(entry.firmness is Firmness.ASSUMED for entry in point.assumed)
    used = {"name": name, "version": version, "overtaken": overtaken, "only_in_plan": of_plan}
    return replace(point, scenario=used)


@lru_cache(8)
def _named(variable: str | None) -> str:
    return read_name(variable or getpass.getuser())
