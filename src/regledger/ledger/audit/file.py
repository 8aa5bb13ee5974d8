"""What goes into an audit file."""

import hashlib
import json
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from regledger.answers.audit import AuditFile, StoredEvent
from regledger.errors import Unanswerable
from regledger.events import NetworkRegistered, YearRolledForward
from regledger.events.base import POOL, PUBLIC
from regledger.law import RULES_VERSION, congestion, equalisation
from regledger.projections import deadlines, statements
from regledger.projections.calculations import calculations
from regledger.projections.entries import Entry, kind_of
from regledger.projections.view import Point, View
from regledger.projections.worksheet import as_summary
from regledger.version import RELEASE

FORMAT = "regledger-audit/1"


def export(view: View, name: str) -> AuditFile:
    point = view.point
    view.network(name)
    streams = needed_streams(point, name)
    rows = {
        stream: [entry.row for entry in point.inherited(stream) if entry.position <= last]
        for stream, last in streams.items()
    }
    file = AuditFile(
        format=FORMAT,
        release=RELEASE,
        rules_version=RULES_VERSION,
        network=name,
        position=point.position,
        as_of=point.as_of,
        today=point.today,
        chains={stream: [(row.position, row.hash) for row in rows[stream]] for stream in streams},
        figures=figures(view, name),
        digest="",
        events=[
            StoredEvent(**row._asdict()) for row in sorted(r for s in rows.values() for r in s)
        ],
    )
    return file.model_copy(update={"digest": digest(file)})


def digest(file: AuditFile) -> str:
    # Not `canonical`, which takes only what the ledger has accepted.
    fields = file.model_dump(mode="json", exclude={"digest", "events"})
    content = json.dumps(fields, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return hashlib.sha256(content.encode()).hexdigest()


def point_at(point: Point, position: int) -> Point:
    def recorded(stream: str) -> list[Entry]:
        return [entry for entry in point.recorded(stream) if entry.position <= position]

    return replace(point, position=position, as_of=None, recorded=recorded)


def needed_streams(point: Point, name: str) -> dict[str, int]:
    """Each stream that the file needs, and up to which position.

    A cap that was rolled forward may rest on a transfer that has been retracted since. That
    giver's stream ends where the network last held it.
    """
    rolled = (e.data["position"] for e in point.entries(name) if e.type == YearRolledForward.type)
    streams = {PUBLIC: point.position}
    for view in (*(View(point_at(point, position)) for position in sorted(rolled)), View(point)):
        for stream in view.lineage(name):
            registration = view.inherited(stream).one(NetworkRegistered)
            if registration and kind_of(registration).is_in_pool:
                streams[POOL] = view.point.position
            streams[stream] = view.point.position
    return streams


def figures(view: View, name: str) -> dict[str, Any]:
    """Every calculation that has an answer, by its question and then by its year or period."""
    network = view.network(name)
    found: dict[str, Any] = {"caps": None, "account": None}
    for question, ask in (
        ("caps", partial(statements.caps, view, network)),
        ("account", partial(statements.account, view, network)),
        ("deadlines", partial(deadlines.deadlines, view, name, None, view.point.today)),
    ):
        with suppress(Unanswerable):
            found[question] = ask().model_dump(mode="json")
    # A taker has no calculations while the networks that it took over cannot be told.
    with suppress(Unanswerable):
        for calculation in calculations(network):
            for subject, make in calculation.worksheets.items():
                with suppress(Unanswerable):
                    summary = as_summary(make())
                    found.setdefault(calculation.question, {})[subject] = summary
    for question, joint, years in (
        ("congestion", statements.congestion, congestion.YEARS),
        ("equalisation", statements.equalisation, equalisation.YEARS),
    ):
        for year in years if network.pool else ():
            with suppress(Unanswerable):
                answer = joint(view, year).model_dump(mode="json")
                found.setdefault(question, {})[str(year)] = answer
    return found
