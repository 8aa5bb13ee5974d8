"""Takes a network's file into a ledger, whole or not at all."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy import Connection

from regledger import clock
from regledger.answers import NetworkFile, NetworkMove
from regledger.errors import Forbidden, InvalidQuestion, NotFound, PositionConflict, quoted
from regledger.events import FourEyesSet, NetworkArchived
from regledger.events.base import PUBLIC, SHARED_STREAMS
from regledger.events.fields import is_slug
from regledger.files.source import File
from regledger.ledger.gateway import Gateway
from regledger.ledger.moving import differences
from regledger.ledger.moving import file as files
from regledger.ledger.moving.rewriting import Rewriting, renamed
from regledger.projections.entries import Entry
from regledger.projections.facts import Facts, standing
from regledger.store import chain, log, scenarios
from regledger.store.chain import Row
from regledger.store.scenarios import StoredScenario
from regledger.words import Option, Sentence, say


def move_in(
    gateway: Gateway,
    given: str | os.PathLike[str] | File,
    rename: Mapping[str, str],
    accept_changes: bool,
    dry_run: bool,
    actor: str | None,
) -> NetworkMove:
    file, entries = files.read(given)
    ids, name = _ids(file, rename), gateway.actor(actor)
    with gateway.view({}) as (connection, view):
        public = view.point.entries(PUBLIC)
        changes, lacking = differences.compare(file.networks[0], entries, public, clock.today())
        if (changes or lacking) and not (accept_changes or dry_run):
            raise InvalidQuestion(
                "Nothing was moved in, since the two ledgers' public figures differ. {dry_run} "
                "shows what that would move, and {accept} takes the network in all the same.",
                dry_run=Option("dry_run"),
                accept=Option("accept_changes"),
            )
        # The rows name their own positions, so they are made under the lock.
        with gateway.database.locked(connection):
            if PUBLIC in log.streams_after(connection, view.point.position):
                raise PositionConflict(
                    "Nothing was moved in: the public figures have just changed."
                )
            head = log.head(connection)
            point = gateway.timeline.point_at(connection, head)
            ours = {each: point.entries(each) for each in ids.values()}
            rewriting = Rewriting(entries, ids, ours, head.position, name)
            rewriting.finish(file.digest)
            versions = list(_new_versions(connection, file, ids, rewriting))
            notes = [*lacking, *_on_present(ours, bool(rewriting.rows))]
            if not dry_run:
                stamp = gateway.timeline.keeper.stamp(connection, head, clock.now())
                if sealed := list(_sealed(rewriting.rows, ours, stamp)):
                    gateway.database.backend.append(connection, sealed)
                for version in versions:
                    scenarios.add(connection, version)
    return NetworkMove(
        network=ids[file.networks[0]],
        networks=list(ids.values()),
        events=rewriting.moved,
        scenarios=len(versions),
        dry_run=dry_run,
        changes=changes,
        notes=notes,
    )


def _ids(file: NetworkFile, rename: Mapping[str, str]) -> dict[str, str]:
    """Returns the id in this ledger of each of a file's networks."""
    for old in rename.keys() - file.networks:
        raise NotFound.among(file.networks, "network", old)
    ids = {old: rename.get(old, old) for old in file.networks}
    for new in ids.values():
        if not is_slug(new) or new in SHARED_STREAMS or list(ids.values()).count(new) > 1:
            raise InvalidQuestion(
                "{field:name}: {id} is not a network's id", field="network", id=quoted(new)
            )
    return ids


def _on_present(ours: Mapping[str, Sequence[Entry]], has_news: bool) -> Iterator[Sentence]:
    """Yields notes on the networks that are here already. It refuses to get past four eyes."""
    for name, entries in ours.items():
        facts = Facts(standing(entries, None))
        four_eyes, archived = facts.find(FourEyesSet), facts.find(NetworkArchived)
        if has_news and four_eyes and four_eyes.needs_release:
            raise Forbidden(
                "{name} is under the rule of four eyes here. Switch that off before it comes back.",
                name=name,
            )
        if entries:
            yield say("{name} is in this ledger already, and gets only what is new.", name=name)
        if archived and archived.is_archived:
            yield say("{name} is archived here, and stays off the board.", name=name)


def _sealed(rows: list[Row], ours: Mapping[str, Sequence[Entry]], stamp: str) -> Iterator[Row]:
    last = {name: own[-1].row.hash if own else chain.GENESIS for name, own in ours.items()}
    for draft in rows:
        row = chain.sealed(draft, draft.position, stamp, last[draft.stream])
        last[row.stream] = row.hash
        yield row


def _new_versions(
    connection: Connection, file: NetworkFile, ids: Mapping[str, str], rewriting: Rewriting
) -> Iterator[StoredScenario]:
    """Yields the scenarios' versions that this ledger lacks, numbered after its own."""
    known = [each for name in ids.values() for each in scenarios.headings(connection, name)]
    for version in file.scenarios:
        network = ids[version.network]
        same = [each for each in known if (each.network, each.name) == (network, version.name)]
        if all(each.saved_at != version.saved_at for each in same):
            new = StoredScenario(**dict(version))._replace(
                network=network,
                version=len(same) + 1,
                position=rewriting.position_for(version.position),
                events=json.dumps(renamed(json.loads(version.events), ids), ensure_ascii=False),
            )
            known.append(new)
            yield new
