"""§ 9 ARegV: the general sectoral productivity factor."""

from regledger.figures import Figure, Named, Quantity
from regledger.law.periods import Period

PRODUCTIVITY_FACTOR = Quantity(
    "productivity_factor",
    "Yearly productivity factor",
    "Genereller sektoraler Produktivitätsfaktor",
    "§ 9 ARegV",
    "fraction",
)
PRODUCTIVITY_TERM = Quantity(
    "productivity_term",
    "Productivity term PF_t",
    "Kumulierter Produktivitätsfaktor",
    "§ 9 Abs. 5 ARegV",
    "factor",
)


def productivity_term(rate: Figure, period: Period, year: int, of: str = "") -> Named:
    """Returns PF_t: the yearly factor, compounded from the period's first year."""
    return PRODUCTIVITY_TERM((1 + rate) ** period.count(year) - 1, year, of)
