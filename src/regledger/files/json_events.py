"""Reads events from JSON, which holds one object after another or an array of them.

Each event keeps its line number for messages.
"""

import json
import re
from collections.abc import Iterator
from decimal import Decimal, DecimalException
from itertools import islice, pairwise

from regledger.errors import BadValue, LimitExceeded, UnreadableFile, quoted, said
from regledger.events.envelope import MAX_BATCH, Submitted, too_many
from regledger.files.source import Place, require_few_values
from regledger.words import Sentence, Text, reworded, say

MAX_NESTING = 16
_BLANK = re.compile(r"\s*")
_LONGEST_WHOLE_NUMBER = 40
# The meaning of each of the parser's messages, keyed by a part of it. Only translations use these:
# in English the parser's own message is shown.
_CAUSES = {
    "Expecting value": Text("a value is missing"),
    "','": Text("a comma or a closing bracket is missing"),
    "':'": Text("a colon is missing"),
    "property name": Text("a field's name in double quotes is missing"),
    "Unterminated": Text("a text without a closing quote begins"),
    "control character": Text("a line break or control character stands in the text"),
    "escape": Text("a backslash is misplaced"),
    "trailing comma": Text("there is a comma too many"),
}


class _Broken(Exception):
    """Raised where reading fails at the offset `at`, within the value that begins at `start`."""

    def __init__(self, start: int, at: int, cause: Sentence) -> None:
        self.start, self.at, self.cause = start, at, cause


def events_in(text: str, name: str, limit: int | None = None) -> list[Submitted]:
    """Returns the events in a JSON text.

    Broken JSON becomes an event with a fault, so that all errors are reported together.
    """
    if not text.strip():
        raise UnreadableFile("{name} is empty.", name=name)
    limit = limit or MAX_BATCH
    events = list(islice(_events(require_few_values(text, name)), limit + 1))
    if len(events) > limit:
        raise too_many(limit)
    return events


def _events(text: str) -> Iterator[Submitted]:
    try:
        yield from _values(text, 1)
    except _Broken as broken:
        # The batch is refused in any case. Read on, piece by piece, to find its other errors.
        found_it = False
        for piece, line in _pieces(text, broken.start):
            try:
                yield from _values(piece, line)
            except _Broken as error:
                found_it = True
                yield _fault(piece, line, error)
        if not found_it:
            yield _fault(text, 1, broken)


def _pieces(text: str, start: int) -> Iterator[tuple[str, int]]:
    """Cuts the text from `start` into likely events, and yields each with its line number.

    It cuts before each line that opens an object and is indented no deeper than the first.
    """
    indent = min(start - text.rfind("\n", 0, start) - 1, 100)
    opening = re.compile(rf"^[ \t]{{0,{indent}}}\{{", re.MULTILINE)
    cuts = (match.start() for match in opening.finditer(text, start + 1))
    line = text.count("\n", 0, start) + 1
    in_array = text.lstrip().startswith("[")
    for begin, end in pairwise([start, *islice(cuts, MAX_BATCH), len(text)]):
        piece = text[begin:end]
        yield piece.rstrip(" \t\n,]" if in_array else None), line
        line += piece.count("\n")


def _fault(text: str, first_line: int, error: _Broken) -> Submitted:
    line = first_line + text.count("\n", 0, error.at)
    return Submitted(
        Place(f"line {line}"),
        None,
        (("", say("broken JSON: {cause}", cause=error.cause)),),
    )


def _values(text: str, line: int) -> Iterator[Submitted]:
    def skip(offset: int) -> int:
        return _BLANK.match(text, offset).end()  # type: ignore[union-attr]

    offset, counted, number = skip(0), 0, 0
    in_array = text.startswith("[", offset)
    # An array has one character before, between and after its events: a bracket or a comma. Objects
    # that simply follow each other have none.
    punctuation = 1 if in_array else 0
    offset = skip(offset + punctuation)
    while offset < len(text) and not (in_array and not number and text[offset] == "]"):
        value, end = _value(text, offset)
        breaks = text.count("\n", counted, offset)
        line, counted, number = line + breaks, offset, number + 1
        # A whole array may stand on one line, so the place also gives the event's number.
        yield Submitted(
            Place(f"line {line}, event {number}" if in_array else f"line {line}"), value
        )
        offset = skip(end)
        if in_array and not text.startswith(",", offset):
            break
        offset = skip(offset + punctuation)
    if in_array and not text.startswith("]", offset):
        raise _Broken(offset, offset, say("expecting ',' or the array's closing ']'"))
    if (rest := skip(offset + punctuation)) < len(text):
        raise _Broken(rest, rest, say("text after the end of the array"))


def _value(text: str, start: int) -> tuple[object, int]:
    try:
        value, end = _DECODER.raw_decode(text, start)
    except json.JSONDecodeError as error:
        meanings = (meaning for part, meaning in _CAUSES.items() if part in error.msg)
        english = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        cause = reworded(english, next(meanings, Text("there is an error")))
        raise _Broken(
            start, error.pos, say("{cause} at column {column}", cause=cause, column=error.colno)
        ) from None
    except RecursionError:
        raise _too_deep(text, start) from None
    except ValueError as error:
        raise _Broken(start, start, said(error)) from None
    if text.count("{", start, end) + text.count("[", start, end) > MAX_NESTING:
        level = [value]
        for _ in range(MAX_NESTING):
            level = [part for held in level for part in _parts(held)]
        if any(isinstance(held, dict | list) for held in level):
            raise _too_deep(text, start)
    return value, end


def _too_deep(text: str, start: int) -> LimitExceeded:
    beginning = quoted(text[start : start + 40])
    return LimitExceeded(
        "The JSON at {beginning} is nested deeper than {most} levels.",
        beginning=beginning,
        most=MAX_NESTING,
    )


def _parts(value: object) -> list[object]:
    if isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else []


def _without_doubles(pairs: list[tuple[str, object]]) -> dict[str, object]:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise BadValue("the field {name} appears twice", name=quoted(name))
            seen.add(name)
    return result


def _decimal(digits: str) -> Decimal:
    try:
        return Decimal(digits)
    except DecimalException:
        raise BadValue("{value} is beyond any amount", value=quoted(digits)) from None


_DECODER = json.JSONDecoder(
    object_pairs_hook=_without_doubles,
    parse_float=_decimal,
    parse_constant=_decimal,
    parse_int=lambda digits: (
        int(digits) if len(digits) < _LONGEST_WHOLE_NUMBER else _decimal(digits)
    ),
)
