"""Every network's duties side by side.

A network's duties are stored for a calendar year, and used while no event that they depend on is
newer. Only their states depend on the day, and those are cheap to tell.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from pydantic import BaseModel, ValidationError
from sqlalchemy import Connection

from regledger import events
from regledger.answers.team import Board, BoardRow
from regledger.calculations.view import View
from regledger.errors import CorruptLedger, LedgerUnavailable, NewerLedger, Unanswerable, said
from regledger.events.base import SHARED_STREAMS
from regledger.law import RULES_VERSION
from regledger.questions import deadlines
from regledger.questions.deadlines import Wanted
from regledger.store import batches, boards, log
from regledger.store.boards import StoredDuties
from regledger.store.database import Database


class _Duties(BaseModel):
    # It is None for a network that is archived, or whose registration is retracted.
    row: BoardRow | None = None
    entered: date = date.max
    # The networks that it has succeeded to.
    givers: list[str] = []


def board(
    database: Database, connection: Connection, view: View, today: date, wanted: Wanted
) -> Board:
    point, edition = view.point, f"{RULES_VERSION}/{today.year}"
    is_now = point.position == log.head(connection).position and not (point.as_of or point.assumed)
    known = dict(_current(connection, view, edition)) if is_now else {}
    waiting = Counter(
        name
        for each in (batches.headings(connection, only_waiting=True) if is_now else ())
        if all(map(point.is_visible, each.streams.split()))
        for name in each.streams.split()
    )
    made, rows = [], []
    for name in view.network_ids():
        try:
            duties = known.get(name) or _worked_out(view, name, today.year)
        except (CorruptLedger, NewerLedger, Unanswerable) as error:
            rows.append(BoardRow(network=name, name=name, problem=said(error).to(view.language)))
            continue
        if name not in known:
            content = duties.model_dump_json(exclude_defaults=True)
            made.append(StoredDuties(name, view.language, point.position, edition, content))
        if duties.row:
            due = filter(
                wanted.has, deadlines.upcoming(duties.row.deadlines, duties.entered, today)
            )
            rows.append(
                duties.row.model_copy(update={"deadlines": [*due], "waiting": waiting[name]})
            )
    if made and is_now:
        # A ledger that is locked or can only be read still answers; it just does the work again.
        with suppress(LedgerUnavailable), database.writing(wait=False) as writer:
            boards.put(writer, made)
    deadlines.require_client(wanted, [row.client for row in rows])
    is_filtered = wanted.duty or wanted.state
    rows = [row for row in rows if wanted.is_of(row.client) and (row.deadlines or not is_filtered)]
    rows.sort(
        key=lambda row: ((row.client or row.name).casefold(), row.name.casefold(), row.sector)
    )
    return Board(**view.stamp, today=today, networks=rows)


def _current(connection: Connection, view: View, edition: str) -> Iterator[tuple[str, _Duties]]:
    """Yields the stored duties that are up to date, by their network."""
    last = log.last_positions(connection, view.point.position)
    for stored in boards.of_edition(connection, view.language, edition):
        with suppress(ValidationError):
            duties = _Duties.model_validate_json(stored.content)
            read = (*SHARED_STREAMS, stored.network, *duties.givers)
            if max(last.get(name, 0) for name in read) <= stored.position <= view.point.position:
                yield stored.network, duties


def _worked_out(view: View, name: str, year: int) -> _Duties:
    """Returns all that the board can show of a network on any day of a year."""
    network = view.find_network(name)
    if not network or deadlines.is_archived(network):
        return _Duties()
    entered, first_day = deadlines.entered_on(network), date(year, 1, 1)
    first, last = deadlines.overdue_since(entered, first_day), date(year + 1, 12, 31)
    due = deadlines.between(network, first, last, view.language)
    details = network.facts.find(events.OperatorDetailsSet)
    row = BoardRow(
        network=name,
        name=network.name,
        sector=network.kind.sector,
        client=deadlines.client_of(network),
        regulator=details.regulator if details else None,
        person_in_charge=details.person_in_charge if details else None,
        deadlines=[
            each for each in due if each.due_on >= first_day or each.warnings or not each.done
        ],
    )
    network.discard()
    return _Duties(row=row, entered=entered, givers=view.lineage(name)[1:])
