"""A figure's tree as an answer, down to the provisions and the events."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from regledger.answers.derivations import Derivation, Explanation
from regledger.calculations.view import View
from regledger.errors import quoted
from regledger.figures import Kind, Named, Note, Wording, spell, trimmed
from regledger.figures.addresses import Address
from regledger.figures.formula import formula
from regledger.law.cap import CAP
from regledger.law.procedures import EXPECTED
from regledger.questions import undecided
from regledger.questions.catalogue import Catalogue, shows_as
from regledger.words import Text, formatted

_EURO_PLACES = 6

_VARIANTS = Wording(
    Kind.REMARK,
    "Other figures have the same name, year and `of`, such as one network's part of a sum. Ask "
    "for one by its variant: {items}.",
)
_OTHER_VALUE = Wording(
    Kind.REMARK, "At this point in time, the figure does not have the value {0} that was asked for."
)


def explain(
    view: View,
    stream: str,
    wanted: Address,
    expected: Decimal | None,
    depth: int | None,
    follow: bool,
) -> Explanation:
    """Returns the tree of a figure. `expected` is the value that the user has seen, if any."""
    catalogue = Catalogue(view, stream)
    root = catalogue.find(wanted, expected)
    citations = view.citations(stream)
    unfolded: set[Address] = set()

    def derive(figure: Named, level: int, is_carried: bool) -> Derivation:
        address = catalogue.addresses.of(figure)
        parts = {catalogue.addresses.of(part): (part, carried) for part, carried in figure.parts()}
        omitted = None
        if parts and address in unfolded:
            omitted = "repeated"
        elif parts and level == depth:
            omitted = "depth"
        elif parts and is_carried and not follow:
            omitted = "other_statement"
        else:
            unfolded.add(address)
        origin, quantity = figure.origin, figure.quantity
        return Derivation(
            figure=quantity.name,
            year=figure.year,
            of=figure.of,
            variant=address.variant,
            title=quantity.en,
            german=quantity.de,
            provision=quantity.provision,
            unit=quantity.unit,
            value=_value(figure),
            formula=formula(figure, partial(_name, catalogue, figure)) if parts else None,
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
        notes=spell(
            [
                *root.notes,
                *_undecided(catalogue, root),
                *_doubts(catalogue, root, wanted, expected),
            ],
            view.language,
        ),
    )


def _undecided(catalogue: Catalogue, root: Named) -> Iterator[Note]:
    """Yields which parts of a network's cap are not yet decided."""
    if catalogue.network and root.year and not root.of and root.quantity in (CAP, EXPECTED):
        yield from undecided.on_cap(catalogue.network, root.year)


def _doubts(
    catalogue: Catalogue, root: Named, wanted: Address, expected: Decimal | None
) -> Iterator[Note]:
    """Yields notes where the figure that was found may not be the one that was meant."""
    if expected is not None:
        if shows_as(root, expected):
            return
        yield _OTHER_VALUE(formatted(expected, "f"))
    elif wanted.variant:
        return
    for variant, other in catalogue.addresses.variants(catalogue.addresses.of(root)).items():
        if _value(other) != _value(root):
            item = Text("{variant} ({value:,f})", variant=quoted(variant), value=_value(other))
            yield _VARIANTS(item=item)


def _value(figure: Named) -> Decimal:
    if figure.quantity.unit == "euro":
        return trimmed(figure.value, _EURO_PLACES, at_least=2)
    return figure.value if figure.origin else trimmed(figure.value)


def _name(catalogue: Catalogue, whole: Named, part: Named) -> str:
    """A part's name, with what sets it apart from the figure that it belongs to."""
    marks = [str(part.year)] if part.year and part.year != whole.year else []
    marks += [part.of] if part.of and part.of != whole.of else []
    if variant := catalogue.addresses.of(part).variant:
        marks.append(f"#{variant}")
    return part.quantity.name + (f"[{', '.join(marks)}]" if marks else "")
