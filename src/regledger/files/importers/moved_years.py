"""Finds rows whose year has changed since the file was last recorded.

Such a row makes a new entry, so the entry for its old year would go on counting beside it.
"""

import re
from collections.abc import Iterator

from regledger.errors import InvalidQuestion
from regledger.events.base import SHARED_STREAMS
from regledger.events.envelope import Event, Submitted, plain, read_event
from regledger.files.importers.base import Job
from regledger.files.importers.replacements import amounts
from regledger.files.reader import GUIDE_SHEET, some
from regledger.projections.entries import Entry
from regledger.words import Option, Sentence, say

_ORIGIN = re.compile(r"(?:.*; )?(?P<file>.*), sha256 [0-9a-f]{64}, (?P<place>.*)")


def _moved(job: Job, events: list[Event | None]) -> Iterator[tuple[int, Entry, bool]]:
    """Yields the index and the earlier entry of each row whose year has changed.

    The third value says whether the amounts are still the same.
    """
    given = [(n, event, plain(event.data)) for n, event in enumerate(events) if event]
    subjects = {(e.stream, e.data.type, *map(data.get, e.data.about)) for _, e, data in given}
    earlier: dict[tuple[str, str, str], list[tuple[str, Entry]]] = {}
    streams = {event.stream for _, event, _ in given}.difference(SHARED_STREAMS)
    known = {stream: job.view.facts(stream) for stream in streams}
    for stream, facts in known.items():
        for entry in facts.entries:
            origin = "year" in entry.data and _ORIGIN.fullmatch(entry.row.source)
            is_gone = (stream, entry.type, *entry.about) not in subjects
            if origin and is_gone and not facts.instead_of(entry):
                key = stream, entry.type, origin["place"]
                earlier.setdefault(key, []).append((origin["file"], entry))
    for number, event, data in given if earlier else ():
        origin = _ORIGIN.fullmatch(event.source or "")
        about = tuple(map(data.get, event.data.about))
        is_new = event.stream in known and not known[event.stream].one(type(event.data), *about)
        if not (origin and is_new and "year" in data) or event.replaces:
            continue
        for file, entry in earlier.get((event.stream, event.data.type, origin["place"]), ())[-1:]:
            shifted = entry.data | {"year": data.get("year")}
            is_same = amounts(type(event.data), shifted) == amounts(type(event.data), data)
            is_alike = tuple(map(shifted.get, event.data.about)) == about
            if is_alike and (is_same or file == origin["file"]):
                yield number, entry, is_same


def settle(job: Job, submitted: list[Submitted]) -> None:
    """Lets each row whose year has changed replace its earlier entry, if the user says so.

    If the user says nothing, a row of the template with unchanged amounts raises a question. Any
    other only gets a note, since its file may be next year's.
    """
    events = [read_event(each.content)[0] for each in submitted]
    asked: list[Sentence] = []
    for number, entry, is_same in _moved(job, events):
        event, row = events[number], submitted[number]
        assert event and isinstance(row.content, dict)
        moved = say(
            "{place} had the year {old}, and now has {new}",
            place=row.place,
            old=entry.data["year"],
            new=plain(event.data)["year"],
        )
        if job.options.earlier == "wrong":
            row.content["replaces"] = entry.row.key
        elif job.options.earlier == "stays":
            continue
        elif is_same and GUIDE_SHEET in job.reader.findings.sheets:
            asked.append(moved)
        else:
            job.reader.note(
                "{moved}. The earlier entry stays. If it was wrong, say {wrong}.",
                moved=moved,
                wrong=Option("earlier", "wrong"),
            )
    if asked:
        raise InvalidQuestion(
            "{rows}. Was it wrong, or has it changed? With {wrong} the earlier entry is "
            "replaced, and with {stays} both count.",
            rows=some(asked),
            wrong=Option("earlier", "wrong"),
            stays=Option("earlier", "stays"),
        )
