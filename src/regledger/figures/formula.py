"""Writes a figure's formula as text, from its tree. A notation says how symbols are spelled."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from regledger.figures.figure import Figure, Named

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_INFIX = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_TRANSPARENT = ("same", "carried", "within")


class Notation(NamedTuple):
    # Spellings of the infix operators, and the names of the functions.
    symbols: Mapping[str, str]
    separator: str
    # How to write a value that must lie in a range. By default it stands alone.
    within: str = ""


PLAIN = Notation(
    {"+": " + ", "-": " - ", "*": " × ", "/": " / ", "^": "^"}
    | {"round": "round", "round_down": "round_down", "max": "max", "min": "min"},
    ", ",
)


def formula(
    figure: Named,
    operand: Callable[[Named], str],
    notation: Notation = PLAIN,
    part: Figure | None = None,
    shorten: Callable[[Figure], str | None] = lambda _: None,
) -> str:
    """Returns the formula of a derived figure, or of a `part` of it, down to the named figures.

    `operand` spells a named figure. `shorten` may return a text that stands for a whole branch.
    """

    def inner(node: Figure, at_least: int) -> str:
        text, binding = spell(node)
        return text if binding >= at_least else f"({text})"

    def spell(node: Figure) -> tuple[str, int]:
        if isinstance(node, Named) or node.operator == "constant":
            text = operand(node) if isinstance(node, Named) else f"{node.value:f}"
            return text, _SUM if text.startswith("-") else _ATOM
        if short := shorten(node):
            return short, _ATOM
        if node.operator == "within" and notation.within:
            return notation.within.format(*(inner(each, _SUM) for each in node.operands)), _ATOM
        if node.operator in _TRANSPARENT:
            return spell(node.operands[0])
        if node.operator == "negate":
            return "-" + inner(node.operands[0], _ATOM), _SUM
        symbol = notation.symbols[node.operator]
        if node.operator not in _INFIX:
            arguments = notation.separator.join(inner(each, _SUM) for each in node.operands)
            return f"{symbol}({arguments})", _ATOM
        binding = _INFIX[node.operator]
        first, *rest = node.operands
        text = inner(first, _ATOM if binding == _POWER else binding)
        for each in rest:
            if node.operator == "+" and each.operator == "negate":
                text += notation.symbols["-"] + inner(each.operands[0], binding + 1)
            else:
                text += symbol + inner(each, binding + 1)
        return text, binding

    return spell(part or figure.operands[0])[0]
