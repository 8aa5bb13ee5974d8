"""What every importer is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from regledger import clock
from regledger.calculations.network import Network
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion
from regledger.events.base import PUBLIC, EventData
from regledger.events.envelope import Submitted
from regledger.figures import constant, total
from regledger.files.options import ImportOptions
from regledger.files.reader import Reader
from regledger.files.results import Import
from regledger.files.source import File
from regledger.words import Option, Sentence, say

MONTHS_IN_YEAR = 12

# What Destatis writes where it has no figure.
NO_VALUE = ("", ".", "...", "…", "-", "x", "/")


@dataclass(frozen=True)
class Job:
    reader: Reader
    view: View
    options: ImportOptions
    # What the importer fills.
    result: Import
    further_files: Sequence[File] = ()

    @property
    def day(self) -> date:
        return self.options.occurred_on or clock.today()

    def required_network(self) -> Network:
        if not self.options.network:
            raise InvalidQuestion(
                "Say which network the file belongs to, with {option}.", option=Option("network")
            )
        return self.view.network(self.options.network)

    def offer(
        self,
        model: type[EventData],
        data: dict[str, Any],
        day: date,
        place: Sentence,
        credit: str = "",
        stream: str = PUBLIC,
        cells: Mapping[str, str] | None = None,
    ) -> None:
        """Adds an event unless the ledger already says the same. A change is dated today."""
        known = self.view.facts(stream).one(model, *map(data.get, model.about))
        if known and _same(model, known.data, data):
            self.result.unchanged += 1
            return
        if known and not known.is_shipped:
            day = self.day
        content = {
            "stream": stream,
            "type": model.type,
            "occurred_on": min(day, clock.today()),
            "source": "; ".join(filter(None, (credit, self.reader.source(place)))),
            "data": data,
        }
        self.result.events.append(Submitted(place, content, cells=cells or {}))


def _same(model: type[EventData], known: dict[str, Any], data: dict[str, Any]) -> bool:
    try:
        return model.model_validate(known) == model.model_validate(data)
    except ValueError:
        return False


def contradiction(value: Decimal, first: Decimal, place: str) -> Sentence:
    return say("{value} contradicts {first} in {place}", value=value, first=first, place=place)


@dataclass
class Series:
    """Values by year and month, where month 0 stands for the whole year."""

    reader: Reader
    place_of: Callable[[int], Sentence]
    values: dict[int, dict[int, tuple[Decimal, int]]] = field(default_factory=dict)

    def add(self, year: int, month: int, value: Decimal, row: int) -> None:
        first, first_row = self.values.setdefault(year, {}).setdefault(month, (value, row))
        if first != value:
            message = contradiction(value, first, self.place_of(first_row))
            self.reader.complain(self.place_of(row), message)

    def yearly(self) -> Mapping[int, tuple[Decimal, Sentence]]:
        """Each complete year's value or unrounded mean, with where it stands."""
        self.reader.raise_problems()
        years = {}
        for year, months in sorted(self.values.items()):
            rows = [row for _, row in months.values()]
            if 0 in months:
                years[year] = months[0][0], self.place_of(months[0][1])
            elif len(months) == MONTHS_IN_YEAR:
                mean = total(constant(value) for value, _ in months.values()) / MONTHS_IN_YEAR
                years[year] = (
                    mean.value,
                    say(
                        "mean of {first} to {last}", first=self.place_of(min(rows)), last=max(rows)
                    ),
                )
            else:
                self.reader.notes.append(
                    say(
                        "{year} has only {count} months, and is left out.",
                        year=year,
                        count=len(months),
                    )
                )
        return years


def published_on(year: int) -> date:
    """By convention, a year's figure dates from the next 31 January."""
    return date(year + 1, 1, 31)
