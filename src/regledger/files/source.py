"""Reads a user's file as bytes and as text, in whichever encoding it was saved."""

import codecs
import errno
import hashlib
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from regledger.errors import LimitExceeded, UnreadableFile
from regledger.runtime.lazy import cached_property
from regledger.words import Sentence, Text, in_context, joined, reworded, say

MAX_FILE_BYTES = 64 * 2**20
MAX_JSON_VALUES = 3_000_000
STANDARD_INPUT = "-"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OS_CAUSES: dict[int | None, Text] = {
    errno.ENOENT: Text("No such file or directory"),
    errno.EACCES: Text("Permission denied"),
    errno.EPERM: Text("Permission denied"),
    errno.EISDIR: Text("Is a directory"),
    errno.ENOTDIR: Text("Not a directory"),
    errno.ENAMETOOLONG: Text("File name too long"),
    errno.ENOSPC: Text("No space left on device"),
    errno.EROFS: Text("Read-only file system"),
}
# A quoted name, a word, or any other character.
_PLACE_PART = re.compile(r"""(['"])((?:\\.|.)*?)\1|[a-z]+|.""")
_PLACE_WORDS = {
    "sheet": in_context("place in a file", "sheet"),
    "row": in_context("place in a file", "row"),
    "column": in_context("place in a file", "column"),
    "cell": in_context("place in a file", "cell"),
    "line": in_context("place in a file", "line"),
    "event": in_context("place in a file", "event"),
    "segment": in_context("place in a file", "segment"),
}


class Place(Sentence):
    """A place in a file, such as "sheet 'A', cell B3".

    Every cell may get one, so it must be cheap. It holds only the English words, and builds the
    translatable text when that is needed.
    """

    @property
    def text(self) -> Text:  # type: ignore[override]
        return joined(map(_part_of_place, _PLACE_PART.finditer(self)), "")


def _part_of_place(part: re.Match[str]) -> str | Text:
    if part[1]:
        return reworded(part[0], f"„{part[2]}“")
    return _PLACE_WORDS.get(part[0], part[0])


@dataclass(frozen=True)
class File:
    name: str
    content: bytes

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "File":
        if path == STANDARD_INPUT:
            return cls(say("Standard input"), read_bytes(path))
        return cls(os.fspath(path), read_bytes(path))

    @property
    def short_name(self) -> str:
        return "".join(filter(str.isprintable, PureWindowsPath(self.name).name))[:200]

    @cached_property
    def label(self) -> str:
        """Names the file in an event's source, by its name without the folder and its digest."""
        return f"{self.short_name}, sha256 {hashlib.sha256(self.content).hexdigest()}"


def os_cause(error: OSError) -> Text:
    return reworded(error.strerror, _OS_CAUSES.get(error.errno, error.strerror))


def read_bytes(file: str | os.PathLike[str]) -> bytes:
    try:
        if file == STANDARD_INPUT:
            content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with Path(file).open("rb") as opened:
                content = opened.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UnreadableFile(
            "{file} cannot be read: {cause}.", file=file, cause=os_cause(error)
        ) from None
    if len(content) > MAX_FILE_BYTES:
        raise LimitExceeded(
            "{file} is larger than {most} MB. Split it.", file=file, most=MAX_FILE_BYTES // 2**20
        )
    return content


def as_text(content: bytes, name: str) -> str:
    """Returns the decoded text with uniform line ends and without any byte order mark.

    A file that was joined from several has such marks in its middle as well.
    """
    return decoded(content, name).replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def decoded(content: bytes, name: str) -> str:
    """Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, and drops only a leading byte order mark."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise UnreadableFile(
            "{name}, line {line}: not text in UTF-8, UTF-16 or Windows-1252, or a mix of them.",
            name=name,
            line=line,
        ) from None
    if "\0" in text:
        raise UnreadableFile("{name} is not a text file.", name=name)
    return text.removeprefix("\ufeff")


def require_few_values(json_text: str, name: str) -> str:
    """Returns the JSON text unchanged, or refuses it if it holds too many values.

    They are counted before parsing, since a value of three bytes can take a hundred in memory.
    """
    if sum(map(json_text.count, ",[{")) > MAX_JSON_VALUES:
        raise LimitExceeded(
            "{name} is too large: JSON holds at most {most:,} values.",
            name=name,
            most=MAX_JSON_VALUES,
        )
    return json_text


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    # One valid UTF-8 sequence beyond ASCII means that the file is UTF-8, even if other bytes are
    # invalid. Reading it as Windows-1252 would garble that character.
    is_utf8 = content.isascii() or not content.decode("utf-8", "ignore").isascii()
    return "utf-8" if is_utf8 else "cp1252"
