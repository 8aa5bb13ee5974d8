"""§ 5 Abs. 3 and § 34 Abs. 4 ARegV: how a balance flows back into later caps."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from regledger.figures import ZERO, Figure, Named, Quantity, total
from regledger.law.account import interest_on_mean
from regledger.law.periods import Sector, regulated_years
from regledger.runtime.lazy import cached_property

_PROVISION = "§ 5 Abs. 3 ARegV"
ANNUITY = Quantity("annuity", "Yearly release", "Annuität", _PROVISION)
COMPUTED_ANNUITY = Quantity(
    "computed_annuity", "Release of the computed balance", "Rechnerische Annuität", _PROVISION
)
APPROVED_ANNUITY = Quantity(
    "approved_annuity", "Approved release", "Genehmigter Zu- oder Abschlag", _PROVISION
)
DETERMINED_RELEASE = Quantity(
    "determined_release",
    "Release fixed in the decision",
    "Zu- oder Abschlag laut Beschluss",
    "§ 5 Abs. 4 ARegV 2012",
)
IMPLIED_BALANCE = Quantity(
    "implied_balance",
    "Balance implied by the decision",
    "Aus dem Beschluss abgeleiteter Saldo",
    "§ 5 Abs. 4 ARegV 2012",
)
RELEASED_BALANCE = Quantity(
    "released_balance", "Balance to release", "Aufzulösender Saldo", _PROVISION
)
RELEASE_BASIS = Quantity(
    "release_basis", "Balance after waiting", "Aufgezinster Saldo", "§ 5 Abs. 2, 3 ARegV"
)
RELEASE_INTEREST = Quantity(
    "release_interest", "Interest until released", "Verzinsung bis zur Auflösung", _PROVISION
)
REMAINDER = Quantity("remainder", "Remainder", "Restbetrag", _PROVISION)
OUTSTANDING = Quantity("outstanding", "Not yet released", "Noch aufzulösender Saldo", _PROVISION)
ACCOUNT_RELEASE = Quantity(
    "account_release", "Account release", "Zu- und Abschläge aus dem Regulierungskonto", _PROVISION
)


@dataclass(frozen=True, eq=False)
class Vintage:
    """Account years that are kept together, and the years in which their balance is released."""

    years: range
    release_years: range
    provision: str
    equal_parts: bool = False

    @cached_property
    def year(self) -> int:
        """A vintage goes by its last year, whose rate holds for the wait and the release."""
        return self.years[-1]

    @property
    def wait(self) -> int:
        return self.release_years[0] - self.year - 1


_FIRST, _SECOND = "§ 5 Abs. 4, § 34 Abs. 2 ARegV 2012", "§ 34 Abs. 4 ARegV"
_RUNNING: dict[Sector, tuple[Vintage, ...]] = {
    "electricity": (
        Vintage(range(2009, 2013), range(2014, 2019), _FIRST, equal_parts=True),
        Vintage(range(2013, 2017), range(2018, 2024), _SECOND),
    ),
    "gas": (
        Vintage(range(2009, 2012), range(2013, 2018), _FIRST, equal_parts=True),
        Vintage(range(2012, 2017), range(2018, 2023), _SECOND),
    ),
}
# Single years: the first account year of each rule, and the years that its balance waits. The
# amendment of April 2022 moved the application from 30 June to 31 December.
_WAIT_FROM = {2017: 1, 2021: 2}
_ANNUITY_YEARS = 3


def _single(year: int) -> Vintage:
    start = year + 1 + _WAIT_FROM[max(first for first in _WAIT_FROM if first <= year)]
    return Vintage(range(year, year + 1), range(start, start + _ANNUITY_YEARS), _PROVISION)


VINTAGES: dict[Sector, tuple[Vintage, ...]] = {
    sector: (*running, *map(_single, range(min(_WAIT_FROM), regulated_years(sector).stop)))
    for sector, running in _RUNNING.items()
}


def vintage_of(sector: Sector, year: int) -> Vintage:
    return next(vintage for vintage in VINTAGES[sector] if year in vintage.years)


def releases(vintage: Vintage, balance: Figure, rate: Figure, of: str) -> dict[int, Figure]:
    """Returns what the cap of each year of the release receives from a balance."""
    for _ in range(vintage.wait):
        balance = balance + (balance * rate).round()
    basis = RELEASE_BASIS(balance, vintage.release_years[0] - 1, of)
    count = len(vintage.release_years)
    if vintage.equal_parts:
        return {
            year: (basis / count + _interest_on_parts(basis, rate, count, done)).round()
            for done, year in enumerate(vintage.release_years)
        }
    return dict.fromkeys(vintage.release_years, annuity(basis, rate, count))


def annuity(basis: Figure, rate: Figure, count: int) -> Figure:
    """Returns the constant amount that clears `basis`, with interest on each year's mean balance.

    This is K i / (1 - (1 + i)^-n) / (1 + i/2), written as a sum so that it also holds at i = 0.
    """
    present_value, half_year = _annuity_factors(rate, count)
    return (basis / present_value / half_year).round()


@lru_cache(64)
def _annuity_factors(rate: Figure, count: int) -> tuple[Figure, Figure]:
    """Returns the present value of 1 a year, and the factor for half a year's interest.

    They are cached, since all networks share the public rates.
    """
    return total((1 + rate) ** -year for year in range(1, count + 1)), 1 + rate / 2


def _interest_on_parts(basis: Figure, rate: Figure, count: int, done: int) -> Figure:
    mean_parts_left = Decimal(f"{count - done - 1}.5")
    return rate * basis * mean_parts_left / count


def implied_balance(vintage: Vintage, fixed: Mapping[int, Figure], rate: Figure) -> Named:
    """Returns the balance behind the equal parts of a decision that does not state the balance."""
    basis = total(fixed.values()) / (1 + rate * len(fixed) / 2)
    balance = basis / (1 + rate) ** (min(fixed) - vintage.year - 1)
    return IMPLIED_BALANCE(balance.round(), vintage.year)


@dataclass(frozen=True)
class ScheduleYear:
    year: int
    opening: Figure
    interest: Named
    release: Figure
    remainder: Figure
    closing: Named


def schedule(
    vintage: Vintage, balance: Figure, rate: Figure, annuities: Mapping[int, Figure]
) -> list[ScheduleYear]:
    """Returns each year from the one after the balance to the last release, which leaves zero.

    What the releases leave over is the last year's remainder. That is cents of rounding, or more
    where approved amounts do not fit the balance.
    """
    rows = []
    of, last = str(vintage.year), max(annuities)
    opening = basis = balance
    done = 0
    for year in range(vintage.year + 1, last + 1):
        release = annuities.get(year, ZERO)
        if year not in annuities:
            accrued = (opening * rate).round()
        elif vintage.equal_parts:
            basis = basis if done else opening
            accrued = _interest_on_parts(basis, rate, len(annuities), done).round()
            done += 1
        else:
            accrued = interest_on_mean(rate, opening, opening - release)
        interest = RELEASE_INTEREST(accrued, year, of)
        left = opening + interest - release if year in annuities else opening + interest
        remainder = REMAINDER(left, year, of) if year == last else ZERO
        closing = OUTSTANDING(left - remainder if year == last else left, year, of)
        rows.append(ScheduleYear(year, opening, interest, release, remainder, closing))
        opening = closing
    return rows
