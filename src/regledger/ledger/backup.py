"""A whole ledger as one file of JSON lines: a heading, events, tokens, scenarios, and a digest.

It is the same on both databases, and is read and written a page at a time.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from datetime import date, timedelta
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
from regledger.files.source import os_cause
from regledger.ledger.verification import Chains
from regledger.projections.entries import decode
from regledger.store import batches, boards, log, projections, scenarios, tokens
from regledger.store.batches import StoredBatch
from regledger.store.chain import Row
from regledger.store.database import Database
from regledger.store.scenarios import StoredScenario
from regledger.store.tokens import StoredToken
from regledger.version import RELEASE
from regledger.words import Option, Sentence, say

_MARK = "regledger-backup/"
# A backup has the lowest format that can hold it, so that an earlier release can restore it.
# Format 2 has scenarios. Format 3 has batches under four eyes, or tokens with an end or with types.
FORMATS = (_MARK + "1", _MARK + "2", _MARK + "3")
_FIELDS_OF_EARLIER_TOKENS = 6
MAX_LINE_BYTES = 32 * 2**20
_PAGE = 2000
_UNSTORABLE = re.compile("[\x00\n\ud800-\udfff]")

T = TypeVar("T", Row, StoredToken, StoredScenario, StoredBatch)


def write(database: Database, file: str | os.PathLike[str]) -> Backup:
    """Writes the whole ledger to a backup file, and checks the hash chains on the way.

    A damaged ledger is refused, so that it cannot replace the last good backup.
    """
    digest, chains = hashlib.sha256(), Chains()
    with database.reading() as connection, writing(file, _MARK) as out:

        def put(kind: str, content: object) -> None:
            line = json.dumps({kind: content}, ensure_ascii=False).encode() + b"\n"
            digest.update(line)
            out.write(line)

        versions = len(scenarios.headings(connection))
        kept = tokens.every(connection)
        is_third = any(token.expires_on or token.types for token in kept)
        is_third |= batches.next_number(connection) > 1
        put("heading", {"format": FORMATS[2 if is_third else bool(versions)], "release": RELEASE})
        for row in log.scan(connection, until=log.head(connection).position):
            for finding in chains.faults(row):
                raise CorruptLedger("No backup was written. {cause}", cause=finding.message)
            put("event", row)
        for token in kept:
            put("token", token if is_third else token[:_FIELDS_OF_EARLIER_TOKENS])
        for batch in batches.every(connection) if is_third else ():
            put("batch", batch)
        for version in scenarios.every(connection):
            put("scenario", version)
        put("digest", digest.hexdigest())
    return Backup(
        events=chains.count, tokens=len(kept), position=chains.head.position, scenarios=versions
    )


def restore(database: Database, file: str | os.PathLike[str], future_times: bool) -> Backup:
    latest = clock.stamp(clock.now() + timedelta(days=1))
    chains, names, versions = Chains(), set(), 0
    page: list[Row] = []
    with database.writing() as connection:
        has_own = any(not row.key.startswith(SHIPPED_PREFIX) for row in log.scan(connection))
        if has_own or tokens.every(connection):
            raise LedgerUnavailable(
                "The ledger {ledger} is not empty. Restore into a new one.", ledger=str(database)
            )
        if log.head(connection).position:
            database.backend.empty_log(connection)
        projections.keep_only(connection, ())
        boards.clear(connection)
        for number, kind, content in _records(file):
            if kind == "batch":
                batches.add(connection, _checked_record(StoredBatch, content, file, number))
                continue
            if kind == "token":
                if isinstance(content, list) and len(content) == _FIELDS_OF_EARLIER_TOKENS:
                    content += StoredToken._field_defaults.values()
                token = _checked_record(StoredToken, content, file, number)
                names.add(token.name)
                tokens.add(connection, token)
                continue
            if kind == "scenario":
                scenarios.add(connection, _checked_record(StoredScenario, content, file, number))
                versions += 1
                continue
            page.append(_checked_record(Row, content, file, number))
            for finding in chains.faults(page[-1]):
                raise CorruptLedger(
                    "Nothing was restored. {place}: {cause}",
                    place=_place(file, number),
                    cause=finding.message,
                )
            if page[-1].recorded_at > latest and not future_times:
                raise CorruptLedger(
                    "Nothing was restored. {place}: the event is stamped {day}, in the future, "
                    "and every new one would inherit that. Check this machine's clock, or "
                    "accept it with {option}.",
                    place=_place(file, number),
                    day=date.fromisoformat(page[-1].recorded_at[:10]),
                    option=Option("future_times"),
                )
            # A sound hash does not show that this release can read the event.
            decode(page[-1])
            if len(page) == _PAGE:
                database.backend.append(connection, page)
                page.clear()
        if page:
            database.backend.append(connection, page)
    return Backup(
        events=chains.count, tokens=len(names), position=chains.head.position, scenarios=versions
    )


def _checked_record(shape: type[T], content: Any, file: object, number: int) -> T:
    """Returns a line's content as a `shape`, or refuses values that its table could not hold."""
    kinds = list(shape.__annotations__.values())
    if not isinstance(content, list) or list(map(type, content)) != kinds:
        raise _invalid_line(file, number)
    sizes = range(2**31) if shape in (StoredScenario, StoredBatch) else range(1, 2**63)
    if any(_UNSTORABLE.search(v) if isinstance(v, str) else v not in sizes for v in content):
        raise _invalid_line(file, number)
    return shape(*content)


