"""A calculation laid out as tables of figures, and its published form in an answer."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeVar

from pydantic import BaseModel

from regledger.answers import worksheets as answer
from regledger.answers.base import Answer
from regledger.events.labels import words
from regledger.figures import Figure, Named, Note, Quantity, Unit, parts_of, spell, tag, trimmed
from regledger.figures.addresses import Addresses
from regledger.law.account import DEDUCTED
from regledger.questions.table import Cell, Earlier, Number, Row, Table, figure
from regledger.words import Language, Text, Word, joined, reworded, say, worded

A = TypeVar("A", bound=Answer)

_DEVIATION = "Computed less binding", "Berechnet abzüglich festgelegt", "§ 4 ARegV"
_DEVIATIONS: dict[Unit, Quantity] = {
    "euro": Quantity("computed_deviation", *_DEVIATION),
    "factor": Quantity("factor_deviation", *_DEVIATION, "factor"),
}
COMPARISON = (
    Text("Computed"),
    Text("Binding"),
    Text("Deviation"),
)


@dataclass
class Worksheet:
    """What a question works out: its tables, its notes, and the further fields of its answer."""

    title: Text
    sections: list[Table]
    notes: list[Note] = field(default_factory=list)
    # The answer's own fields: figures, and mappings or lists of them.
    headline: dict[str, Any] = field(default_factory=dict)

    def figures(self) -> Iterator[Named]:
        return _figures_in(table for table in self.sections if not table.earlier)


def section(
    title: Word,
    columns: Sequence[Word],
    rows: list[Row],
    is_detail: bool = False,
    is_quoted: bool = False,
) -> Table:
    """Returns a table of labelled rows. `columns` head the figures; the labels have no heading."""
    return Table(_bilingual(title), ["", *map(_bilingual, columns)], rows, is_detail, is_quoted)


def labelled(label: Word, figures: Sequence[Named | None], is_total: bool = False) -> Row:
    """Returns a row of figures after a label."""
    return Row([_bilingual(label), *(each and _cell(each) for each in figures)], is_total)


def line(*figures: Named | None, is_total: bool = False) -> Row:
    """Returns a row of figures that is labelled with the title of the first."""
    return labelled(next(filter(None, figures)).quantity.title, figures, is_total)


def label_of(figure: Named) -> Text:
    """Returns a figure's title, followed by what it is a figure of."""
    title = figure.quantity.title
    return joined([title, words(*parts_of(figure.of))], ": ") if figure.of else title


def titled(figure: Named) -> Row:
    return labelled(label_of(figure), [figure])


def deducted(figure: Named) -> Row:
    """Returns the row of an amount that its table subtracts."""
    return labelled(words(Text("less:"), label_of(figure)), [figure])._replace(is_deducted=True)


def account_line(figure: Named) -> Row:
    return deducted(figure) if figure.quantity.name in DEDUCTED else titled(figure)


def beside(computed: Named, binding: Named | None) -> list[Named | None]:
    """Returns the three figures for the columns of COMPARISON."""
    if not binding:
        return [computed, None, None]
    deviation = _DEVIATIONS[computed.quantity.unit]
    of = tag(computed.quantity.name, computed.of)
    return [computed, binding, deviation(computed - binding, computed.year, of)]


def as_answer(model: type[A], sheet: Worksheet, stamp: Mapping[str, Any], language: Language) -> A:
    """Publishes a worksheet in one language, without its empty tables."""
    make: Callable[..., A] = model
    # Each state of the ledger has its own figures, and so its own addresses.
    addresses: dict[Earlier | None, Addresses] = defaultdict(Addresses)
    return make(
        **stamp,
        title=worded(language, sheet.title),
        sections=[
            _published_table(table, language, addresses[table.earlier])
            for table in sheet.sections
            if table.rows
        ],
        notes=_notes(sheet, language),
        **_published(sheet.headline, language),
    )


def in_both_languages(model: type[A], sheet: Worksheet, stamp: Mapping[str, Any]) -> A:
    """Publishes a worksheet so that a front end can choose the language later, as in a preview."""

    def both(en: Any, de: Any) -> Any:
        if isinstance(en, BaseModel):
            return en.model_copy(update={n: both(each, getattr(de, n)) for n, each in en})
        if isinstance(en, list):
            return list(map(both, en, de))
        return en if en == de else _bilingual(reworded(en, de))

    return both(*(as_answer(model, sheet, stamp, each) for each in ("en", "de")))  # type: ignore[no-any-return]


def as_summary(sheet: Worksheet) -> dict[str, Any]:
    """Returns what an audit file holds of a worksheet: its values, without layout or details.

    Each value is keyed by the name, year and `of` that `explain` takes.
    """
    values = {
        "/".join(str(part) for part in (f.quantity.name, f.year, f.of) if part): _rounded(f)
        for f in _figures_in(table for table in sheet.sections if not table.is_detail)
    }
    summary = {**_published(sheet.headline, "en"), "values": values, "notes": _notes(sheet, "en")}
    return dict(json.loads(json.dumps(summary, default="{:f}".format)))


def _bilingual(word: Word) -> str:
    """Returns the English text as a sentence that can still be worded in German."""
    return say("{text}", text=word)


def _cell(named: Named) -> Number | None:
    number = figure(_rounded(named), named.quantity.name, named.year, named.of)
    return number and number._replace(source=named)


def _rounded(exact: Figure) -> Decimal:
    """Rounds euros to the cent, and other units to between two and six places."""
    is_euro = not isinstance(exact, Named) or exact.quantity.unit == "euro"
    return trimmed(exact.value, 2 if is_euro else 6, 2)


def _figures_in(tables: Iterable[Table]) -> Iterator[Named]:
    cells = (cell for table in tables for row in table.rows for cell in row.cells)
    return (cell.source for cell in cells if isinstance(cell, Number) and cell.source)


def values_in(fields: Mapping[str, Any]) -> Any:
    """Returns the fields of an answer with plain values in place of figures."""
    return _published(fields, "en")


def _published(value: Any, language: Language) -> Any:
    """Replaces each figure by its rounded value and each text by its words, at any depth."""
    if isinstance(value, Figure):
        return _rounded(value)
    if isinstance(value, Text):
        return value.to(language)
    if isinstance(value, Mapping):
        return {key: _published(each, language) for key, each in value.items()}
    return [_published(each, language) for each in value] if isinstance(value, list) else value


def _published_table(table: Table, language: Language, addresses: Addresses) -> answer.Section:
    return answer.Section(
        title=worded(language, table.title),
        columns=[worded(language, title) for title in table.head[1:]],
        lines=[
            answer.Line(
                label=worded(language, row.cells[0]),
                values=[_published_cell(cell, addresses) for cell in row.cells[1:]],
                is_total=row.is_total,
            )
            for row in table.rows
        ],
        is_detail=table.is_detail,
        **(table.earlier._asdict() if table.earlier else {}),
    )


def _published_cell(cell: Cell, addresses: Addresses) -> answer.Value | None:
    if not (isinstance(cell, Number) and cell.source):
        return None
    name, year, of, variant = addresses.of(cell.source)
    return answer.Value(figure=name, year=year, of=of, variant=variant, value=cell.value)


def _notes(sheet: Worksheet, language: Language) -> list[str]:
    own = _figures_in(table for table in sheet.sections if not table.is_quoted)
    return spell([*sheet.notes, *(note for named in own for note in named.notes)], language)
