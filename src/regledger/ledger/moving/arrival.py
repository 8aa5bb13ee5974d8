"""Takes a network's file into a ledger, whole or not at all."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence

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
from regledger.projections.point import Point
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
    ids, name = _ids(file, rename, entries), gateway.actor(actor)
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
            ours = {ids[each]: point.entries(ids[each]) for each in file.networks}
            rewriting = Rewriting(entries, ids, ours, head.position, name)
            rewriting.finish(file.digest)
            versions = list(_new_versions(connection, file, ids, rewriting))
            notes = [*lacking, *_on_present(ours, bool(rewriting.rows))]
            notes += _on_other_parties(file, entries, ids, point)
            notes += _on_scenarios(connection, ours, versions)
            if not dry_run:
                stamp = gateway.timeline.keeper.stamp(connection, head, clock.now())
                if sealed := list(_sealed(rewriting.rows, ours, stamp)):
                    gateway.database.backend.append(connection, sealed)
                for version in versions:
                    scenarios.add(connection, version)
    return NetworkMove(
        network=ids[file.networks[0]],
        networks=list(ours),
        events=rewriting.moved,
        scenarios=len(versions),
        dry_run=dry_run,
        changes=changes,
        notes=notes,
    )


def _with_others(file: NetworkFile, entries: Sequence[Entry]) -> list[Entry]:
    """Returns the transfers of parts whose other party is not in the file."""
    transfers = (each for each in standing(entries, None) if "counterpart" in each.data)
    return [each for each in transfers if each.data["counterpart"] not in file.networks]


def _on_other_parties(
    file: NetworkFile, entries: Sequence[Entry], ids: Mapping[str, str], point: Point
) -> Iterator[Sentence]:
    """Yields a note on each other party that is not here. It refuses a stranger with its id."""
    for transfer in _with_others(file, entries):
        other = ids[transfer.data["counterpart"]]
        theirs = point.entries(other)
        if not theirs:
            yield say(
                "{other}, the other party of the transfer {label}, is not in this ledger. To "
                "correct that transfer, register it first, and record the transfer for the giver.",
                other=other,
                label=quoted(transfer.data["label"]),
            )
        elif not any(each.data.get("label") == transfer.data["label"] for each in theirs):
            raise InvalidQuestion(
                "The transfer {label} names {other}, and this ledger's network of that id knows "
                "nothing of it. Give the other party an id of its own, with {option}.",
                other=other,
                label=quoted(transfer.data["label"]),
                option=Option("rename", f"{transfer.data['counterpart']}=…"),
            )


def _on_scenarios(
    connection: Connection, networks: Iterable[str], versions: Sequence[StoredScenario]
) -> Iterator[Sentence]:
    here = [each for name in networks for each in scenarios.headings(connection, name)]
    arriving = {(each.network, each.name): each.saved_at for each in versions}
    newer = (e.name for e in here if e.saved_at > arriving.get((e.network, e.name), e.saved_at))
    for name in sorted(set(newer)):
        yield say(
            "The scenario {name} was saved here later than in the file, whose version now counts.",
            name=quoted(name),
        )


def _ids(file: NetworkFile, rename: Mapping[str, str], entries: Sequence[Entry]) -> dict[str, str]:
    """Returns the id in this ledger of each network that a file holds, or that a transfer names."""
    others = (each.data["counterpart"] for each in _with_others(file, entries))
    named = [*file.networks, *others]
    for old in rename.keys() - named:
        raise NotFound.among(named, "network", old)
    ids = {old: rename.get(old, old) for old in named}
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
    known = [each for old in file.networks for each in scenarios.headings(connection, ids[old])]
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