def _place(file: object, number: int) -> Sentence:
    return say("{file}, line {number}", file=str(file), number=number)


def _invalid_line(file: object, number: int) -> UnreadableFile:
    return UnreadableFile(
        "Nothing was restored. {place} is not a line of a backup.", place=_place(file, number)
    )


def _records(file: str | os.PathLike[str]) -> Iterator[tuple[int, str, Any]]:
    """Yields the number, kind and content of each line between the heading and the digest.

    The digest is checked last, so the caller must be able to undo what it did with the lines.
    """
    digest = hashlib.sha256()
    lines = enumerate(_lines(file), 1)
    for number, line in lines:
        try:
            ((kind, content),) = json.loads(line).items()
            if number == 1 and content["format"] not in FORMATS:
                raise NewerLedger(
                    "{file} has the format {format} of regledger {theirs}. This is regledger "
                    "{ours}; upgrade it.",
                    file=str(file),
                    format=quoted(content["format"]),
                    theirs=quoted(content["release"]),
                    ours=RELEASE,
                )
        except (ValueError, AttributeError, TypeError, KeyError, RecursionError):
            raise _invalid_line(file, number) from None
        if kind == "digest":
            if content != digest.hexdigest() or any(rest.strip() for _, rest in lines):
                raise CorruptLedger(
                    "Nothing was restored. {file} does not match its digest.", file=str(file)
                )
            return
        # A copy in text mode may have changed the line ends.
        digest.update(line.rstrip(b"\r\n") + b"\n")
        if number > 1:
            yield number, kind, content
    raise UnreadableFile(
        "Nothing was restored. {file} is cut off: its last line is missing.", file=str(file)
    )


def _lines(file: str | os.PathLike[str]) -> Iterator[bytes]:
    try:
        with Path(file).open("rb") as opened:
            while line := opened.readline(MAX_LINE_BYTES + 1):
                if len(line) > MAX_LINE_BYTES:
                    raise LimitExceeded(
                        "{file} has a line of over {size} MB.",
                        file=str(file),
                        size=MAX_LINE_BYTES // 2**20,
                    )
                yield line
    except OSError as error:
        raise UnreadableFile(
            "{file} cannot be read: {cause}.", file=str(file), cause=os_cause(error)
        ) from None
