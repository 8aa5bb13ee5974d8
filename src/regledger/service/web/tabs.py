"""The statements that have a page."""

from collections.abc import Callable
from typing import Any, NamedTuple

from regledger import Ledger
from regledger.answers.base import Answer
from regledger.events.base import POOL
from regledger.ledger.queries import own_parameters
from regledger.questions import QUESTIONS
from regledger.questions.question import Page, Question
from regledger.service.web import charts
from regledger.words import Text


class Tab(NamedTuple):
    """A statement of a network. One that is asked for a year has a default, from today's.

    Where that gives none, it is the last base year.
    """

    title: Text
    ask: Callable[[Ledger, str, Any, Any], Answer]
    default_year: Callable[[int], int | None] | None = None
    chart: Callable[[Any, Any], charts.Chart | None] | None = None
    is_joint: bool = False
    # The beginning of the kind of network that has it.
    only: str = ""


_CHARTS: dict[str, Any] = {"caps": charts.caps, "account": charts.account}


def _tab(question: Question[Any], page: Page) -> Tab:
    names = [p.name for p in own_parameters(question) if p.kind is not p.KEYWORD_ONLY]

    def ask(ledger: Ledger, stream: str, year: int, when: Any) -> Any:
        given: dict[str, object] = {"network": POOL if question.is_joint else stream, "year": year}
        if "period" in names:
            begun = (p.number for p in ledger.network(stream).periods if p.first_year <= year)
            given["period"] = max(begun, default=1)
        return getattr(ledger, question.method)(*map(given.get, names), **page.options, **when)

    def default_year(year: int) -> int | None:
        return None if page.years_ahead is None else year + page.years_ahead

    is_yearly = "year" in names or "period" in names
    chart = _CHARTS.get(page.address)
    return Tab(
        page.title, ask, default_year if is_yearly else None, chart, question.is_joint, page.only
    )


TABS = {page.address: _tab(question, page) for question in QUESTIONS for page in question.pages}
TABS["deadlines"] = Tab(
    Text("Deadlines", "Fristen"), lambda ledger, name, _, when: ledger.deadlines(name, **when)
)
