"""Every named figure of a network or of the pool, found by name, year and `of`.

Several can share that address: a sum and one network's part of it, or a figure whose label is a
word that the ledger uses too. Their values tell them apart.
"""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from itertools import chain

from regledger.answers.statements import CapFactors, CapTerms
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.transmission.pool import Pool
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, NotFound, Unanswerable, quoted
from regledger.events.base import POOL
from regledger.figures import EXACT, QUANTITIES, Figure, Named, rounded, tag
from regledger.questions import QUESTIONS, filings, plan
from regledger.questions.cap import CAPS
from regledger.questions.question import Figures, Statement
from regledger.words import Option, Sentence, listed, say

Address = tuple[str, int | None, str]
_TERMS = {*CapTerms.model_fields, *CapFactors.model_fields}


def address(figure: Named) -> Address:
    return figure.quantity.name, figure.year, figure.of


def _shown_as(value: Decimal, figures: Iterable[Named]) -> Named | None:
    """The nearest of those that round to it. No answer has fewer places than these."""

    def agrees(figure: Named) -> bool:
        least = 2 if figure.quantity.unit == "euro" else 6
        return rounded(figure.value, max(least, -int(value.as_tuple().exponent))) == value

    near = filter(agrees, figures)
    return min(near, key=lambda each: EXACT.subtract(each.value, value).copy_abs(), default=None)


def _how_to_choose(choices: list[str]) -> Sentence:
    if choices == [""]:
        return say("leave out {option}", option=Option("of"))
    named = listed(quoted(each) for each in choices if each)
    return say("choose with {option}: {named}", option=Option("of"), named=named)


class Catalogue:
    """Works out one statement after another, until it has the figure that is wanted."""

    def __init__(self, view: View, stream: str) -> None:
        self._stream = stream
        self._in_caps: set[Address] = set()
        self._figures: dict[tuple[str, int | None], dict[str, list[Named]]] = {}
        # One statement that lacks an input must not hide the figures of the others.
        self._failure: Unanswerable | None = None
        self._planned: Figures | None = None
        self.network = None if stream == POOL else view.network(stream)
        if self.network:
            self._planned = partial(self._of_a_cap, partial(plan.figures, view, stream))
            self._statements = self._of_network(view, self.network)
        else:
            self._statements = self._of(view.pool)

    def _of(self, pool: Pool) -> Iterator[Figures]:
        return (step for each in QUESTIONS if each.is_joint for step in each.figures(pool))

    def _of_network(self, view: View, network: Holder) -> Iterator[Figures]:
        for question in QUESTIONS:
            # The joint statements' figures are asked of the pool.
            is_pools = question.is_joint and isinstance(question, Statement)
            if not is_pools and (about := question.about(network)):
                steps = question.figures(about)
                yield from (partial(self._of_a_cap, s) if question is CAPS else s for s in steps)
        yield from filings.further_figures(view, network)

    def _of_a_cap(self, step: Figures) -> list[Named]:
        figures = [each for each in step() if isinstance(each, Named)]
        self._in_caps.update(map(address, figures))
        return figures

    def _of_year(self, year: int) -> Iterator[Figures]:
        """A question can be asked for a year that has no inputs of its own."""
        for question in QUESTIONS:
            if self.network and question.is_yearly and not question.is_joint:
                yield partial(question.figures_for, self.network, year)

    def add(self, roots: Iterable[Figure | None]) -> None:
        """What a statement shows goes before a step of the same address."""
        pending = [each for each in roots if isinstance(each, Named) and self._is_new(each)]
        while pending:
            pending += (part for part, _ in pending.pop().parts() if self._is_new(part))

    def _is_new(self, figure: Named) -> bool:
        alike = self._figures.setdefault((figure.quantity.name, figure.year), {})
        known = alike.setdefault(figure.of, [])
        if any(each.value == figure.value for each in known):
            return False
        known.append(figure)
        return True

    def at(self, place: Address) -> list[Named]:
        """Those that have been found so far."""
        return self._figures.get(place[:2], {}).get(place[2], [])

    def _search(self, place: Address, pick: Callable[[list[Named]], Named | None]) -> Named | None:
        prefix, _, rest = place[2].partition("/")
        if self._planned and prefix == plan.PLANNED:
            planned, self._planned = self._planned, None
            self._statements = chain([planned], self._statements)
        while not (found := pick(self.at(place))) and (statement := next(self._statements, None)):
            try:
                self.add(list(statement()))
            except Unanswerable as error:
                self._failure = self._failure or error
        if found or prefix != plan.PLANNED:
            return found
        # What is recorded is the same in the plan, and has no address of its own there.
        return pick([each for each in self.at((*place[:2], rest)) if each.read_at])

    def all_at(self, place: Address) -> list[Named]:
        self._search(place, lambda _: None)
        return self.at(place)

    def showing(self, place: Address, value: Decimal, is_blank: bool = False) -> Named | None:
        """The figure behind a number in an answer. A term that a cap lacks is blank, and has
        none, even if another statement has a like one that is 0 too."""
        may_lack = is_blank and place[0] in _TERMS

        def pick(found: list[Named]) -> Named | None:
            fitting = (each for each in found if not may_lack or address(each) in self._in_caps)
            return _shown_as(value, fitting)

        # An operator's part of a joint figure has its id in `of`, which its own tables leave out.
        own = *place[:2], tag(place[2], self._stream)
        return self._search(place, pick) or pick(self.at(own))

    def find(self, name: str, year: int, of: str | None, value: Decimal | None = None) -> Named:
        """Where `of` is left out, the only figure of that name and year will do."""
        if name not in QUANTITIES:
            raise NotFound.among(QUANTITIES, "figure", name)
        self._statements = chain(self._statements, self._of_year(year))
        place = name, year, of or ""
        figure = None if value is None else self.showing(place, value)
        if figure := figure or self._search(place, lambda found: next(iter(found), None)):
            return figure
        alike = self._figures.get((name, year), {})
        real = [each for key, each in alike.items() if key.partition("/")[0] != plan.PLANNED]
        if len(real) == 1 and not of:
            return real[0][0]
        if alike:
            raise InvalidQuestion(
                "Say which {name:name} of {year} is meant, with `of`: {choices}.",
                advice=_how_to_choose(sorted(alike)[:50]),
                name=name,
                title=QUANTITIES[name].title,
                year=year,
                choices=listed(map(quoted, sorted(alike)[:50])),
            )
        if self._failure:
            raise self._failure
        years = ", ".join(sorted(str(y) for n, y in self._figures if n == name and y))
        hint = say("; there is one for {years}", years=years)
        raise NotFound(
            "There is no {name:name} for {year}{hint}.",
            name=name,
            title=QUANTITIES[name].title,
            year=year,
            hint=hint if years else "",
        )
