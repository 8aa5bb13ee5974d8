"""Which statements go into a network's workbook."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from regledger import tables
from regledger.answers.base import Answer
from regledger.errors import Unanswerable
from regledger.events.base import POOL
from regledger.law import congestion, equalisation
from regledger.projections import statements
from regledger.projections.catalogue import Catalogue
from regledger.projections.view import View
from regledger.tables.model import Report, Words
from regledger.workbook.export import Export, Page


def workbook(view: View, name: str) -> bytes:
    w = Words(view.language)
    network, own = view.network(name), Catalogue(view, name)
    pages = []
    if network.cap_years:
        pages.append(
            Page(
                w("Caps", "Erlösobergrenzen"), tables.report(statements.caps(view, network), w), own
            )
        )
    if network.account_years or not pages:
        account = tables.report(statements.account(view, network), w)
        kept = [table for table in account.tables if not table.is_release]
        pages.append(Page(w("Account", "Regulierungskonto"), replace(account, tables=kept), own))
        if releases := [table for table in account.tables if table.is_release]:
            pages.append(
                Page(w("Releases", "Auflösung"), replace(account, tables=releases, notes=[]), own)
            )
    if network.pool:
        joint = Catalogue(view, POOL)
        for title, ask, years in (
            ("§ 17 ARegV", statements.congestion, congestion.YEARS),
            ("§ 14c StromNEV", statements.equalisation, equalisation.YEARS),
        ):
            pages += (
                Page(title, report, joint)
                for report in _merged(title, partial(ask, view), years, w)
            )
    return Export(pages, view.citations(name), w).content()


def _merged(title: str, ask: Callable[[int], Answer], years: range, w: Words) -> Iterator[Report]:
    """All years that have an answer, as one report."""
    reports = []
    for year in years:
        with suppress(Unanswerable):
            reports.append(tables.report(ask(year), w))
    if reports:
        listed = [replace(t, title=f"{r.title}: {t.title}") for r in reports for t in r.tables]
        notes = [f"{report.title}: {note}" for report in reports for note in report.notes]
        yield Report(title, reports[0].subtitle, listed, notes)
