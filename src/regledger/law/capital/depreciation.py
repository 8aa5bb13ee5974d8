"""§ 6 StromNEV and GasNEV: straight-line depreciation, and § 9: the release of contributions."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from regledger.figures import ZERO, Figure, Quantity, larger

ASSET_COST = Quantity(
    "asset_cost",
    "Cost of acquisition",
    "Anschaffungs- und Herstellungskosten",
    "§ 6 StromNEV, GasNEV",
)
USEFUL_LIFE = Quantity(
    "useful_life", "Useful life", "Nutzungsdauer", "§ 6 Abs. 5, 6 StromNEV, GasNEV", "plain"
)
KNOWN_RESIDUAL = Quantity(
    "known_residual",
    "Stated residual value",
    "Festgestellter Restwert",
    "§ 6 Abs. 6 StromNEV, GasNEV",
)
CONTRIBUTIONS = Quantity(
    "contributions",
    "Contributions received",
    "Erhaltene Zuschüsse (BKZ, NAKB)",
    "§ 9 StromNEV, GasNEV",
)
UNDER_CONSTRUCTION = Quantity(
    "under_construction",
    "Construction in progress",
    "Anlagen im Bau",
    "§ 7 Abs. 1 StromNEV, GasNEV",
)

BOOK_VALUE = Quantity(
    "book_value", "Stated book value", "Restwert laut Angabe", "§ 7 StromNEV, GasNEV"
)
BOOK_DEPRECIATION = Quantity(
    "book_depreciation", "Stated depreciation", "Abschreibung laut Angabe", "§ 6 StromNEV, GasNEV"
)

FIRST_NEW_YEAR = 2006  # § 6 Abs. 1 Satz 3
CONTRIBUTION_YEARS = 20


class InYear(NamedTuple):
    depreciation: Figure
    # The mean of the opening and the closing residual value.
    mean: Figure


@dataclass(frozen=True)
class Asset:
    year: int
    cost: Figure
    # None for land.
    life: Figure | None
    # The residual value at the end of a year, where its history is not straight.
    known: tuple[int, Figure] | None = None
    # The year from which another whole life counts.
    change: tuple[int, Figure] | None = None
    disposed_in: int | None = None
    _residuals: dict[int, Figure] = field(default_factory=dict, init=False, compare=False)

    @property
    def is_old(self) -> bool:
        return self.year < FIRST_NEW_YEAR

    def residual(self, year: int) -> Figure:
        """Returns the residual value on 31 December of a year."""
        if year not in self._residuals:
            self._residuals[year] = self._residual(year)
        return self._residuals[year]

    def _residual(self, year: int) -> Figure:
        """Depreciates in equal parts. After a change of life, what is left is spread over the years
        left."""
        if not self.life:
            return self.cost
        start, value, life = self.year, self.cost, self.life
        if self.known and year >= self.known[0]:
            start, value = self.known[0] + 1, self.known[1]
        if self.change and year >= self.change[0]:
            life = self.change[1]
            if self.change[0] > start:
                start, value = self.change[0], self.residual(self.change[0] - 1)
        if year < start:
            return value
        left = larger(life - (year + 1 - self.year), 0)
        return (
            value * left / (life if start == self.year else larger(life - (start - self.year), 1))
        )

    def in_year(self, year: int) -> InYear:
        """Returns an asset's values in a year.

        An asset counts as acquired on 1 January and opens at its cost. Land opens at zero.
        """
        if year < self.year or (self.disposed_in is not None and year > self.disposed_in):
            return InYear(ZERO, ZERO)
        opening = self.residual(year - 1) if self.life or year > self.year else ZERO
        if year == self.disposed_in:
            return InYear(ZERO, opening / 2)
        closing = self.residual(year)
        return InYear(opening - closing if self.life else ZERO, (opening + closing) / 2)

    def in_review(self, year: int, base_year: int, *, opens_empty: bool) -> InYear:
        """Returns an asset's values in a year as a cost review counts them.

        The review knows of no later disposal. It takes the opening value as the closing one plus
        the year's depreciation, so an asset earns nothing in the year in which it goes.
        """
        if self.disposed_in is not None and self.disposed_in <= base_year:
            return InYear(ZERO, ZERO)
        values = (replace(self, disposed_in=None) if self.disposed_in else self).in_year(year)
        if opens_empty and year == self.year:
            return InYear(values.depreciation, self.residual(year) / 2)
        return values


def mean_contribution(amount: Figure, received_in: int, year: int) -> Figure:
    """Contributions open in full, and are released over twenty years."""
    half_years_left = 2 * (received_in + CONTRIBUTION_YEARS - year) - 1
    if year < received_in or half_years_left < 0:
        return ZERO
    return amount * half_years_left / (2 * CONTRIBUTION_YEARS)
