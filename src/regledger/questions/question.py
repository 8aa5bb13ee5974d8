"""Declares a question once, for its command, route, page, sheet and part of the audit file.

The command and the route take their arguments and their help from the method of `Ledger`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from inspect import signature
from typing import Any, Generic, NamedTuple

from regledger.calculations.network import Network
from regledger.calculations.transmission.pool import Pool
from regledger.calculations.view import View
from regledger.errors import Unanswerable
from regledger.events.base import EventData
from regledger.figures import Figure
from regledger.questions.worksheet import A, Worksheet, as_answer, as_summary
from regledger.words import Sentence, Text

Subjects = Mapping[str, tuple[object, ...]]
"""The arguments, such as years, for which a network has inputs, by their name in an audit file."""
Figures = Callable[[], Iterable[Figure | None]]
TRANSMISSION = "electricity transmission"


class Page(NamedTuple):
    address: str
    title: Text
    # The page opens on the present year plus this many. With None it opens on the last year that
    # has inputs.
    years_ahead: int | None = 0
    # Only networks whose kind begins with this have the page, such as "gas".
    only: str = ""
    options: Mapping[str, object] = {}


def each(numbers: Iterable[int]) -> Subjects:
    return {str(number): (number,) for number in numbers}


def years_with(*models: type[EventData]) -> Callable[[Network], Subjects]:
    def years(network: Network) -> Subjects:
        return each(sorted({year for model in models for year in network.facts.by_year(model)}))

    return years


@dataclass(frozen=True)
class Question(Generic[A]):
    """A question whose `make` lays out a network's figures, or with `is_joint` the pool's."""

    make: Callable[..., Any]
    model: type[A]
    title: Text
    subjects: Callable[[Any], Subjects]
    pages: Sequence[Page]
    is_joint: bool = False
    # Audit files hold the question's answers from this rules version on.
    since: int = 3
    # The method of `Ledger`, where it has another name than `make`.
    asked_by: str = ""
    # The help for each of that method's options.
    options: Mapping[str, Sentence] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.make.__name__

    @property
    def method(self) -> str:
        return self.asked_by or self.name

    @property
    def is_yearly(self) -> bool:
        further = list(signature(self.make).parameters.values())[1:]
        return [each.name for each in further if each.default is each.empty] == ["year"]

    def about(self, network: Network) -> Network | Pool | None:
        return network.pool if self.is_joint else network

    def answer(self, view: View, stream: str, about: Network | Pool, *subject: object) -> A:
        return self.answer_from(self.make(about, *subject), view, stream)

    def answer_from(self, sheet: Worksheet, view: View, stream: str) -> A:
        return as_answer(self.model, sheet, {**view.stamp, "network": stream}, view.language)

    def summary(self, view: View, about: Network | Pool, *subject: object) -> dict[str, Any]:
        """Returns what an audit file holds of the answer."""
        return as_summary(self.make(about, *subject))

    def figures(self, about: Network | Pool) -> Iterator[Figures]:
        """Yields a function for each subject, so that `explain` computes only what it needs."""
        subjects = self.subjects(about).values()
        yield from (partial(self.figures_for, about, *subject) for subject in subjects)

    def figures_for(self, about: Network | Pool, *subject: object) -> Iterator[Figure]:
        with suppress(Unanswerable):
            yield from self.make(about, *subject).figures()


@dataclass(frozen=True, kw_only=True)
class Statement(Question[A]):
    """A question whose `make` takes the view first, and returns an answer and not a worksheet."""

    steps: Callable[[Any], Iterator[Figures]]

    def answer(self, view: View, stream: str, about: Network | Pool, *subject: object) -> A:
        return self.make(view, about, *subject)  # type: ignore[no-any-return]

    def summary(self, view: View, about: Network | Pool, *subject: object) -> dict[str, Any]:
        return self.answer(view, "", about, *subject).model_dump(mode="json")

    def figures(self, about: Network | Pool) -> Iterator[Figures]:
        return self.steps(about)
