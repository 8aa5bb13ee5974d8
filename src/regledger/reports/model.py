"""The wording of a table's cells, titles and subtitles in one language."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from regledger.answers.base import Answer, NetworkAnswer
from regledger.events.labels import CHOICES, FIELDS
from regledger.figures import EXACT, QUANTITIES, parts_of, rounded
from regledger.questions.table import Cell, Number, Style
from regledger.words import NAMES, Language, Text

_GERMAN_DIGITS = str.maketrans(",.", ".,")
_FACTOR_PLACES = 6


@dataclass(frozen=True)
class Words:
    """Writes words, numbers and days in one language. `w("Year", "Jahr")` chooses from a pair."""

    language: Language = "en"
    # Pages and paper show names in place of identifiers, in English too.
    in_words: bool = False

    def __call__(self, en: str, de: str) -> str:
        return de if self.language == "de" else en

    def headings(self, en: str, de: str) -> list[str]:
        """Returns a table's head from a text with a comma between its columns."""
        return self(en, de).split(",")

    def label(self, name: str) -> str:
        """Returns the label of an event's field."""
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

    def with_network(self, network: str, subtitle: str) -> str:
        """Puts the network's id first, except for pages and workbooks, which name it at the top."""
        return subtitle if self.in_words else f"{network} · {subtitle}"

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
        """Returns a derivation's arithmetic with its numbers and functions in this language."""
        text = text.replace(", ", "; ").replace("round", self("round", "runden"))
        return re.sub(r"[0-9]+(\.[0-9]+)?", lambda match: self.number(Decimal(match[0])), text)

    def when(self, answer: Answer) -> str:
        """Returns the day and the position that an answer holds for, and what it assumes."""
        text = self(f"position {answer.position}", f"Position {answer.position}")
        if answer.as_of:
            day = self.cell(answer.as_of)
            text = Text(f"as of {day}, {text}", f"Stand {day}, {text}").to(self.language)
        if used := answer.scenario:
            text += f", {self('SCENARIO', 'SZENARIO')} {used.name}@{used.version}"
            if overtaken := len(used.overtaken):
                text += self(f" ({overtaken} overtaken)", f" ({overtaken} überholt)")
        if count := answer.assumed:
            text += self(f", WHAT IF: {count} assumed", f", ANNAHME: {count} nicht erfasst")
        return text

    def subtitle(self, answer: NetworkAnswer) -> str:
        kind = f"{self.choice(answer.sector)}, {self.choice(answer.role)}"
        text = f"{kind} · {self.when(answer)} · {self('euros', 'Euro')}"
        return self.with_network(answer.network, text)
