"""Every named figure of a network or of the pool, found by name, year and `of`."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from regledger.calculations.network import Network
from regledger.calculations.transmission.pool import Pool
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, NotFound, Unanswerable, quoted
from regledger.events.base import POOL
from regledger.figures import QUANTITIES, Figure, Named
from regledger.questions import QUESTIONS, plan
from regledger.questions.question import Figures, Statement
from regledger.words import Option, Sentence, listed, say

Address = tuple[str, int | None, str]


def address(figure: Named) -> Address:
    return figure.quantity.name, figure.year, figure.of


def _how_to_choose(choices: list[str]) -> Sentence:
    if choices == [""]:
        return say(
            "leave out {option}", "nur ohne Bezug. Bitte {option} weglassen", option=Option("of")
        )
    named = listed(quoted(each) for each in choices if each)
    return say(
        "choose with {option}: {named}",
        "mehrfach. Bitte mit {option} wählen: {named}",
        option=Option("of"),
        named=named,
    )


class Catalogue:
    """Works out one statement after another, until it has the figure that is wanted."""

    def __init__(self, view: View, stream: str) -> None:
        self._figures: dict[tuple[str, int | None], dict[str, Named]] = {}
        # One statement that lacks an input must not hide the figures of the others.
        self._failure: Unanswerable | None = None
        self._planned = partial(plan.figures, view, stream) if stream != POOL else None
        self.network = None if stream == POOL else view.network(stream)
        self._statements = self._of_network(self.network) if self.network else self._of(view.pool)

    def _of(self, pool: Pool) -> Iterator[Figures]:
        return (step for each in QUESTIONS if each.is_joint for step in each.figures(pool))

    def _of_network(self, network: Network) -> Iterator[Figures]:
        for question in QUESTIONS:
            # The joint statements' figures are asked of the pool.
            is_pools = question.is_joint and isinstance(question, Statement)
            if not is_pools and (about := question.about(network)):
                yield from question.figures(about)

    def _of_year(self, year: int) -> Iterator[Figures]:
        """A question can be asked for a year that has no inputs of its own."""
        for question in QUESTIONS:
            if self.network and question.is_yearly and not question.is_joint:
                yield partial(question.figures_for, self.network, year)

    def add(self, roots: Iterable[Figure | None]) -> None:
        pending = [figure for figure in roots if isinstance(figure, Named)]
        while pending:
            figure = pending.pop()
            alike = self._figures.setdefault((figure.quantity.name, figure.year), {})
            if figure.of not in alike:
                alike[figure.of] = figure
                pending += (part for part, _ in figure.parts())

    def get(self, name: str, year: int, of: str) -> Named | None:
        """Where `of` is left out, the only figure of that name and year will do."""
        alike = self._figures.setdefault((name, year), {})
        if self._planned and of.partition("/")[0] == plan.PLANNED:
            planned, self._planned = self._planned, None
            self._statements = chain([planned], self._statements)
        while of not in alike and (statement := next(self._statements, None)):
            try:
                self.add(list(statement()))
            except Unanswerable as error:
                self._failure = self._failure or error
        real = [each for key, each in alike.items() if key.partition("/")[0] != plan.PLANNED]
        prefix, _, rest = of.partition("/")
        # What is recorded is the same in the plan, and has no address of its own there.
        if prefix == plan.PLANNED and of not in alike and rest in alike and alike[rest].read_at:
            return alike[rest]
        return alike.get(of) or (real[0] if len(real) == 1 and not of else None)

    def find(self, name: str, year: int, of: str | None) -> Named:
        if name not in QUANTITIES:
            raise NotFound.among(QUANTITIES, "figure", name)
        self._statements = chain(self._statements, self._of_year(year))
        if figure := self.get(name, year, of or ""):
            return figure
        if alike := self._figures[name, year]:
            raise InvalidQuestion(
                "Say which {name:name} of {year} is meant, with `of`: {choices}.",
                "„{title}“ gibt es für {year} {advice}.",
                advice=_how_to_choose(sorted(alike)[:50]),
                name=name,
                title=QUANTITIES[name].title,
                year=year,
                choices=listed(map(quoted, sorted(alike)[:50])),
            )
        if self._failure:
            raise self._failure
        years = ", ".join(
            sorted(str(y) for (n, y), found in self._figures.items() if n == name and y and found)
        )
        hint = say("; there is one for {years}", ", wohl aber für {years}", years=years)
        raise NotFound(
            "There is no {name:name} for {year}{hint}.",
            "„{title}“ gibt es für {year} nicht{hint}.",
            name=name,
            title=QUANTITIES[name].title,
            year=year,
            hint=hint if years else "",
        )
