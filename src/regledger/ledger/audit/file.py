"""What goes into an audit file."""

import hashlib
import json
from contextlib import suppress
from typing import Any

from regledger.answers.audit import AuditFile, StoredEvent
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, Unanswerable
from regledger.events import NetworkRegistered, YearRolledForward
from regledger.events.base import POOL, PUBLIC
from regledger.law import RULES_VERSION
from regledger.projections.entries import kind_of
from regledger.projections.point import Point
from regledger.questions import QUESTIONS, deadlines
from regledger.version import RELEASE

FORMAT = "regledger-audit/1"


def export(view: View, name: str) -> AuditFile:
    point = view.point
    view.network(name)
    if point.earlier_public is not None:
        raise InvalidQuestion(
            "At that time the network was in another ledger. Use that ledger's audit file."
        )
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
    """Returns the SHA-256 of a file's heading, chains and figures. The chains cover its events."""
    # `canonical` cannot be used: it takes only data that the ledger has accepted, and a file that
    # is being checked may hold anything.
    fields = file.model_dump(mode="json", exclude={"digest", "events"})
    content = json.dumps(fields, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return hashlib.sha256(content.encode()).hexdigest()


def needed_streams(point: Point, name: str) -> dict[str, int]:
    """Returns the streams that a network's audit file needs, each with its last needed position.

    A cap that was rolled forward may rest on a transfer that has been retracted since. The giver's
    stream is then needed only up to the last such cap's position.
    """
    rolled = (e.data["position"] for e in point.entries(name) if e.type == YearRolledForward.type)
    streams = {PUBLIC: point.position}
    for view in (*(View(point.at_position(position)) for position in sorted(rolled)), View(point)):
        for stream in view.lineage(name):
            registration = view.inherited(stream).one(NetworkRegistered)
            if registration and kind_of(registration).is_in_pool:
                streams[POOL] = view.point.position
            streams[stream] = view.point.position
    return streams


def figures(view: View, name: str) -> dict[str, Any]:
    """Returns every result that can be calculated, keyed by question and then by year or period."""
    network = view.network(name)
    found: dict[str, Any] = {"caps": None, "account": None}
    with suppress(Unanswerable):
        due = deadlines.deadlines(view, name, None, view.point.today)
        found["deadlines"] = due.model_dump(mode="json")
    for question in QUESTIONS:
        # While it is unclear which networks a taker has taken over, even the list of its years and
        # periods is unanswerable.
        with suppress(Unanswerable):
            about = question.about(network)
            for key, subject in question.subjects(about).items() if about else ():
                assert about
                with suppress(Unanswerable):
                    summary = question.summary(view, about, *subject)
                    found[question.name] = (
                        {**found.get(question.name, {}), key: summary} if key else summary
                    )
    return found
