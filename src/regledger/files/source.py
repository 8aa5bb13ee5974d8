"""A user's file as bytes and as text, however it was saved."""

import codecs
import hashlib
import os
import sys
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from regledger.errors import LimitExceeded, UnreadableFile
from regledger.runtime.lazy import cached_property

MAX_FILE_BYTES = 64 * 2**20
MAX_JSON_VALUES = 3_000_000
STANDARD_INPUT = "-"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class File:
    name: str
    content: bytes

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "File":
        return cls(
            "Standard input" if path == STANDARD_INPUT else os.fspath(path), read_bytes(path)
        )

    @cached_property
    def label(self) -> str:
        """For an event's source: the name without its folder, and the content's digest."""
        name = "".join(filter(str.isprintable, PureWindowsPath(self.name).name))[:200]
        return f"{name}, sha256 {hashlib.sha256(self.content).hexdigest()}"


def read_bytes(file: str | os.PathLike[str]) -> bytes:
    try:
        if file == STANDARD_INPUT:
            content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with Path(file).open("rb") as opened:
                content = opened.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UnreadableFile(f"{file} cannot be read: {error.strerror}.") from None
    if len(content) > MAX_FILE_BYTES:
        raise LimitExceeded(f"{file} is larger than {MAX_FILE_BYTES // 2**20} MB. Split it.")
    return content


def as_text(content: bytes, name: str) -> str:
    """With line ends made uniform, and without the byte order marks of files that were joined."""
    return decoded(content, name).replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def decoded(content: bytes, name: str) -> str:
    """UTF-8, UTF-16 or Windows-1252, character for character."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise UnreadableFile(
            f"{name}, line {line}: not text in UTF-8, UTF-16 or Windows-1252, or a mix of them."
        ) from None
    if "\0" in text:
        raise UnreadableFile(f"{name} is not a text file.")
    return text.removeprefix("\ufeff")


def require_few_values(json_text: str, name: str) -> str:
    """Counted before parsing, since a value of three bytes can take a hundred in memory."""
    if sum(map(json_text.count, ",[{")) > MAX_JSON_VALUES:
        raise LimitExceeded(f"{name} is too large: JSON holds at most {MAX_JSON_VALUES:,} values.")
    return json_text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    # One sound UTF-8 sequence beyond ASCII means UTF-8: reading on as Windows-1252 would garble it.
    is_utf8 = content.isascii() or not content.decode("utf-8", "ignore").isascii()
    return "utf-8" if is_utf8 else "cp1252"
