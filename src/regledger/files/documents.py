"""The files that regledger writes for itself: read strictly, and written whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, TypeVar

from pydantic import BaseModel, ValidationError

from regledger.errors import UnreadableFile, escaped
from regledger.files.source import as_text, read_bytes, require_few_values

# The zip comment of an exported workbook. A spreadsheet program drops it when it saves.
EXPORT_MARK = b"regledger export"
_MARK_WITHIN = 200

M = TypeVar("M", bound=BaseModel)


def read_document(model: type[M], file: str | os.PathLike[str], what: str) -> M:
    name = os.fspath(file)
    try:
        return model.model_validate_json(require_few_values(as_text(read_bytes(file), name), name))
    except ValidationError as error:
        first = error.errors(include_url=False, include_input=False)[0]
        place = escaped(".".join(map(str, first["loc"])))
        cause = f"{place}: {first['msg']}" if place else first["msg"]
        raise UnreadableFile(f"{file} is not {what}: {cause}.") from None


@contextmanager
def writing(file: str | os.PathLike[str], mark: str | bytes) -> Iterator[IO[bytes]]:
    """Only its owner can read the result, since it holds business secrets.

    A file is replaced only by one of its own kind, known by `mark` near its start or end.
    """
    target = Path(file)
    try:
        if target.exists() and not _is_replaceable(target, mark):
            raise UnreadableFile(f"{file} exists, and may hold your entries. Name another file.")
        with NamedTemporaryFile(dir=target.parent, prefix=".regledger-", delete=False) as draft:
            try:
                yield draft
                draft.flush()
                os.fsync(draft.fileno())
                draft.close()
                Path(draft.name).replace(target)
            finally:
                Path(draft.name).unlink(missing_ok=True)
    except OSError as error:
        raise UnreadableFile(f"{file} cannot be written: {error.strerror}.") from None


def _is_replaceable(file: Path, mark: str | bytes) -> bool:
    # Closing any handle on an open SQLite file would drop this process's locks on it.
    if not file.is_file() or Path(f"{file}-wal").exists():
        return False
    with file.open("rb") as opened:
        start = opened.read(_MARK_WITHIN)
        opened.seek(-len(start), os.SEEK_END)
        return (
            not start
            or (mark if isinstance(mark, bytes) else mark.encode()) in start + opened.read()
        )
