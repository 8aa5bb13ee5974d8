"""Finds any named figure of a network or of the pool by its address."""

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
from regledger.figures import QUANTITIES, Figure, Named, rounded, tag
from regledger.figures.addresses import Address, Addresses
from regledger.questions import QUESTIONS, filings, plan
from regledger.questions.cap import CAPS
from regledger.questions.question import Figures, Statement
from regledger.words import Option, Sentence, listed, say

_TERMS = {*CapTerms.model_fields, *CapFactors.model_fields}


def shows_as(figure: Named, value: Decimal) -> bool:
    """Says whether a figure rounds to a value of an answer, which has at least these places."""
    least = 2 if figure.quantity.unit == "euro" else 6
    return rounded(figure.value, max(least, -int(value.as_tuple().exponent))) == value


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
        self.addresses = Addresses()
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
        self._in_caps.update(Address(each.quantity.name, each.year, each.of) for each in figures)
        return figures

    def _of_year(self, year: int) -> Iterator[Figures]:
        """Yields the yearly statements of a year, which need not have inputs of its own."""
        for question in QUESTIONS:
            if self.network and question.is_yearly and not question.is_joint:
                yield partial(question.figures_for, self.network, year)

    def add(self, shown: Iterable[Figure | None]) -> None:
        """Adds the figures of a statement that is worked out already."""
        self._add_all_after_a_merger()
        self._add(shown)

    def _add_all_after_a_merger(self) -> None:
        """Adds all statements at once, since one's step can then be named like another's result."""
        if self.network and self.network.has_transfers:
            self._add([each for step in self._statements for each in self._shown_by(step)])

    def _add(self, shown: Iterable[Figure | None]) -> None:
        """Adds figures and all their parts. What is shown comes first, and so needs no variant."""
        pending = [each for each in shown if isinstance(each, Named) and self.addresses.add(each)]
        while pending:
            pending += (part for part, _ in pending.pop().parts() if self.addresses.add(part))

    def _search(self, of: str, look: Callable[[], Named | None]) -> Named | None:
        """Works out further statements until `look` finds a figure. Only its own need the plan."""
        self._add_all_after_a_merger()
        if self._planned and plan.is_of_plan(of):
            self._statements = chain([self._planned], self._statements)
            self._planned = None
        while not (found := look()) and (statement := next(self._statements, None)):
            self._add(self._shown_by(statement))
        return found

    def _shown_by(self, statement: Figures) -> list[Figure | None]:
        try:
            return list(statement())
        except Unanswerable as error:
            self._failure = self._failure or error
            return []

    def at(self, address: Address) -> Named | None:
        """Returns the figure with an address, if there is one."""
        if found := self._search(address.of, partial(self.addresses.at, address)):
            return found
        if not plan.is_of_plan(address.of):
            return None
        # What is recorded is the same in the plan, and has no address of its own there.
        real = address.of.removeprefix(plan.PLANNED).removeprefix("/")
        variants = self.addresses.variants(address._replace(of=real)).values()
        return next((each for each in variants if each.read_at), None)

    def in_cell(self, address: Address, is_blank: bool) -> Named | None:
        """Returns the figure of a table's cell.

        A term that a cap lacks is blank and has no figure, even if another statement has such a
        term for the network alone.
        """
        # An operator's part of a joint figure has the operator's id at the end of its `of`.
        figure = self.at(address) or self.at(address._replace(of=tag(address.of, self._stream)))
        is_lacking = is_blank and address.name in _TERMS and address not in self._in_caps
        return None if is_lacking else figure

    def _first_variant(self, address: Address) -> Named | None:
        variants = self.addresses.variants(address)
        return variants.get("") or next(iter(variants.values()), None)

    def _with_value(self, address: Address, value: Decimal) -> Named | None:
        """Returns the variant that is nearest to a value, among those that round to it."""

        def nearest(of: str) -> Named | None:
            variants = self.addresses.variants(address._replace(of=of)).values()
            fitting = (each for each in variants if shows_as(each, value))
            return min(fitting, key=lambda each: abs((each - value).value), default=None)

        found = self._search(address.of, partial(nearest, address.of))
        return found or nearest(tag(address.of, self._stream))

    def find(self, address: Address, value: Decimal | None = None) -> Named:
        """Returns the figure that a user means, who may leave out parts of its address.

        Without a variant, `value` chooses among the variants. Without an `of`, the only figure of
        that name and year will do.
        """
        name, year, of, variant = address
        if name not in QUANTITIES:
            raise NotFound.among(QUANTITIES, "figure", name)
        assert year is not None
        self._statements = chain(self._statements, self._of_year(year))
        if value is not None and not variant and (figure := self._with_value(address, value)):
            return figure
        if not variant and (figure := self._search(of, partial(self._first_variant, address))):
            return figure
        if figure := self.at(address):
            return figure
        if self.addresses.variants(address):
            raise NotFound(
                "The figure has no variant {variant}. Leave out {option}, and a note names those "
                "that there are.",
                variant=quoted(variant),
                option=Option("variant"),
            )
        alike = self.addresses.named(name, year)
        real = [each for key, each in alike.items() if not plan.is_of_plan(key)]
        if len(real) == 1 and not of:
            return next(iter(real[0].values()))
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
        years = ", ".join(map(str, self.addresses.years_of(name)))
        hint = say("; there is one for {years}", years=years)
        raise NotFound(
            "There is no {name:name} for {year}{hint}.",
            name=name,
            title=QUANTITIES[name].title,
            year=year,
            hint=hint if years else "",
        )
