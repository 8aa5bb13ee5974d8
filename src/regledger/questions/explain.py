"""A figure's tree as an answer, down to the provisions and the events."""

from decimal import Decimal

from regledger.answers.derivations import Derivation, Explanation
from regledger.calculations.view import View
from regledger.figures import Named, spell, trimmed
from regledger.figures.formula import formula
from regledger.questions.catalogue import Address, Catalogue, address

_EURO_PLACES = 6


def explain(
    view: View, stream: str, name: str, year: int, of: str | None, depth: int | None, follow: bool
) -> Explanation:
    root = Catalogue(view, stream).find(name, year, of)
    citations = view.citations(stream)
    unfolded: set[Address] = set()

    def derive(figure: Named, level: int, is_carried: bool) -> Derivation:
        parts = {address(part): (part, carried) for part, carried in figure.parts()}
        omitted = None
        if parts and address(figure) in unfolded:
            omitted = "repeated"
        elif parts and level == depth:
            omitted = "depth"
        elif parts and is_carried and not follow:
            omitted = "other_statement"
        else:
            unfolded.add(address(figure))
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
        notes=spell(root.notes, view.language),
    )


def _value(figure: Named) -> Decimal:
    if figure.quantity.unit == "euro":
        return trimmed(figure.value, _EURO_PLACES, at_least=2)
    return figure.value if figure.origin else trimmed(figure.value)


def _name(part: Named, whole: Named) -> str:
    """A part's name, with what sets it apart from the figure that it belongs to."""
    marks = [str(part.year)] if part.year and part.year != whole.year else []
    marks += [part.of] if part.of and part.of != whole.of else []
    return part.quantity.name + (f"[{', '.join(marks)}]" if marks else "")
