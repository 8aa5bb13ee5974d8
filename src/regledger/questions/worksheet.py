"""A calculation laid out in figures. Its answer, tables and derivations come from this."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

from pydantic import BaseModel

from regledger.answers import worksheets as answer
from regledger.answers.base import Answer
from regledger.figures import Figure, Named, Note, Quantity, Unit, spell, tag, trimmed
from regledger.words import Language, Text, Word, say, worded

A = TypeVar("A", bound=Answer)

_DEVIATION = "Computed less binding", "Berechnet abzüglich festgelegt", "§ 4 ARegV"
_DEVIATIONS: dict[Unit, Quantity] = {
    "euro": Quantity("computed_deviation", *_DEVIATION),
    "factor": Quantity("factor_deviation", *_DEVIATION, "factor"),
}
COMPARISON = (
    Text("Computed", "Berechnet"),
    Text("Binding", "Festgelegt"),
    Text("Deviation", "Abweichung"),
)


class Line(NamedTuple):
    label: Word
    figures: Sequence[Named | None]
    is_total: bool = False


class Section(NamedTuple):
    title: Word
    columns: Sequence[Word]
    lines: Sequence[Line]
    is_detail: bool = False
    # From another statement, which has the notes on its figures.
    is_quoted: bool = False

    def figures(self) -> Iterator[Named]:
        return (figure for line in self.lines for figure in line.figures if figure)


@dataclass
class Worksheet:
    title: Text
    sections: list[Section]
    notes: list[Note] = field(default_factory=list)
    # The answer's own fields: figures, and mappings or lists of them.
    headline: dict[str, Any] = field(default_factory=dict)

    def figures(self) -> Iterator[Named]:
        return (figure for section in self.sections for figure in section.figures())


def line(*figures: Named | None, is_total: bool = False) -> Line:
    """Labelled by its first figure."""
    return Line(next(figure for figure in figures if figure).quantity.title, figures, is_total)


def deviation(computed: Named, binding: Named | None) -> Named | None:
    if not binding:
        return None
    of = tag(computed.quantity.name, computed.of)
    return _DEVIATIONS[computed.quantity.unit](computed - binding, computed.year, of)


def beside(computed: Named, binding: Named | None) -> list[Named | None]:
    """The three figures under the columns of COMPARISON."""
    return [computed, binding, deviation(computed, binding)]


def _plain(value: Any) -> Any:
    if isinstance(value, Figure):
        is_euro = not isinstance(value, Named) or value.quantity.unit == "euro"
        return trimmed(value.value, 2, 2) if is_euro else trimmed(value.value, 6, 2)
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list) else value


def as_answer(model: type[A], sheet: Worksheet, stamp: Mapping[str, Any], language: Language) -> A:
    word = partial(worded, language)

    def value(f: Named | None) -> answer.Value | None:
        return f and answer.Value(figure=f.quantity.name, year=f.year, of=f.of, value=_plain(f))

    sections = [
        answer.Section(
            title=word(section.title),
            columns=list(map(word, section.columns)),
            lines=[
                answer.Line(
                    label=word(each.label),
                    values=list(map(value, each.figures)),
                    is_total=each.is_total,
                )
                for each in section.lines
            ],
            is_detail=section.is_detail,
        )
        for section in sheet.sections
        if section.lines
    ]
    notes = _notes(sheet, language)
    make: Callable[..., A] = model
    return make(
        **stamp, title=word(sheet.title), sections=sections, notes=notes, **_plain(sheet.headline)
    )


def in_both_languages(model: type[A], sheet: Worksheet, stamp: Mapping[str, Any]) -> A:
    """For an answer that a front end words only later."""

    def both(en: Any, de: Any) -> Any:
        if isinstance(en, BaseModel):
            return en.model_copy(update={n: both(each, getattr(de, n)) for n, each in en})
        if isinstance(en, list):
            return list(map(both, en, de))
        return en if en == de else say("{text}", "{text}", text=Text(en, de))

    return both(*(as_answer(model, sheet, stamp, each) for each in ("en", "de")))  # type: ignore[no-any-return]


def as_summary(sheet: Worksheet) -> dict[str, Any]:
    """As JSON, without the layout and the single assets. Values have the names of `explain`."""
    values = {
        "/".join(str(part) for part in (f.quantity.name, f.year, f.of) if part): _plain(f)
        for section in sheet.sections
        if not section.is_detail
        for f in section.figures()
    }
    summary = {**_plain(sheet.headline), "values": values, "notes": _notes(sheet, "en")}
    return dict(json.loads(json.dumps(summary, default="{:f}".format)))


def _notes(sheet: Worksheet, language: Language) -> list[str]:
    own = (f for section in sheet.sections if not section.is_quoted for f in section.figures())
    return spell([*sheet.notes, *(note for figure in own for note in figure.notes)], language)
