"""Holds what the importers share: the job that each is given, and series of monthly values."""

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
    """One import: the file's reader, a view of the ledger, the user's options and the result."""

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
        """Adds an event to the result, unless the ledger already says the same.

        The event is dated `day`. If it changes an entry that was not shipped with the program, it
        gets the day of the import instead: today, unless the user gives another.
        """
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
        """Returns each complete year's value, or the unrounded mean of its months, with its place.

        A year that lacks months is left out with a note.
        """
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
    """Returns the day from which a year's figure counts: by convention, the next 31 January."""
    return date(year + 1, 1, 31)
