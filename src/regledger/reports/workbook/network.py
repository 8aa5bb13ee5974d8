"""Which statements go into a network's workbook."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from regledger import reports
from regledger.answers.base import Answer
from regledger.calculations.account.totals import account_years
from regledger.calculations.cap.adjusted import cap_years
from regledger.calculations.view import View
from regledger.errors import Unanswerable
from regledger.events.base import POOL
from regledger.questions import QUESTIONS
from regledger.questions.account import ACCOUNT, account
from regledger.questions.cap import CAPS, caps
from regledger.questions.catalogue import Catalogue
from regledger.questions.plan import plans
from regledger.questions.question import Question, Statement
from regledger.questions.table import Report
from regledger.reports.model import Words
from regledger.reports.workbook.export import Export, Page

T = TypeVar("T")


def workbook(view: View, name: str) -> bytes:
    w = Words(view.language, in_words=True)
    own = Catalogue(view, name)
    network = own.network or view.network(name)
    pages = []
    if cap_years(network):
        pages.append(Page(w(CAPS.title), reports.report(caps(view, network), w), own))
    if account_years(network):
        whole = reports.report(account(view, network), w)
        kept = [table for table in whole.tables if not table.is_release]
        pages.append(Page(w(ACCOUNT.title), replace(whole, tables=kept), own))
        if releases := [table for table in whole.tables if table.is_release]:
            pages.append(Page(w("Releases"), replace(whole, tables=releases, notes=[]), own))

    def answer(question: Question[Any], subject: tuple[object, ...]) -> Answer:
        if isinstance(question, Statement):
            about = view.pool if question.is_joint else network
            return question.answer(view, name, about, *subject)  # type: ignore[no-any-return]
        sheet = question.make(question.about(network), *subject)
        own.add(sheet.figures())
        return question.answer_from(sheet, view, name)  # type: ignore[no-any-return]

    joint = Catalogue(view, POOL)
    for question in QUESTIONS:
        if question not in (CAPS, ACCOUNT) and (about := question.about(network)):
            belongs_to_pool = question.is_joint and isinstance(question, Statement)
            if belongs_to_pool and not pages:
                break
            title, subjects = w(question.title), question.subjects(about).values()
            merged = _merged(title, partial(answer, question), subjects, w)
            pages += (Page(title, report, joint if belongs_to_pool else own) for report in merged)
    if not pages:
        # Asking for the caps raises the error that names the missing event.
        caps(view, network)
    with suppress(Unanswerable):
        planned = reports.report(plans(view, (), name, None), w)
        fixed = w(
            "The blue assumptions were drawn from the inputs at the export, and do not follow them"
        )
        pages.append(Page("Plan", replace(planned, subtitle=f"{planned.subtitle} · {fixed}"), own))
    facts = [
        (w("Network"), network.kind.title.to(w.language)),
        (w("As of"), w.cell(view.point.today)),
        (w("Position in the ledger"), str(view.point.position)),
        (w("Rules version"), view.stamp["rules_version"]),
    ]
    if count := len(view.point.assumed):
        named = (view.point.scenario or {}).get("name", count)
        facts.append((w("WHAT IF: not recorded"), str(named)))
    return Export(pages, view.citations(name), w).content(network.name, facts)


def _merged(
    title: str, ask: Callable[[T], Answer], subjects: Iterable[T], w: Words
) -> Iterator[Report]:
    """Yields one report with the tables of every subject that has an answer, if any has."""
    found = []
    for subject in subjects:
        with suppress(Unanswerable):
            found.append(reports.report(ask(subject), w))
    if found:
        listed = [replace(t, title=f"{r.title}: {t.title}") for r in found for t in r.tables]
        notes = [f"{report.title}: {note}" for report in found for note in report.notes]
        yield Report(title, found[0].subtitle, listed, notes)
