"""The board of clients by duties, their documents as a zip, and a figure's effect on all."""

from collections import Counter
from typing import Any

from fastapi import APIRouter, Response

from regledger import reports
from regledger.answers.base import in_language
from regledger.answers.calendar import Deadline
from regledger.answers.team import BoardRow
from regledger.questions.deadlines import KIND_OF_DUTY
from regledger.reports.entry.sheets import DUTIES
from regledger.service.api.messages import ZIP, download
from regledger.service.handover import runs_in
from regledger.service.web.visit import Visit, Visiting
from regledger.service.workers import Lane
from regledger.words import Text

router = APIRouter()

_PROCEDURES, _OTHERS = "procedures", "others"
_COLUMNS = {
    **{kind: duty.short for kind, duty in DUTIES.items()},
    _PROCEDURES: Text("Hearings and appeals"),
    _OTHERS: Text("Further duties"),
}
_FIELDS = ("client", "person_in_charge", "regulator")


def _column_of(due: Deadline) -> str:
    if due.duty in ("hearing_reply", "appeal"):
        return _PROCEDURES
    return KIND_OF_DUTY.get(due.duty, _OTHERS)


def _cells(row: BoardRow, column: str, state: str) -> dict[str, list[Deadline]]:
    """Returns a network's deadlines by their column, as far as they pass the two filters."""
    cells: dict[str, list[Deadline]] = {}
    for due in (each for each in row.deadlines if not each.is_optional):
        its = _column_of(due)
        is_needless = due.state == "done" and its not in DUTIES
        if column in ("", its) and state in ("", due.state) and not is_needless:
            cells.setdefault(its, []).append(due)
    return cells


def page(visit: Visit) -> Response | None:
    """Returns the board, or None for a visitor with fewer than two networks."""
    answer = visit.ledger.board(**visit.when)
    if len(answer.networks) < 2:
        return None
    column, state, wanted = visit.query("duty"), visit.query("state"), visit.query("find")
    chosen = {name: visit.query(name) for name in _FIELDS if visit.query(name)}
    found = [
        row
        for row in answer.networks
        if all(getattr(row, name) == value for name, value in chosen.items())
        and wanted.casefold() in f"{row.network} {row.name} {row.client or ''}".casefold()
    ]
    rows = [(row, _cells(row, column, state)) for row in found]
    counted = (
        due.state for row in found for own in _cells(row, column, "").values() for due in own
    )
    return visit.page(
        "board",
        answer=answer,
        rows=[(row, cells) for row, cells in rows if cells or not (column or state)],
        every_column=_COLUMNS,
        columns=[column] if column in _COLUMNS else list(_COLUMNS),
        choices={
            n: sorted({*filter(None, (getattr(r, n) for r in answer.networks))}) for n in _FIELDS
        },
        counts=Counter(counted),
        years=sorted({due.year for _, cells in rows for due in cells.get(column, ())}),
        duties=DUTIES,
        help="board",
    )


@router.get("/documents/{kind}/{year}")
@runs_in(Lane.HEAVY)
def documents(visit: Visiting, kind: str, year: int) -> Response:
    asked: Any = {"client": visit.query("client") or None, "language": visit.w.language}
    return download(visit.ledger.documents(kind, year, **asked), ZIP, f"{kind}-{year}.zip")


@router.get("/impact")
@runs_in(Lane.HEAVY)
def impact(visit: Visiting) -> Response:
    answer = visit.ledger.impact(from_position=visit.whole("from_position"), **visit.when)
    report = reports.report(in_language(answer, visit.w.language, "page"), visit.w)
    return visit.page("report", report=report, help="board")
