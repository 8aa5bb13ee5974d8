"""Holds what a file's headings and words mean, as the user says now or said for an earlier file."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from regledger.errors import InvalidQuestion, quoted
from regledger.files import units
from regledger.files.options import LEFT_OUT, ImportOptions, sides
from regledger.words import Option, Sentence, listed

_LETTERS = re.compile("[A-Z]{1,2}")


def plain(text: str) -> str:
    return " ".join(text.casefold().split())


class Meant(NamedTuple):
    """The meaning that the user gave a column, such as "AK/HK [T€]", "T€" or "-"."""

    text: str
    is_remembered: bool

    @property
    def is_left_out(self) -> bool:
        return self.text == LEFT_OUT

    @property
    def unit(self) -> units.Unit | None:
        bracket = re.search(r"[(\[](.*)[)\]]$", self.text)
        return units.alone(bracket[1] if bracket else self.text)

    @property
    def heading(self) -> str:
        """Gives the meaning as a heading to look up, or "" if it is only a unit."""
        return "" if units.alone(self.text) else self.text


@dataclass
class Mapping:
    options: ImportOptions = field(default_factory=ImportOptions)
    saved: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        options = self.options
        self._given = {
            name: dict(map(sides, pairs))
            for name, pairs in (
                ("columns", options.column),
                ("values", options.value),
                ("lives", options.life),
            )
        }
        self._all = {
            name: {
                plain(found): (found, str(meant), is_remembered)
                for is_remembered, pairs in ((True, self.saved.get(name, {})), (False, given))
                for found, meant in pairs.items()
            }
            for name, given in self._given.items()
        }
        # Maps each column that the user named and a table had to its heading in that table.
        self._met: dict[str, str] = {}
        self._recalled: dict[str, str] = {}
        self._found: set[str] = set()
        self.drops_rows = any(meant == LEFT_OUT for _, meant, _ in self._all["values"].values())

    @property
    def letters(self) -> list[str]:
        return list(filter(_LETTERS.fullmatch, self._given["columns"]))

    def column(self, heading: str, letter: str = "", *, is_final: bool = False) -> Meant | None:
        """Returns what the user says that a column means, found by its heading or its letter.

        `is_final` says that the heading belongs to a table that is really read, and not only tried.
        Only then does the entry count as used.
        """
        columns = self._all["columns"]
        entry = columns.get(plain(heading))
        if letter in self._given["columns"] and (not entry or entry[2]):
            entry = columns[plain(letter)]
        if entry and is_final:
            if entry[2]:
                self._recalled[entry[0]] = entry[1]
            else:
                self._met[entry[0]] = heading
        return entry and Meant(*entry[1:])

    def value(self, text: str, of: str = "values") -> str | None:
        entry = self._all[of].get(plain(text)) if self._all[of] else None
        if entry and entry[2]:
            self._recalled[entry[0]] = entry[1]
        elif entry:
            self._found.add(entry[0])
        return entry and entry[1]

    def fills_down(self, heading: str, letter: str) -> bool:
        named = [n for n in self.options.fill_down if n == letter or plain(n) == plain(heading)]
        self._found.update(named)
        return bool(named)

    def lives(self) -> Iterable[str]:
        """Returns the groups for which a useful life is given, spelled as the user typed them."""
        return (found for found, _, _ in self._all["lives"].values())

    def sheets(self, present: Iterable[str]) -> list[str]:
        saved = self.saved.get("sheets", [])
        if not self.options.sheet and saved and {*map(plain, saved)} <= {*map(plain, present)}:
            self._recalled |= dict.fromkeys(saved, "")
            return list(saved)
        return self.options.sheet

    def require_all_met(self) -> None:
        """Refuses options that name a column, or a value to leave out, that the file lacks.

        Otherwise a misspelt heading would silently leave the column as it was.
        """
        for option, named, met in (
            ("column", self._given["columns"], self._met),
            ("fill_down", self.options.fill_down, self._found),
        ):
            if unmet := [quoted(found) for found in named if found not in met]:
                raise InvalidQuestion(
                    "{option}: no table that is read has the column {unmet}.",
                    option=Option(option),
                    unmet=listed(unmet[:20]),
                )
        dropped = (found for found, meant in self._given["values"].items() if meant == LEFT_OUT)
        for found in (found for found in dropped if found not in self._found):
            raise InvalidQuestion(
                "No row has {found}, so none is left out. Name a number with its column, as "
                "in {example}.",
                found=quoted(found),
                example=Option("value", "Sparte:20=-"),
            )

    def recalled(self) -> Sentence | None:
        """Lists the entries of the saved mapping that were used, or returns None if none was."""
        pairs = [quoted(f"{a} = {b}" if b else a) for a, b in self._recalled.items()]
        if len(pairs) > 12:
            return listed([*pairs[:12], "..."])
        return listed(pairs) if pairs else None

    def to_save(self) -> dict[str, Any]:
        """Returns the saved mapping merged with what the user says now, for the next import.

        Columns are kept by heading and not by letter, since they may stand elsewhere next year.
        """
        given = self._given | {
            "columns": {
                heading: self._given["columns"][found]
                for found, heading in self._met.items()
                if 0 < len(heading) <= 200 and heading.isprintable()
            }
        }
        merged = {
            name: dict(
                {
                    plain(found): (found, meant)
                    for found, meant in (*self.saved.get(name, {}).items(), *pairs.items())
                }.values()
            )
            for name, pairs in given.items()
        }
        lives = merged["lives"].items()
        merged["lives"] = {group: int(n) if str(n).isdecimal() else n for group, n in lives}
        sheets = self.options.sheet or self.saved.get("sheets")
        return {name: kept for name, kept in (*merged.items(), ("sheets", sheets)) if kept}
