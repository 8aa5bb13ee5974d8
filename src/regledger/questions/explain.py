"""A figure's tree as an answer, down to the provisions and the events."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from regledger.answers.derivations import Derivation, Explanation
from regledger.calculations.view import View
from regledger.figures import Kind, Named, Note, Wording, spell, trimmed
from regledger.figures.formula import formula
from regledger.questions.catalogue import Address, Catalogue, address
from regledger.words import Text, formatted

_EURO_PLACES = 6

_NAMESAKES = Wording(
    Kind.REMARK,
    "Other figures have the same name, year and `of`, such as one network's part of a sum. Ask "
    "for one by its value: {items}.",
)
_OTHER_VALUE = Wording(
    Kind.REMARK, "At this point in time, the figure does not have the value {0} that was asked for."
)


class Wanted(NamedTuple):
    name: str
    year: int
    of: str | None
    value: Decimal | None


def explain(
    view: View, stream: str, wanted: Wanted, depth: int | None, follow: bool
) -> Explanation:
    catalogue = Catalogue(view, stream)
    root = catalogue.find(*wanted)
    citations = view.citations(stream)
    unfolded: set[tuple[Address, Decimal]] = set()

    def derive(figure: Named, level: int, is_carried: bool) -> Derivation:
        parts = {(address(p), p.value, p.read_at): (p, carried) for p, carried in figure.parts()}
        omitted = None
        if parts and (address(figure), figure.value) in unfolded:
            omitted = "repeated"
        elif parts and level == depth:
            omitted = "depth"
        elif parts and is_carried and not follow:
            omitted = "other_statement"
        else:
            unfolded.add((address(figure), figure.value))
        origin, quantity = figure.origin, figure.quantity
        return Derivation(
            figure=quantity.name,
            year=figure.year,
            of=figure.of,
            title=quantity.en,
            german=quantity.de,
            provision=quantity.provision,
            unit=quantity.unit,
            value=_value(figure),
            formula=formula(figure, lambda part: _name(part, figure)) if parts else None,
            calculation=formula(figure, lambda part: f"{_value(part):f}") if parts else None,
            event=citations[origin.position] if origin else None,
            field=origin.field if origin else None,
            parts=[] if omitted else [derive(p, level + 1, c) for p, c in parts.values()],
            omitted=omitted,
        )

    return Explanation(
        **view.stamp,
        network=stream,
        derivation=derive(root, 0, False),
        notes=spell([*root.notes, *_doubts(catalogue, root, wanted.value)], view.language),
    )


def _doubts(catalogue: Catalogue, root: Named, value: Decimal | None) -> Iterator[Note]:
    """Where the figure that was found may not be the one that was meant."""
    if value is None or catalogue.showing(address(root), value) is not root:
        # Without transfers, namesakes stand in one statement, and the others need no working out.
        has_transfers = catalogue.network and catalogue.network.has_transfers
        alike = (catalogue.all_at if has_transfers else catalogue.at)(address(root))
        others = (each for each in alike if _value(each) != _value(root))
        yield from (_NAMESAKES(item=_in_digits(_value(each))) for each in others)
        yield from () if value is None else [_OTHER_VALUE(_in_digits(value))]


def _in_digits(value: Decimal) -> Text:
    return formatted(value, "f")


def _value(figure: Named) -> Decimal:
    if figure.quantity.unit == "euro":
        return trimmed(figure.value, _EURO_PLACES, at_least=2)
    return figure.value if figure.origin else trimmed(figure.value)


def _name(part: Named, whole: Named) -> str:
    """A part's name, with what sets it apart from the figure that it belongs to."""
    marks = [str(part.year)] if part.year and part.year != whole.year else []
    marks += [part.of] if part.of and part.of != whole.of else []
    return part.quantity.name + (f"[{', '.join(marks)}]" if marks else "")
