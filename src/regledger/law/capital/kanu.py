"""KANU: gas assets written off early (BK9-22/614, GBK-24-02-2#1), known from summaries only."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from regledger.figures import Figure, Kind, Quantity, Wording, larger, smaller, tag
from regledger.law.capital.asset_groups import find_group, kind_of_group
from regledger.law.capital.depreciation import Asset, InYear

_KANU = "KANU"
END_YEAR = Quantity("end_year", "End year", "Endjahr", _KANU, "year")
DEGRESSIVE_RATE = Quantity(
    "degressive_rate", "Degressive rate", "Degressiver Satz", _KANU, "fraction"
)
RESIDUAL = Quantity("kanu_residual", "Residual value under KANU", "Restwert nach KANU", _KANU)
USUAL = Quantity("usual_depreciation", "Depreciation as before", "Bisherige Abschreibung", _KANU)
SHORTENED = Quantity(
    "kanu_depreciation", "Depreciation under KANU", "Abschreibung nach KANU", _KANU
)
EXTRA = Quantity("extra_depreciation", "Extra depreciation", "Mehrabschreibung", _KANU)
TRANSFORMATION_ELEMENT = Quantity(
    "transformation_element", "Transformation element", "Transformationselement", _KANU
)
FROM_SUMMARIES = Wording(
    Kind.UNCONFIRMED, "KANU is applied as summaries of BK9-22/614 and GBK-24-02-2#1 describe it."
)

# The first determination gives new assets a life of 2045 less their year.
NEW_ASSETS_FROM, FIRST_END = 2023, 2044
ALL_ASSETS_FROM = 2025
END_YEARS = range(2035, 2046)
DEGRESSIVE_RATES = "0.08", "0.12"


def covers(group: str) -> bool:
    is_office = find_group("gas", group) is find_group("gas", "Verwaltungsgebäude")
    return kind_of_group(group) == "fixed_assets" and not is_office


class Shortening(NamedTuple):
    first_year: int
    end_year: Figure
    rate: Figure | None


@dataclass(frozen=True)
class ShortenedAsset(Asset):
    # In the order in which they take over.
    rules: tuple[Shortening, ...] = ()
    of: str = ""

    def _residual(self, year: int) -> Figure:
        """Depreciates by the larger of the degressive rate and an equal part of what is left.

        An asset whose own life ends sooner ends then.
        """
        rule = next((each for each in reversed(self.rules) if each.first_year <= year), None)
        if not (rule and self.life) or year < self.year or (self.known and self.known[0] == year):
            return super()._residual(year)
        life = self.change[1] if self.change and year >= self.change[0] else self.life
        left = larger(smaller(rule.end_year - (year - 1), life - (year - self.year)), 1)
        opening = self.residual(year - 1).noting(FROM_SUMMARIES())
        if rule.rate:
            return RESIDUAL(opening * smaller((left - 1) / left, 1 - rule.rate), year, self.of)
        return RESIDUAL(opening * (left - 1) / left, year, self.of)

    def as_known_in(self, year: int) -> "ShortenedAsset":
        """Returns the asset without the rules that begin after that year.

        A residual value that is stated for the time of such a rule reflects it, and is left out
        too.
        """
        later = [each.first_year for each in self.rules if each.first_year > year]
        if not later:
            return self
        known = None if self.known and self.known[0] >= min(later) else self.known
        return replace(self, rules=self.rules[: -len(later)], known=known, of=tag(self.of, year))

    def in_review(self, year: int, base_year: int, *, opens_empty: bool) -> InYear:
        """Returns the asset's values in a cost review, without the rules after the base year.

        A rule that begins later reaches the cap as the transformation element instead.
        """
        known = self.as_known_in(base_year)
        return Asset.in_review(known, year, base_year, opens_empty=opens_empty)
