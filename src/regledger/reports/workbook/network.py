"""Which statements go into a network's workbook."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from regledger import reports as tables
from regledger.answers import Worksheet
from regledger.answers.base import Answer
from regledger.errors import Unanswerable
from regledger.events.base import POOL
from regledger.law import congestion, equalisation
from regledger.projections import statements
from regledger.projections.calculations import Maker, calculations
from regledger.projections.catalogue import Catalogue
from regledger.projections.view import View
from regledger.projections.worksheet import as_answer
from regledger.reports.model import Report, Words
from regledger.reports.workbook.export import Export, Page

T = TypeVar("T")


def workbook(view: View, name: str) -> bytes:
    w = Words(view.language)
    own = Catalogue(view, name)
    network = own.network or view.network(name)
    pages = []
    if network.cap_years:
        pages.append(
            Page(
                w("Caps", "Erlösobergrenzen"), tables.report(statements.caps(view, network), w), own
            )
        )
    if network.account_years:
        account = tables.report(statements.account(view, network), w)
        kept = [table for table in account.tables if not table.is_release]
        pages.append(Page(w("Account", "Regulierungskonto"), replace(account, tables=kept), own))
        if releases := [table for table in account.tables if table.is_release]:
            pages.append(
                Page(w("Releases", "Auflösung"), replace(account, tables=releases, notes=[]), own)
            )

    def answer(make: Maker) -> Answer:
        sheet = make()
        own.add(sheet.figures())
        return as_answer(Worksheet, sheet, {**view.stamp, "network": name}, view.language)

    for calculation in calculations(network):
        title, makers = calculation.title.to(view.language), calculation.worksheets.values()
        pages += (Page(title, report, own) for report in _merged(title, answer, makers, w))
    if not pages:
        # It raises, and names the event that is missing.
        statements.caps(view, network)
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


def _merged(
    title: str, ask: Callable[[T], Answer], subjects: Iterable[T], w: Words
) -> Iterator[Report]:
    """All subjects that have an answer, as one report."""
    reports = []
    for subject in subjects:
        with suppress(Unanswerable):
            reports.append(tables.report(ask(subject), w))
    if reports:
        listed = [replace(t, title=f"{r.title}: {t.title}") for r in reports for t in r.tables]
        notes = [f"{report.title}: {note}" for report in reports for note in report.notes]
        yield Report(title, reports[0].subtitle, listed, notes)
