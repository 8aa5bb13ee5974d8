"""A user's file as bytes and as text, however it was saved."""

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
from regledger.words import Sentence, Text, say

MAX_FILE_BYTES = 64 * 2**20
MAX_JSON_VALUES = 3_000_000
STANDARD_INPUT = "-"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OS_CAUSES: dict[int | None, str] = {
    errno.ENOENT: "Datei oder Ordner nicht gefunden",
    errno.EACCES: "Die Berechtigung fehlt",
    errno.EPERM: "Die Berechtigung fehlt",
    errno.EISDIR: "Das ist ein Ordner",
    errno.ENOTDIR: "Ein Teil des Pfads ist kein Ordner",
    errno.ENAMETOOLONG: "Der Name ist zu lang",
    errno.ENOSPC: "Der Datenträger ist voll",
    errno.EROFS: "Der Datenträger ist schreibgeschützt",
}
_PLACE_PART = re.compile(r"""(['"])((?:\\.|.)*?)\1|[a-z]+""")
_PLACE_WORDS = {
    "sheet": "Blatt",
    "row": "Zeile",
    "column": "Spalte",
    "cell": "Zelle",
    "line": "Zeile",
    "event": "Ereignis",
    "segment": "Segment",
}


class Place(Sentence):
    """Such as "sheet 'A', cell B3". Every cell may get one, so it holds only its English."""

    text = Text("{en}", "{de}")

    @property
    def facts(self) -> dict[str, str]:  # type: ignore[override]
        german = _PLACE_PART.sub(lambda m: f"„{m[2]}“" if m[1] else _PLACE_WORDS[m[0]], self)
        return {"en": str(self), "de": german}


@dataclass(frozen=True)
class File:
    name: str
    content: bytes

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "File":
        if path == STANDARD_INPUT:
            return cls(say("Standard input", "Standardeingabe"), read_bytes(path))
        return cls(os.fspath(path), read_bytes(path))

    @property
    def short_name(self) -> str:
        return "".join(filter(str.isprintable, PureWindowsPath(self.name).name))[:200]

    @cached_property
    def label(self) -> str:
        """For an event's source: the name without its folder, and the content's digest."""
        return f"{self.short_name}, sha256 {hashlib.sha256(self.content).hexdigest()}"


def os_cause(error: OSError) -> Text:
    return Text(str(error.strerror), _OS_CAUSES.get(error.errno, str(error.strerror)))


def read_bytes(file: str | os.PathLike[str]) -> bytes:
    try:
        if file == STANDARD_INPUT:
            content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with Path(file).open("rb") as opened:
                content = opened.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UnreadableFile(
            "{file} cannot be read: {cause}.",
            "{file} kann nicht gelesen werden: {cause}.",
            file=file,
            cause=os_cause(error),
        ) from None
    if len(content) > MAX_FILE_BYTES:
        raise LimitExceeded(
            "{file} is larger than {most} MB. Split it.",
            "{file} ist größer als {most} MB. Teilen Sie die Datei auf.",
            file=file,
            most=MAX_FILE_BYTES // 2**20,
        )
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
            "{name}, line {line}: not text in UTF-8, UTF-16 or Windows-1252, or a mix of them.",
            "{name}, Zeile {line}: kein Text in UTF-8, UTF-16 oder Windows-1252, oder "
            "eine Mischung daraus.",
            name=name,
            line=line,
        ) from None
    if "\0" in text:
        raise UnreadableFile("{name} is not a text file.", "{name} ist keine Textdatei.", name=name)
    return text.removeprefix("\ufeff")


def require_few_values(json_text: str, name: str) -> str:
    """Counted before parsing, since a value of three bytes can take a hundred in memory."""
    if sum(map(json_text.count, ",[{")) > MAX_JSON_VALUES:
        raise LimitExceeded(
            "{name} is too large: JSON holds at most {most:,} values.",
            "{name} ist zu groß: JSON darf höchstens {most:,} Werte enthalten.",
            name=name,
            most=MAX_JSON_VALUES,
        )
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
