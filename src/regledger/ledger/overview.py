"""All networks side by side, from the stored projections.

A stored row is used only while no event that it depends on is newer. Rows are made again when
they are read, so recording a public figure costs the same however many networks it touches.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from sqlalchemy import Connection

from regledger.answers.log import Networks, NetworkSummary
from regledger.calculations.account.totals import account_years, year_end, year_end_years
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import all_caps
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import CorruptLedger, LedgerUnavailable, NewerLedger, Unanswerable, said
from regledger.events.base import SHARED_STREAMS
from regledger.events.envelope import canonical
from regledger.figures import Figure
from regledger.law import RULES_VERSION
from regledger.questions.amounts import cents
from regledger.store import log, projections
from regledger.store.database import Database
from regledger.store.projections import Stored

_GIVERS = "rests_on"


def project(view: View, name: str) -> Stored:
    """Works out a network's row for the table of stored projections."""
    return Stored(name, view.point.position, RULES_VERSION, canonical(_figures(view, name)))


def _figures(view: View, name: str) -> dict[str, Any]:
    network = view.find_network(name)
    figures: dict[str, Any] = {}
    if network:
        figures = {"name": network.name, **network.kind._asdict()}
        if network.has_transfers:
            figures[_GIVERS] = view.lineage(name)[1:]
        try:
            figures["years"] = _years(network)
        except Unanswerable as error:
            figures["problem"] = said(error)
        network.discard()
    return figures


def _years(network: Holder) -> dict[str, dict[str, str]]:
    years: dict[str, dict[str, str]] = {}

    def put(year: int, field: str, figure: Figure | None) -> None:
        if figure:
            years.setdefault(str(year), {})[field] = f"{cents(figure):f}"

    for year, figures in all_caps(network).items():
        put(year, "cap", figures.cap)
    for year in account_years(network):
        years.setdefault(str(year), {})["status"] = account_of(network, year).status
        put(year, "balance", account_of(network, year).binding)
    for year in year_end_years(network):
        put(year, "total", year_end(network, year).total)
    return years


def networks(database: Database, connection: Connection, view: View, year: int | None) -> Networks:
    year = year or view.point.today.year
    last = log.last_positions(connection, view.point.position)
    is_head = view.point.position == log.head(connection).position
    is_now = is_head and not view.point.as_of and not view.point.assumed
    stored = {row.network: row for row in _current(connection, view, last)} if is_now else {}
    made = []
    summaries: list[NetworkSummary] = []
    for name in view.network_ids():
        try:
            row = stored.get(name)
            if not row:
                row = project(view, name)
                made.append(row)
            summaries += (_in_german(view, each) for each in _summary(row, year))
        except (CorruptLedger, NewerLedger) as error:
            problem = said(error).to("de") if view.language == "de" else said(error)
            summaries.append(
                NetworkSummary(network=name, name=name, sector="", role="", problem=problem)
            )
    if made and is_now:
        # A ledger that is locked or can only be read still answers; it just does the work again.
        with suppress(LedgerUnavailable), database.writing(wait=False) as writer:
            projections.put(writer, made)
    return Networks(**view.stamp, year=year, networks=summaries)


def _in_german(view: View, summary: NetworkSummary) -> NetworkSummary:
    """Returns a summary with its problem in German, if the reader asks for German.

    A stored row holds the problem only in English, so the network is worked out again.
    """
    if summary.problem and view.language == "de":
        problem = _figures(view, summary.network).get("problem")
        return summary.model_copy(update={"problem": problem.to("de")}) if problem else summary
    return summary


def _current(connection: Connection, view: View, last: Mapping[str, int]) -> Iterator[Stored]:
    """Yields the stored rows that are up to date. `last` has each stream's last position."""
    shared = max(last.get(stream, 0) for stream in SHARED_STREAMS)
    for row in projections.scan(connection):
        needed = max(shared, *(last.get(name, 0) for name in (row.network, *_givers(row))))
        if row.rules_version == RULES_VERSION and needed <= row.position <= view.point.position:
            yield row


def _givers(row: Stored) -> list[str]:
    with suppress(ValueError, KeyError, TypeError):
        if f'"{_GIVERS}":' in row.figures:
            return list(map(str, json.loads(row.figures)[_GIVERS]))
    return []


def _summary(row: Stored, year: int) -> list[NetworkSummary]:
    try:
        figures = json.loads(row.figures)
        figures.pop(_GIVERS, None)
        in_year = figures.pop("years", {}).get(str(year), {})
        return [NetworkSummary(network=row.network, **figures, **in_year)] if figures else []
    except (ValueError, TypeError, AttributeError):
        raise CorruptLedger(
            "The stored projection of {network} is damaged. Run `regledger rebuild`.",
            network=row.network,
        ) from None
