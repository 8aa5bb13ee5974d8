"""Splits an EDIFACT interchange into its messages of metered values."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import lru_cache

from regledger.errors import LimitExceeded, UnreadableFile, quoted
from regledger.files.source import File, as_text

MAX_BYTES = 16 * 2**20
# Control characters take the place of the three separators, so that escaped ones stay text.
_SEGMENT, _ELEMENT, _PART = "\x1c", "\x1d", "\x1f"
_EDGES = {"163": 0, "164": 1}
_CANCELLATION = "1"


@dataclass(slots=True)
class Quantity:
    segment: int
    status: str
    amount: str
    unit: str
    # Its start and its end.
    edges: list[str]


@dataclass
class Product:
    """The values that one message gives for one kind of measurement at one location."""

    location: str
    code: str
    # When these values were made. A later version takes the place of an earlier one.
    version: str
    # The start and the end of the period that the message says it covers.
    period: list[str]
    quantities: list[Quantity] = field(default_factory=list)


@dataclass
class Message:
    file: File
    sender: str
    is_test: bool
    first_segment: int
    # The market partner who made it. A service provider may send the messages of several.
    author: str = ""
    number: str = ""
    # When it was made, in digits from the year to the second.
    made: str = ""
    is_cancellation: bool = False
    # The number of the message that it refers to.
    refers_to: str = ""
    has_wrong_count: bool = False
    products: list[Product] = field(default_factory=list)

    def is_withdrawn_by(self, cancellation: "Message") -> bool:
        """Says whether the cancellation means this message. Numbers are unique only by author."""
        authors = {self.author, cancellation.author} - {""}
        is_named = (self.sender, self.number) == (cancellation.sender, cancellation.refers_to)
        is_sent_again = bool(cancellation.made) and self.made > cancellation.made
        return is_named and len(authors) <= 1 and not is_sent_again


def is_interchange(content: bytes) -> bool:
    return re.match(rb"(?:\xef\xbb\xbf)?\s*(?:UNA.{6}\s*)?UNB.UNO", content) is not None


def _segments(file: File) -> list[str]:
    if len(file.content) > MAX_BYTES:
        raise LimitExceeded(
            "{file} is larger than {most} MB. Give each metering point its own file.",
            file=file.name,
            most=MAX_BYTES // 2**20,
        )
    text = re.sub("[\x00-\x1f]", "", as_text(file.content, file.name)).strip()
    part, element, _, release, _, end = list(text[3:9] if text.startswith("UNA") else ":+.? '")
    text = f"UNA{end}{text[9:]}" if text.startswith("UNA") else text
    own = (release, part, element, end)
    for number, character in enumerate(own):
        text = text.replace(release + character, chr(number))
    marks = {ord(end): _SEGMENT, ord(element): _ELEMENT, ord(part): _PART}
    *segments, _ = text.translate(marks | dict(enumerate(own))).split(_SEGMENT)
    if not (segments and segments[-1].lstrip().startswith("UNZ")):
        raise UnreadableFile(
            "{file} is damaged or cut off after segment {number:,}.",
            file=file.name,
            number=len(segments),
        )
    return segments


@lru_cache(maxsize=2**17)
def _moment(text: str) -> str:
    match = re.fullmatch(
        r"([0-9]{4})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})(?:00)?([-+].+)?", text
    )
    if not match:
        return text
    moment = "{}-{}-{}T{}:{}{}".format(*match.groups(""))
    if match[6] not in (None, "+00"):
        # Two messages may give the same instant in different zones.
        with suppress(ValueError, OverflowError):
            return f"{datetime.fromisoformat(moment).astimezone(UTC):%Y-%m-%dT%H:%M}+00"
    return moment


def _version(text: str) -> str:
    return re.split("[-+]", text)[0].ljust(14, "0")


def messages_in(file: File) -> Iterator[Message]:
    parser = _Parser(file)
    for number, segment in enumerate(_segments(file), 1):
        tag, _, rest = segment.lstrip().partition(_ELEMENT)
        if tag in ("QTY", "DTM"):
            parser.take_value(number, tag, [*rest.split(_PART), "", ""])
        else:
            elements = [each.split(_PART) for each in (*rest.split(_ELEMENT), *[""] * 11)]
            parser.take(number, tag, elements)
    yield from parser.messages


class _Parser:
    """Knows which message, location and product the next segment belongs to."""

    def __init__(self, file: File) -> None:
        self._file = file
        self._message = Message(file, "", False, 0)
        self.messages: list[Message] = []
        self._location = self._code = self._version = ""
        self._period = ["", ""]
        self._product: Product | None = None

    def take(self, number: int, tag: str, elements: list[list[str]]) -> None:
        message, second = self._message, elements[1][0]
        if tag == "UNB":
            self._message = Message(self._file, second, elements[10][0] == "1", number)
        elif tag == "UNH":
            if second != "MSCONS":
                raise UnreadableFile(
                    "{file} is a message of the kind {kind}, and load comes as MSCONS.",
                    file=self._file.name,
                    kind=quoted(second),
                )
            self._message = Message(self._file, message.sender, message.is_test, number)
            self.messages.append(self._message)
        elif tag == "BGM":
            message.number, message.is_cancellation = second, elements[2][0] == _CANCELLATION
        elif tag == "RFF" and elements[0][0] == "ACW":
            message.refers_to = elements[0][-1]
        elif tag == "NAD" and elements[0][0] == "MS":
            message.author = second
        elif tag == "LOC":
            self._location, self._version, self._period = second, "", ["", ""]
        elif tag == "UNT":
            message.has_wrong_count = elements[0][0] != str(number - message.first_segment + 1)
        if tag in ("LOC", "PIA", "LIN", "UNT"):
            self._code, self._product = second if tag == "PIA" else "", None

    def take_value(self, number: int, tag: str, parts: list[str]) -> None:
        kind, value = parts[:2]
        if tag == "QTY":
            if not self._product:
                version = self._version or self._message.made
                self._product = Product(self._location, self._code, version, self._period)
                self._message.products.append(self._product)
            self._product.quantities.append(Quantity(number, kind, value, parts[2], ["", ""]))
        elif kind in _EDGES:
            edges = self._product.quantities[-1].edges if self._product else self._period
            edges[_EDGES[kind]] = _moment(value)
        elif kind == "137":
            self._message.made = _version(value)
        elif kind == "293":
            self._version = _version(value)
