"""Reports and derivations in a terminal. No number is ever cut off or broken across lines."""

import sys
import textwrap
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text as RichText

from regledger.answers.derivations import Derivation, Explanation
from regledger.questions.table import Report, Table
from regledger.reports.model import Words
from regledger.reports.phrases import cite
from regledger.words import Option

_WIDEST = 110
_GAP = 2
_NARROWEST_TEXT = 20
_WIDEST_HEADING = 16
_DEEPEST_INDENT = 12
_RULED = box.SIMPLE_HEAD


class Terminal:
    def __init__(self, words: Words) -> None:
        self._w = words
        # Users' text must never be read as markup.
        self._console = Console(file=sys.stdout, markup=False, emoji=False, highlight=False)
        self._width = self._console.width = max(40, min(self._console.width, _WIDEST))

    def say(self, text: str = "", style: str = "", first: str = "", rest: str = "") -> None:
        for paragraph in text.split("\n"):
            lines = textwrap.wrap(
                paragraph,
                self._width,
                initial_indent=first,
                subsequent_indent=rest,
                break_on_hyphens=False,
            )
            self._console.print(RichText("\n".join(lines), style))

    def report(self, report: Report, *, details: bool = False) -> None:
        self.say(report.title, "bold")
        self.say(report.subtitle, "dim")
        shown = [table for table in report.tables if details or not table.is_detail]
        for table in shown:
            self.table(table, "italic" if report.is_planned else "")
        self.notes(report.notes)
        if len(shown) < len(report.tables):
            self.say()
            self.say(self._w("{all} shows every line.", all=Option("details")), "dim")

    def notes(self, notes: list[str]) -> None:
        if notes:
            self.say()
            self.say(self._w("Notes"), "bold")
            for note in notes:
                self.say(note, first="- ", rest="  ")

    def table(self, table: Table, style: str = "") -> None:
        self.say()
        if table.title:
            self.say(table.title, "bold")
        table = replace(table, rows=table.shown_rows)
        texts = [[self._w.cell(cell) for cell in row.cells] for row in table.rows]
        columns = range(len(table.head))
        numeric = list(map(table.holds_numbers, columns))
        longest = [max((len(row[c]) for row in texts), default=0) for c in columns]
        unwrapped = [numeric[c] or longest[c] <= _NARROWEST_TEXT for c in columns]
        needed = [
            max(
                [
                    longest[c] if unwrapped[c] else _NARROWEST_TEXT,
                    *map(len, str(table.head[c]).split()),
                ]
            )
            for c in columns
        ]
        for number, chunk in enumerate(self._chunks(needed)):
            widths = self._widened(
                {c: needed[c] if unwrapped[c] else longest[c] for c in chunk}, table
            )
            grid = RichTable(box=_RULED, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
            for c in chunk:
                grid.add_column(
                    RichText(str(table.head[c])),
                    justify="right" if numeric[c] else "left",
                    overflow="fold",
                    width=widths[c] if unwrapped[c] else None,
                )
            for row, cells in zip(table.rows, texts, strict=True):
                row_style = f"{style} bold" if row.is_total else style
                grid.add_row(*(RichText(cells[c]) for c in chunk), style=row_style)
            if number:
                self.say()
            self._console.print(grid)

    def _widened(self, widths: dict[int, int], table: Table) -> dict[int, int]:
        """Widens the columns as far as there is room, so that the headings take fewer lines."""
        for limit in range(_WIDEST_HEADING, 0, -1):
            wider = {
                c: max([width, *map(len, textwrap.wrap(str(table.head[c]), limit))])
                for c, width in widths.items()
            }
            if sum(wider.values()) + _GAP * len(wider) <= self._width:
                return wider
        return widths

    def _chunks(self, widths: list[int]) -> Iterator[list[int]]:
        """Splits the columns into groups that fit the terminal. Each repeats the first column."""
        chunk = [0]
        for column in range(1, len(widths)):
            used = sum(widths[c] + _GAP for c in chunk)
            if len(chunk) > 1 and used + widths[column] > self._width:
                yield chunk
                chunk = [0]
            chunk.append(column)
        yield chunk

    def explanation(self, answer: Explanation) -> None:
        self.say(f"{answer.network} · {self._w.when(answer)}", "dim")
        pending = deque([answer.derivation])
        while pending:
            self.say()
            self._node(pending.popleft(), "", "", pending)
        self.notes(answer.notes)

    def _node(self, node: Derivation, lead: str, indent: str, later: deque[Derivation]) -> None:
        w = self._w
        address = " ".join(str(part) for part in (node.figure, node.year, node.of) if part)
        title = f"{w.title(node.figure, node.of)} {node.year or ''}".rstrip()
        name = title if w.is_german else address
        if node.variant:
            name = f"{name} #{node.variant}"
        value = w.number(node.value, node.unit if node.unit in ("fraction", "year") else "euro")
        room = self._width - len(value) - 1
        *above, last = textwrap.wrap(name, room, initial_indent=lead, subsequent_indent=indent)
        for line in above:
            self._console.print(RichText(line, "bold"))
        self._console.print(RichText(f"{last:<{room}} {value}", "bold"))

        is_deferred = bool(node.parts) and len(indent) >= 2 * _DEEPEST_INDENT
        parts = [] if is_deferred else node.parts
        margin = indent + ("│ " if parts else "  ")
        if is_deferred:
            later.append(node)
        for text in [w("(continued below)")] if is_deferred else self._description(node):
            self.say(text, "dim", margin, margin + "  ")
        for part in parts:
            branch, below = ("└ ", "  ") if part is parts[-1] else ("├ ", "│ ")
            self._node(part, indent + branch, indent + below, later)

    def _description(self, node: Derivation) -> Iterator[str]:
        w = self._w
        if node.omitted == "repeated":
            yield w("(shown elsewhere in this tree)")
            return
        yield node.provision if w.is_german else f"{node.title} · {node.german} · {node.provision}"
        if node.event:
            yield cite(node.event, w)
        if node.formula:
            yield "= " + (w.calculation(node.calculation or "") if w.is_german else node.formula)
        if node.omitted == "other_statement":
            yield w("(from another statement; {all} follows it)", all=Option("all"))
