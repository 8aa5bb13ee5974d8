"""The VAT that a price sheet's gross prices include (§ 12 Abs. 1 and § 28 Abs. 1 UStG)."""

from datetime import date
from decimal import Decimal

from regledger.figures import Figure, Named, Quantity, constant, trimmed

GROSS_PRICE = Quantity("gross_price", "Gross price", "Bruttopreis", "§ 12 Abs. 1 UStG", "plain")


def usual_rate(day: date) -> Figure:
    is_lowered = date(2020, 7, 1) <= day <= date(2020, 12, 31)
    return constant(Decimal("0.16" if is_lowered else "0.19"))


def gross(net: Named, rate: Figure) -> Named:
    """Adds the VAT. A price with more than two decimals gets four, and any other two."""
    places = 2 if trimmed(net.value, 2) == net.value else 4
    return GROSS_PRICE((net * (1 + rate)).round(places))
