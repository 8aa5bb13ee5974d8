"""The wording of a table's cells, titles and subtitles in one language."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from regledger.answers.base import Answer, NetworkAnswer
from regledger.events.labels import CHOICES, FIELDS
from regledger.figures import EXACT, QUANTITIES, rounded
from regledger.questions.table import Cell, Number, Ref, Row, Style, Table, amount
from regledger.words import NAMES, Language, Text

__all__ = ["Number", "Ref", "Row", "Table", "Words", "amount"]

_GERMAN_DIGITS = str.maketrans(",.", ".,")
_FACTOR_PLACES = 6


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
        parts = (", " if self.in_words else "/").join(map(self.choice, of.split("/")))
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
