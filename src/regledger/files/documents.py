"""Reads regledger's own files strictly, and writes them whole or not at all."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkstemp
from typing import IO, TypeVar

from pydantic import BaseModel, ValidationError

from regledger.errors import UnreadableFile, escaped, quoted
from regledger.files.source import File, decoded, os_cause, read_bytes, require_few_values
from regledger.words import Text, listed, reworded, say

_LONGEST_PDF = 64 * 2**20
# This marks an export. It stands in a PDF, and in the zip comment of a workbook. A spreadsheet
# program drops that comment when it saves, so an edited workbook no longer counts as an export.
EXPORT_MARK = b"regledger export"
_MARK_WITHIN = 200
_CAUSES = {
    "json_invalid": Text("broken JSON"),
    "missing": Text("missing"),
    "extra_forbidden": Text("does not belong here"),
}

M = TypeVar("M", bound=BaseModel)


class Document:
    """A JSON file that is read strictly: no key may stand twice, and no value is converted."""

    def __init__(self, file: str | os.PathLike[str] | File, what: Text) -> None:
        name, content = (
            (file.name, file.content)
            if isinstance(file, File)
            else (os.fspath(file), read_bytes(file))
        )
        self._refusal = say("{name} is not {what}", name=name, what=what)
        self._text = require_few_values(decoded(content, name), name)
        # This pass looks only for doubled keys, since `read` describes other faults better.
        with suppress(ValueError, RecursionError):
            json.loads(self._text, object_pairs_hook=self._require_distinct)

    def read(self, model: type[M]) -> M:
        try:
            return model.model_validate_json(self._text, strict=True)
        except ValidationError as error:
            first = error.errors(include_url=False, include_input=False)[0]
            place = escaped(".".join(map(str, first["loc"])))
            meaning = _CAUSES.get(first["type"], Text("invalid content"))
            if at := re.search(r"line ([0-9]+) column ([0-9]+)$", first["msg"]):
                meaning = Text(
                    "{cause} in line {line}, column {column}",
                    cause=meaning,
                    line=at[1],
                    column=at[2],
                )
            cause = Text("{cause}.", cause=reworded(first["msg"], meaning))
            parts = filter(None, (self._refusal, place, cause))
            raise UnreadableFile(listed(parts, ": ")) from None

    def _require_distinct(self, pairs: list[tuple[str, object]]) -> None:
        if len(dict(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise UnreadableFile(
                "{refusal}: the key {key} stands twice in a place.",
                refusal=self._refusal,
                key=quoted(key),
            )


@contextmanager
def writing(file: str | os.PathLike[str], mark: str | bytes) -> Iterator[IO[bytes]]:
    """Opens a temporary file for writing, and moves it to `file` once it is complete.

    Only its owner can read the result, since it holds business secrets. An existing file is
    replaced only if it is empty or of the same kind, which `mark` near its start or end shows.
    """
    target = Path(file)
    try:
        if target.exists() and not _is_replaceable(target, mark):
            raise UnreadableFile(
                "{file} exists, and may hold your entries. Name another file.", file=file
            )
        handle, name = mkstemp(dir=target.parent, prefix=".regledger-")
        draft = Path(name)
        # Windows can neither rename nor delete a file that is open, so it is closed first.
        try:
            with os.fdopen(handle, "wb") as opened:
                yield opened
                opened.flush()
                os.fsync(handle)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise UnreadableFile(
            "{file} cannot be written: {cause}.", file=file, cause=os_cause(error)
        ) from None


def _is_replaceable(file: Path, mark: str | bytes) -> bool:
    # Closing any handle on an open SQLite file would drop this process's locks on it.
    if not file.is_file() or Path(f"{file}-wal").exists():
        return False
    with file.open("rb") as opened:
        start = opened.read(_MARK_WITHIN)
        if start.startswith(b"%PDF-"):
            # In a PDF the mark may stand anywhere. A signed PDF has a /ByteRange, and is never
            # replaced.
            whole = start + opened.read(_LONGEST_PDF)
            return mark == EXPORT_MARK and EXPORT_MARK in whole and b"/ByteRange" not in whole
        opened.seek(-len(start), os.SEEK_END)
        return (
            not start
            or (mark if isinstance(mark, bytes) else mark.encode()) in start + opened.read()
        )
