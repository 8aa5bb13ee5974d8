"""A whole ledger as one file of JSON lines: a heading, the events, the tokens, and a digest.

It is the same on both databases, and is read and written a page at a time.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any, TypeVar

from regledger import clock
from regledger.answers import Backup
from regledger.errors import (
    CorruptLedger,
    LedgerUnavailable,
    LimitExceeded,
    NewerLedger,
    UnreadableFile,
    quoted,
)
from regledger.events.envelope import SHIPPED_PREFIX
from regledger.files.documents import writing
from regledger.ledger.verification import Chains
from regledger.projections.entries import decode
from regledger.store import log, migrate, projections, tokens
from regledger.store.chain import Row
from regledger.store.database import Database
from regledger.store.tokens import StoredToken
from regledger.version import RELEASE

FORMAT = "regledger-backup/1"
MAX_LINE_BYTES = 32 * 2**20
_PAGE = 2000
_UNSTORABLE = re.compile("[\x00\n\ud800-\udfff]")

T = TypeVar("T", Row, StoredToken)


def write(database: Database, file: str | os.PathLike[str]) -> Backup:
    """A damaged ledger is refused, so that it cannot replace the last good backup."""
    digest, chains = hashlib.sha256(), Chains()
    with database.reading() as connection, writing(file, FORMAT) as out:

        def put(kind: str, content: object) -> None:
            line = json.dumps({kind: content}, ensure_ascii=False).encode() + b"\n"
            digest.update(line)
            out.write(line)

        put("heading", {"format": FORMAT, "release": RELEASE})
        for row in log.scan(connection, until=log.head(connection).position):
            for finding in chains.faults(row):
                raise CorruptLedger(f"No backup was written. {finding.message}")
            put("event", row)
        kept = tokens.every(connection)
        for token in kept:
            put("token", token)
        put("digest", digest.hexdigest())
    return Backup(events=chains.count, tokens=len(kept), position=chains.head.position)


def restore(database: Database, file: str | os.PathLike[str], future_times: bool) -> Backup:
    latest = clock.stamp(clock.now() + timedelta(days=1))
    chains, names = Chains(), set()
    page: list[Row] = []
    with database.writing() as connection:
        has_own = any(not row.key.startswith(SHIPPED_PREFIX) for row in log.scan(connection))
        if has_own or tokens.every(connection):
            raise LedgerUnavailable(f"The ledger {database} is not empty. Restore into a new one.")
        if log.head(connection).position:
            migrate.empty_log(connection)
        projections.keep_only(connection, ())
        for place, kind, content in _records(file):
            if kind == "token":
                token = _as(StoredToken, content, place)
                names.add(token.name)
                tokens.add(connection, token)
                continue
            page.append(_as(Row, content, place))
            for finding in chains.faults(page[-1]):
                raise CorruptLedger(f"Nothing was restored. {place}: {finding.message}")
            if page[-1].recorded_at > latest and not future_times:
                raise CorruptLedger(
                    f"Nothing was restored. {place}: the event is stamped "
                    f"{page[-1].recorded_at[:10]}, in the future, and every new one would inherit "
                    "that. Check this machine's clock, or accept it with --future-times."
                )
            # A sound hash does not show that this release can read the event.
            decode(page[-1])
            if len(page) == _PAGE:
                log.append(connection, page)
                page.clear()
        log.append(connection, page)
    return Backup(events=chains.count, tokens=len(names), position=chains.head.position)


def _as(shape: type[T], content: Any, place: str) -> T:
    kinds = list(shape.__annotations__.values())
    if not isinstance(content, list) or list(map(type, content)) != kinds:
        raise _strange(place)
    if any(_UNSTORABLE.search(v) if isinstance(v, str) else not 0 < v < 2**63 for v in content):
        raise _strange(place)
    return shape(*content)


def _strange(place: str) -> UnreadableFile:
    return UnreadableFile(f"Nothing was restored. {place} is not a line of a backup.")


def _records(file: str | os.PathLike[str]) -> Iterator[tuple[str, str, Any]]:
    digest = hashlib.sha256()
    lines = enumerate(_lines(file), 1)
    for number, line in lines:
        place = f"{file}, line {number}"
        try:
            ((kind, content),) = json.loads(line).items()
            if number == 1 and content["format"] != FORMAT:
                raise NewerLedger(
                    f"{file} has the format {quoted(content['format'])} of regledger "
                    f"{quoted(content['release'])}. This is regledger {RELEASE}; upgrade it."
                )
        except (ValueError, AttributeError, TypeError, KeyError, RecursionError):
            raise _strange(place) from None
        if kind == "digest":
            if content != digest.hexdigest() or any(rest.strip() for _, rest in lines):
                raise CorruptLedger(f"Nothing was restored. {file} does not match its digest.")
            return
        # A copy in text mode may have changed the line ends.
        digest.update(line.rstrip(b"\r\n") + b"\n")
        if number > 1:
            yield place, kind, content
    raise UnreadableFile(f"Nothing was restored. {file} is cut off: its last line is missing.")


def _lines(file: str | os.PathLike[str]) -> Iterator[bytes]:
    try:
        with Path(file).open("rb") as opened:
            while line := opened.readline(MAX_LINE_BYTES + 1):
                if len(line) > MAX_LINE_BYTES:
                    raise LimitExceeded(f"{file} has a line of over {MAX_LINE_BYTES // 2**20} MB.")
                yield line
    except OSError as error:
        raise UnreadableFile(f"{file} cannot be read: {error.strerror}.") from None
