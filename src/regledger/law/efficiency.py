"""§§ 12, 12a and 14 ARegV: the limits on efficiency values, and standardised capital costs."""

from collections.abc import Sequence
from decimal import Decimal

from regledger.figures import Figure, Named, Quantity, larger, smaller, total

_PROVISION = "§ 14 Abs. 2 ARegV"
INFLATION = Quantity(
    "mean_inflation",
    "Ten-year mean of price changes",
    "Mittlere Preisänderungsrate",
    _PROVISION,
    "fraction",
)
REAL_RATE = Quantity(
    "real_rate", "Weighted real rate", "Gewichteter Realzins", _PROVISION, "fraction"
)
NEW_VALUE = Quantity("new_value", "Replacement value", "Tagesneuwert", _PROVISION)
ANNUITY = Quantity("capital_annuity", "Annuity", "Kapitalkostenannuität", _PROVISION)
FURTHER_ASSETS = Quantity(
    "further_assets",
    "Assets outside the annuities",
    "Weitere zu verzinsende Bilanzwerte",
    _PROVISION,
)
FURTHER_INTEREST = Quantity(
    "further_interest", "Further interest", "Zusätzliche Zinsen", _PROVISION
)
STANDARDISED = Quantity(
    "standardised_capital_costs",
    "Standardised capital costs",
    "Standardisierte Kapitalkosten",
    _PROVISION,
)
REPLACED = Quantity(
    "replaced_capital_costs",
    "Capital costs that they replace",
    "Ersetzte Kapitalkosten",
    "§ 14 Abs. 1 Nr. 3 ARegV",
)
COST_FIGURE = Quantity("cost_figure", "Cost figure", "Aufwandsparameter", "§ 14 Abs. 1 ARegV")

FLOOR = Decimal("0.6")
BONUS_LIMIT = Decimal("0.05")
YEARS_IN_MEAN = 10
# The remaining quarter is debt that bears no interest.
_EQUITY, _DEBT = Decimal("0.4"), Decimal("0.35")


def bonus_share(leads: Sequence[Figure]) -> Figure:
    """Returns the share for the efficiency bonus: the mean of the limited leads (§ 12a Abs. 2, 3).

    A lead is how far the operator lies beyond the frontier on one cost figure. One of the two may
    be negative, and then lowers the mean.
    """
    return larger(total(smaller(lead, BONUS_LIMIT) for lead in leads) / len(leads), 0)


def real_rate(equity: Figure, debt: Figure, inflation: Figure, year: int) -> Named:
    """Returns the real rate of interest, rounded to two decimals in percent as the regulator
    does."""
    return REAL_RATE((_EQUITY * (equity - inflation) + _DEBT * (debt - inflation)).round(4), year)


def annuity(value: Figure, rate: Figure, life: int) -> Figure:
    return value * rate / (1 - (1 + rate) ** -life) if rate.value else value / life
