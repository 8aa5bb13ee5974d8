"""Tells whether two figures are too far apart to be both right."""

from decimal import Decimal

from regledger.figures import EXACT


def is_far(one: Decimal, other: Decimal, factor: Decimal | int) -> bool:
    """Says whether two figures, neither of them 0, differ in size by more than the factor."""
    low, high = sorted((one.copy_abs(), other.copy_abs()))
    return bool(low) and high > EXACT.multiply(low, factor)


def is_far_or_opposite(one: Decimal, other: Decimal, factor: Decimal) -> bool:
    """Says whether two figures, neither of them 0, differ in sign or by more than the factor."""
    is_opposite = bool(one and other) and one.is_signed() != other.is_signed()
    return is_opposite or is_far(one, other, factor)
