"""Answers laid out as tables, once, for every medium that shows them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Literal, NamedTuple

from regledger.answers.base import Answer, NetworkAnswer
from regledger.answers.plan import PlanYear
from regledger.answers.statements import AccountYear, CapYear, YearEnd
from regledger.events.labels import CHOICES, FIELDS
from regledger.figures import EXACT, QUANTITIES, parts_of, rounded
from regledger.words import NAMES, Language, Text

Style = Literal["euro", "change", "fraction", "factor", "index", "plain", "year"]

_GERMAN_DIGITS = str.maketrans(",.", ".,")
_FACTOR_PLACES = 6
_ENDS_IN_YEARS = re.compile(r"(.*: \D*)(\d{4}(?:, \d{4})*)\.")


class Ref(NamedTuple):
    """The figure that a cell shows, as `explain` finds it."""

    figure: str
    year: int
    of: str = ""
    is_negated: bool = False
    scenario: str | None = None

    def value_of(self, shown: Decimal) -> Decimal:
        return EXACT.minus(shown) if self.is_negated else shown


class Number(NamedTuple):
    value: Decimal
    style: Style = "euro"
    ref: Ref | None = None
    # It changes nothing, like a term of 0, and is left blank.
    is_neutral: bool = False


Noted = CapYear | AccountYear | YearEnd | PlanYear
Cell = Number | str | int | date | None


class Row(NamedTuple):
    cells: Sequence[Cell]
    is_total: bool = False
    is_rounding: bool = False

    @property
    def is_neutral(self) -> bool:
        numbers = [cell for cell in self.cells if isinstance(cell, Number)]
        return bool(numbers) and all(number.is_neutral for number in numbers)


@dataclass
class Table:
    title: str
    head: Sequence[str | int]
    rows: list[Row]
    # Shown in a terminal only when asked for.
    is_detail: bool = False
    is_release: bool = False
    # The period or year that a detail belongs to.
    group: str = ""

    @property
    def shown_rows(self) -> list[Row]:
        return [row for row in self.rows if not row.is_neutral]

    def holds_numbers(self, column: int) -> bool:
        return any(isinstance(row.cells[column], Number) for row in self.rows)


@dataclass
class Report:
    title: str
    subtitle: str
    tables: list[Table]
    notes: list[str] = field(default_factory=list)
    # Every medium sets such figures apart from real ones.
    is_planned: bool = False

    def details(self) -> dict[str, list[Table]]:
        groups: dict[str, list[Table]] = {}
        for table in self.tables:
            if table.is_detail:
                groups.setdefault(table.group or table.title, []).append(table)
        return groups


def figure(
    value: Decimal | None, name: str, year: int, of: str = "", neutral: int | None = None
) -> Number | None:
    if value is None:
        return None
    return Number(value, QUANTITIES[name].unit, Ref(name, year, of), value == neutral)


def amount(value: Decimal | None, style: Style = "euro") -> Number | None:
    return None if value is None else Number(value, style)


def spans(years: Iterable[int]) -> str:
    """2019-2021, 2024"""
    runs = groupby(enumerate(sorted(years)), key=lambda pair: pair[1] - pair[0])
    listed = ([year for _, year in run] for _, run in runs)
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in listed)


def notes_by_year(rows: Iterable[Noted]) -> list[str]:
    """Each note once, with the years it concerns. Notes that end in a list of years are merged."""
    found: dict[str, tuple[set[int], set[int]]] = {}
    for row in rows:
        for sentence in row.notes:
            match = _ENDS_IN_YEARS.fullmatch(sentence)
            concerned, listed = found.setdefault(match[1] if match else sentence, (set(), set()))
            concerned.add(row.year)
            listed.update(map(int, match[2].split(", ")) if match else ())
    return [
        f"{spans(concerned)}: {text}" + (f"{spans(listed)}." if listed else "")
        for text, (concerned, listed) in found.items()
    ]


@dataclass(frozen=True)
class Words:
    """Words and numbers in one language."""

    language: Language = "en"
    # For pages and paper: names in place of identifiers, in English too.
    in_words: bool = False

    def __call__(self, en: str, de: str) -> str:
        return de if self.language == "de" else en

    def headings(self, en: str, de: str) -> list[str]:
        """A table's head, with a comma between its columns."""
        return self(en, de).split(",")

    def label(self, name: str) -> str:
        """Of an event's field."""
        return FIELDS[name].to(self.language)

    def title(self, name: str, of: str = "") -> str:
        title = QUANTITIES[name].title.to(self.language)
        if re.fullmatch("[0-9]{4}", of):
            return f"{title} ({self('account', 'Konto')} {of})"
        parts = (", " if self.in_words else "/").join(map(self.choice, parts_of(of)))
        return f"{title}: {parts}" if of else title

    def choice(self, name: str) -> str:
        if self.in_words and name in NAMES and not (self.language == "de" and name in CHOICES):
            return NAMES[name].to(self.language)
        return self(name, CHOICES.get(name, name))

    def of(self, network: str, about: str) -> str:
        """A page and a workbook name their network at the top."""
        return about if self.in_words else f"{network} · {about}"

    def cell(self, cell: Cell) -> str:
        if isinstance(cell, Number):
            return "" if cell.is_neutral else self.number(cell.value, cell.style)
        if isinstance(cell, date):
            return self(cell.isoformat(), f"{cell:%d.%m.%Y}")
        return "" if cell is None else str(cell)

    def number(self, value: Decimal, style: Style = "euro") -> str:
        if style == "fraction":
            percent = EXACT.scaleb(value, 2)
            places = max(2, -int(EXACT.normalize(percent).as_tuple().exponent))
            text = f"{rounded(percent, min(places, _FACTOR_PLACES)):,f} %"
        elif style == "year":
            text = f"{value:.0f}"
        elif style == "factor":
            text = f"{rounded(value, _FACTOR_PLACES):,f}"
        else:
            text = f"{value:+,f}" if style == "change" and value else f"{value:,f}"
        return self(text, text.translate(_GERMAN_DIGITS))

    def calculation(self, text: str) -> str:
        """A derivation's arithmetic, with its numbers and functions in this language."""
        text = text.replace(", ", "; ").replace("round", self("round", "runden"))
        return re.sub(r"[0-9]+(\.[0-9]+)?", lambda match: self.number(Decimal(match[0])), text)

    def when(self, answer: Answer) -> str:
        day = self.cell(answer.as_of)
        as_of = Text(f"as of {day}, ", f"Stand {day}, ").to(self.language) if answer.as_of else ""
        count = answer.assumed
        assumed = self(f", WHAT IF: {count} assumed", f", ANNAHME: {count} nicht erfasst")
        position = self(f"position {answer.position}", f"Position {answer.position}")
        if used := answer.scenario:
            named = f", {self('SCENARIO', 'SZENARIO')} {used.name}@{used.version}"
            lost = len(used.overtaken)
            position += named + self(f" ({lost} overtaken)", f" ({lost} überholt)") * bool(lost)
        return as_of + position + (assumed if count else "")

    def about(self, answer: NetworkAnswer) -> str:
        kind = f"{self.choice(answer.sector)}, {self.choice(answer.role)}"
        return self.of(answer.network, f"{kind} · {self.when(answer)} · {self('euros', 'Euro')}")
