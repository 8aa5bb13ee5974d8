"""The wording of a table's cells, titles and subtitles in one language."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from regledger.answers.base import Answer, NetworkAnswer
from regledger.events.labels import CHOICES, FIELDS, choice
from regledger.figures import EXACT, QUANTITIES, parts_of, rounded
from regledger.questions.table import Cell, Number, Style
from regledger.words import NAMES, Language, Sentence, Text, joined, worded

_FACTOR_PLACES = 6


@dataclass(frozen=True)
class Words:
    """Writes texts, numbers and days in one language. It is called `w`: `w("Year")`."""

    language: Language = "en"
    # Pages and paper show names in place of identifiers, in English too.
    in_words: bool = False
    # The networks' names by their ids, where the reader is to see those.
    names: Mapping[str, str] = field(default_factory=dict, compare=False)

    def __call__(self, text: str | Text, /, **facts: object) -> str:
        """Returns a text in this language. It takes a text, or the arguments of `Text`."""
        if not isinstance(text, Text | Sentence):
            text = Text(text, **facts)
        return text.to(self.language)

    @property
    def is_german(self) -> bool:
        return self.language == "de"

    def headings(self, text: str) -> list[str]:
        """Returns a table's head from a text with a bar between its columns."""
        return [heading.strip() for heading in self(text).split("|")]

    def label(self, name: str) -> str:
        """Returns the label of an event's field."""
        return FIELDS[name].to(self.language)

    def title(self, name: str, of: str = "") -> str:
        title = QUANTITIES[name].title.to(self.language)
        if re.fullmatch("[0-9]{4}", of):
            return self(Text("{title} (account {year})", title=title, year=of))
        parts = (", " if self.in_words else "/").join(map(self.choice, parts_of(of)))
        return f"{title}: {parts}" if of else title

    def network(self, name: str) -> str:
        return self.names.get(name, name)

    def choice(self, name: str) -> str:
        if self.in_words and name in NAMES and not (self.is_german and name in CHOICES):
            return NAMES[name].to(self.language)
        return self(choice(name))

    def with_network(self, network: str, subtitle: str) -> str:
        """Puts the network's id first, except for pages and workbooks, which name it at the top."""
        return subtitle if self.in_words else f"{network} · {subtitle}"

    def cell(self, cell: Cell) -> str:
        if isinstance(cell, Number):
            return "" if cell.is_neutral else self.number(cell.value, cell.style)
        if isinstance(cell, date):
            return worded(self.language, cell)
        return "" if cell is None else str(cell)

    def number(self, value: Decimal, style: Style = "euro") -> str:
        if style == "fraction":
            percent = EXACT.scaleb(value, 2)
            places = max(2, -int(EXACT.normalize(percent).as_tuple().exponent))
            return worded(self.language, rounded(percent, min(places, _FACTOR_PLACES)), ",f") + " %"
        if style == "year":
            return worded(self.language, value, ".0f")
        if style == "factor":
            return worded(self.language, rounded(value, _FACTOR_PLACES), ",f")
        return worded(self.language, value, "+,f" if style == "change" and value else ",f")

    def calculation(self, text: str) -> str:
        """Returns a derivation's arithmetic with its numbers and functions in this language."""
        functions = {"round": Text("round"), "round_down": Text("round_down")}
        text = re.sub(r"round\w*", lambda match: self(functions[match[0]]), text).replace(
            ", ", "; "
        )
        return re.sub(r"[0-9]+(\.[0-9]+)?", lambda match: self.briefly(Decimal(match[0])), text)

    def briefly(self, value: Decimal) -> str:
        """Returns a number rounded for reading: to the cent, or if small to six places."""
        places = 2 if abs(value) >= 100 else _FACTOR_PLACES
        return self.number(rounded(value, places) if value != rounded(value, places) else value)

    def when(self, answer: Answer) -> str:
        """Returns the day and the position that an answer holds for, and what it assumes."""
        text = Text("position {position}", position=answer.position)
        if answer.as_of:
            text = Text("as of {day}, {text}", day=answer.as_of, text=text)
        parts = [text]
        if used := answer.scenario:
            scenario = Text("SCENARIO {name}@{version}", name=used.name, version=used.version)
            if overtaken := len(used.overtaken):
                scenario = Text("{text} ({count} overtaken)", text=scenario, count=overtaken)
            parts.append(scenario)
        if answer.assumed:
            parts.append(Text("WHAT IF: {count} assumed", count=answer.assumed))
        return self(joined(parts))

    def subtitle(self, answer: NetworkAnswer) -> str:
        kind = f"{self.choice(answer.sector)}, {self.choice(answer.role)}"
        text = f"{kind} · {self.when(answer)} · {self(Text('euros'))}"
        return self.with_network(answer.network, text)
