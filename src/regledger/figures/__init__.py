"""A value that knows its derivation, its formula and its notes."""

from regledger.figures.figure import (
    EXACT,
    QUANTITIES,
    ZERO,
    Figure,
    Named,
    Operand,
    Origin,
    Quantity,
    Unit,
    constant,
    equal_parts,
    larger,
    rounded,
    smaller,
    total,
    trimmed,
)
from regledger.figures.notes import Kind, Note, Wording, sentences, spell
from regledger.figures.tags import Tag, parts_of, tag

__all__ = [
    "EXACT",
    "QUANTITIES",
    "ZERO",
    "Figure",
    "Kind",
    "Named",
    "Note",
    "Operand",
    "Origin",
    "Quantity",
    "Tag",
    "Unit",
    "Wording",
    "constant",
    "equal_parts",
    "larger",
    "parts_of",
    "rounded",
    "sentences",
    "smaller",
    "spell",
    "tag",
    "total",
    "trimmed",
]
