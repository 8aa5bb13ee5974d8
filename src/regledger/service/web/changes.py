"""The page that says what moved the figures between two states of the ledger."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from fastapi import APIRouter, Response

from regledger import Unanswerable, events
from regledger.answers.log import RecordedEvent
from regledger.reports import charts
from regledger.service.web.frame import frame
from regledger.service.web.statements import as_download
from regledger.service.web.visit import Visit, Visiting
from regledger.words import NAMES

router = APIRouter()


class Mark(NamedTuple):
    """A position that users remember, because they filed something or a year began there."""

    position: int
    title: str
    year: int


def _marks(visit: Visit, recorded: list[RecordedEvent]) -> Iterator[Mark]:
    """Yields a network's marks, the latest first."""
    w = visit.w
    for event in reversed(recorded):
        data = event.data
        if event.retracted_by:
            continue
        if event.type == events.DutyFiled.type:
            title = w(
                "{duty} {year}, filed on {day}",
                duty=NAMES[data["duty"]],
                year=data["year"],
                day=event.occurred_on,
            )
            yield Mark(
                min(data.get("position", event.position), event.position - 1), title, data["year"]
            )
        elif event.type == events.YearRolledForward.type:
            title = w("The beginning of {year}", year=data["year"])
            yield Mark(data["position"], title, data["year"])


def _start(visit: Visit, marks: list[Mark]) -> dict[str, Any]:
    """Returns the first state, as `Ledger.changes` takes it. By default it is the latest mark."""
    if (position := visit.whole("from_position")) is not None:
        return {"from_position": position}
    since = visit.query("since")
    if marks and not since:
        return {"from_position": marks[0].position}
    since = since or date(max(visit.today.year - 1, 1), 1, 1).isoformat()
    return {"from_known_at" if visit.query("by") == "known" else "from_as_of": since}


@router.get("/networks/{stream}/changes")
def changes(visit: Visiting, stream: str) -> Response:
    around = frame(visit, stream, "changes")
    recorded = visit.ledger.events(stream, **visit.when).events
    marks = list(_marks(visit, recorded))
    start = _start(visit, marks)
    marked = (mark.year for mark in marks if mark.position == start.get("from_position"))
    year = visit.whole("year") or next(marked, visit.today.year)
    content = {"year": year, "start": start, "marks": marks, **around}
    try:
        answer = visit.ledger.changes(stream, year=year, **start, **visit.when)
    except Unanswerable as error:
        return visit.page("unanswerable", error=error, **content)
    if visit.query("format") == "csv":
        return as_download(visit, answer, f"{visit.file_name(stream)}-changes")
    return visit.page(
        "changes",
        answer=answer,
        chart=charts.waterfall(answer, year, visit.w),
        corrected={event.key for event in recorded if event.replaces},
        corrections=sum(bool(event.retracted_by) for event in recorded),
        **content,
    )
