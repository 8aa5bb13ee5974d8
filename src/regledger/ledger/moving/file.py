"""The file in which a network moves: writing it, and reading it with all its checks."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from pydantic import BaseModel
from sqlalchemy import Connection

from regledger import clock
from regledger.answers.audit import NetworkFile, StoredEvent, StoredVersion
from regledger.calculations.view import View
from regledger.errors import CorruptLedger, InvalidQuestion, NewerLedger, quoted
from regledger.events.base import PUBLIC, SHARED_STREAMS
from regledger.events.envelope import read_event
from regledger.events.fields import is_slug
from regledger.files.documents import Document
from regledger.files.source import File
from regledger.ledger import assumptions
from regledger.ledger.replay import replayable
from regledger.ledger.scenarios import require_name
from regledger.ledger.verification import bad_event
from regledger.projections.entries import Entry
from regledger.store import batches, chain, scenarios
from regledger.store.chain import Row, Tip
from regledger.version import RELEASE
from regledger.words import Sentence, Text, say

FORMAT = "regledger-network/1"
_UNSTORABLE = re.compile("[\x00\n\ud800-\udfff]")


def move_out(connection: Connection, view: View, name: str) -> NetworkFile:
    if view.network(name).kind.is_in_pool:
        raise InvalidQuestion(
            "The figures of electricity transmission rest on the joint figures of all its "
            "operators, so it cannot move alone. Move the whole ledger with a backup."
        )
    if takers := view.takers(name):
        raise InvalidQuestion(
            "{name} has passed to {taker}, and moves with that network.",
            name=name,
            taker=takers[-1],
        )
    names = view.lineage(name)
    rows = sorted(entry.row for each in (PUBLIC, *names) for entry in view.point.entries(each))
    versions = [
        each._replace(events=scenarios.events_of(connection, each))
        for network in names
        for each in assumptions.versions_of(connection, view.point, network)
    ]
    foreign = {
        (each.network, each.name)
        for each in versions
        if assumptions.streams_in(json.loads(each.events)) - {PUBLIC, *names}
    }
    waiting = [
        each
        for each in batches.headings(connection, only_waiting=True)
        if set(names).intersection(each.streams.split())
    ]
    file = NetworkFile(
        format=FORMAT,
        release=RELEASE,
        networks=names,
        notes=list(_left_out(len(foreign), len(waiting))),
        digest="",
        scenarios=[
            StoredVersion(**each._asdict())
            for each in versions
            if (each.network, each.name) not in foreign
        ],
        events=[StoredEvent(**row._asdict()) for row in rows],
    )
    return file.model_copy(update={"digest": _digest(file)})


def _left_out(scenarios: int, waiting: int) -> Iterator[Sentence]:
    if scenarios:
        yield say("Scenarios that hold other networks are left out: {count}.", count=scenarios)
    if waiting:
        yield say("Batches that wait for their release are left out: {count}.", count=waiting)


def _digest(file: NetworkFile) -> str:
    content = file.networks, [dict(v) for v in file.scenarios], [e.hash for e in file.events]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


class _Heading(BaseModel):
    format: str
    release: str


def read(given: str | os.PathLike[str] | File) -> tuple[NetworkFile, list[Entry]]:
    """Returns a network's file and its events, or refuses it if anything in it was changed."""
    document = Document(given, Text("a network's file"))
    heading = document.read(_Heading)
    if heading.format != FORMAT and heading.format.startswith(FORMAT[:-1]):
        raise NewerLedger(
            "The file has the format {format} of regledger {theirs}. This is regledger "
            "{ours}, which reads {known}.",
            format=quoted(heading.format),
            theirs=quoted(heading.release),
            ours=RELEASE,
            known=quoted(FORMAT),
        )
    file = document.read(NetworkFile)
    rows = [Row(**dict(event)) for event in file.events]
    for _, own in groupby(sorted(rows, key=lambda row: row.stream), lambda row: row.stream):
        if found := chain.first_fault(own, Tip()):
            raise _damaged(bad_event(*found).message)
    if file.digest != _digest(file) or not _is_well_formed(file, rows):
        raise _damaged(say("The file was changed, or is not complete."))
    try:
        return file, list(map(replayable, rows))
    except CorruptLedger as error:
        raise _damaged(error.message) from None


def _damaged(cause: str) -> CorruptLedger:
    return CorruptLedger("Nothing was moved in. {cause}", cause=cause)


def _is_well_formed(file: NetworkFile, rows: list[Row]) -> bool:
    """Checks what a sound hash does not show, since anyone can hash a row."""
    names, texts = file.networks, (each for row in rows for each in row if isinstance(each, str))
    return (
        all(is_slug(name) and name not in SHARED_STREAMS for name in names)
        and sorted(names) == sorted({row.stream for row in rows} - {PUBLIC})
        and len({(row.stream, row.key) for row in rows}) == len(rows)
        and all(one.position < other.position for one, other in pairwise(rows))
        and all(clock.read_stamp(row.recorded_at) for row in rows)
        and not any(map(_UNSTORABLE.search, texts))
        and all(_is_scenario(each, names) for each in file.scenarios)
    )


def _is_scenario(version: StoredVersion, networks: list[str]) -> bool:
    require_name(version.name)
    try:
        events = json.loads(version.events)
    except (ValueError, RecursionError):
        return False
    return (
        version.network in networks
        and bool(clock.read_stamp(version.saved_at))
        and not _UNSTORABLE.search(version.author)
        and isinstance(events, list)
        and len(events) == version.size
        and all(read_event(each)[0] for each in events)
        and assumptions.streams_in(events) <= {PUBLIC, *networks}
    )
