"""The files that regledger writes for itself: read strictly, and written whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, TypeVar

from pydantic import BaseModel, ValidationError

from regledger.errors import UnreadableFile
from regledger.files.source import as_text, read_bytes

M = TypeVar("M", bound=BaseModel)


def read_document(model: type[M], file: str | os.PathLike[str], what: str) -> M:
    try:
        return model.model_validate_json(as_text(read_bytes(file), os.fspath(file)))
    except ValidationError as error:
        first = error.errors(include_url=False, include_input=False)[0]
        place = repr(".".join(map(str, first["loc"]))[:200])[1:-1]
        cause = f"{place}: {first['msg']}" if place else first["msg"]
        raise UnreadableFile(f"{file} is not {what}: {cause}.") from None


@contextmanager
def writing(file: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Only its owner can read the result, since it holds business secrets."""
    target = Path(file)
    try:
        if target.is_file() and _is_database(target):
            raise UnreadableFile(f"{file} is a database, and is not overwritten.")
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


def _is_database(file: Path) -> bool:
    # Not by reading it: closing any handle on an SQLite file drops this process's locks on it.
    return file.suffix in (".db", ".sqlite", ".sqlite3") or Path(f"{file}-wal").exists()
