"""The statements that have a page."""

from collections.abc import Callable
from typing import Any, NamedTuple

from regledger import Ledger
from regledger.answers.base import Answer, NetworkProfile
from regledger.events.base import POOL
from regledger.ledger.queries import own_parameters
from regledger.questions import QUESTIONS
from regledger.questions.question import Page, Question
from regledger.reports import charts
from regledger.words import Text


class Tab(NamedTuple):
    """The page of one of a network's statements.

    If the statement is for a year, `default_year` gives the year to show from the present one.
    Where it gives None, the page shows the last year that has inputs.
    """

    title: Text
    ask: Callable[[Ledger, str, Any, Any], Answer]
    default_year: Callable[[int], int | None] | None = None
    chart: Callable[[Any, Any], charts.Chart | None] | None = None
    is_joint: bool = False
    # Only networks whose kind begins with this have the page, such as "gas".
    only: str = ""
    question: str = ""
    is_offshore: bool = False
    is_by_period: bool = False

    def subjects(self, about: NetworkProfile) -> list[str]:
        found = about.subjects.get(self.question, ())
        return [each for each in found if each.endswith("offshore") == self.is_offshore]

    def due_year(self, about: NetworkProfile | None, today: int) -> int | None:
        """Returns the year to show: the default if it has inputs, or else the latest that has."""
        if not self.default_year:
            return None
        numbers = [int(each.partition("/")[0]) for each in self.subjects(about)] if about else []
        usual = self.default_year(today)
        if about and self.is_by_period:
            begun = [p for p in about.periods if p.number in numbers and p.first_year <= today]
            return min(today, begun[-1].last_year) if begun else today
        return usual if usual in numbers or (usual and not numbers) else max(numbers, default=today)


_CHARTS: dict[str, Any] = {
    "caps": charts.caps,
    "account": charts.account,
    "outlook": charts.outlook,
    "bridge": charts.bridge,
    "tariffs": charts.gas_prices,
    "price-sheet": charts.gas_prices,
}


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
        page.title,
        ask,
        default_year if is_yearly else None,
        chart,
        question.is_joint,
        page.only,
        question.name,
        bool(page.options),
        "period" in names,
    )


TABS = {page.address: _tab(question, page) for question in QUESTIONS for page in question.pages}
TABS["deadlines"] = Tab(
    Text("Deadlines"), lambda ledger, name, _, when: ledger.deadlines(name, **when)
)
