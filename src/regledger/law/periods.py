"""The regulatory periods (§ 3, § 6 Abs. 1 ARegV) and the terms that apply in each."""

from dataclasses import dataclass
from typing import Literal

from regledger.errors import NoRuleInForce
from regledger.words import Text, say

Sector = Literal["electricity", "gas"]
Role = Literal["distribution", "transmission"]
Procedure = Literal["regular", "simplified"]

FIRST_YEAR = 2009
# Of ARegV. What follows is in `ramen.py`.
LAST_YEAR = 2028
LAST_PERIOD = 5
AFTER_LAST_PERIOD = say("regledger knows no rule after period 5 (electricity 2033, gas 2032)")
AFTER_AREGV = say(
    "this ends with ARegV (electricity 2028, gas 2027), and regledger knows no such rule in RAMEN"
)


@dataclass(frozen=True, eq=False)
class Period:
    number: int
    base_year: int
    years: range
    # § 16 Abs. 1: the years over which inefficiency is removed. Period 1 spreads it over two
    # periods, of which the first had four years for gas (§ 34 Abs. 1b in the text of 2012).
    removal_years: int = 5
    # Under RAMEN, whose text we have not seen.
    # The period comes after the ARegV, and its rules are our assumptions. That is period 5.
    is_assumed: bool = False

    def count(self, year: int) -> int:
        """Returns t, which is 1 in the period's first year."""
        return year - self.years[0] + 1

    @property
    def title(self) -> Text:
        first, last = self.years[0], self.years[-1]
        return Text("period {number} ({first}-{last})", number=self.number, first=first, last=last)

    def __str__(self) -> str:
        return self.title.en


PERIODS: dict[Sector, tuple[Period, ...]] = {
    "electricity": (
        Period(1, 2006, range(2009, 2014), removal_years=10),
        Period(2, 2011, range(2014, 2019)),
        Period(3, 2016, range(2019, 2024)),
        Period(4, 2021, range(2024, 2029)),
        Period(5, 2026, range(2029, 2034), is_assumed=True),
    ),
    "gas": (
        Period(1, 2006, range(2009, 2013), removal_years=9),
        Period(2, 2010, range(2013, 2018)),
        Period(3, 2015, range(2018, 2023)),
        Period(4, 2020, range(2023, 2028)),
        Period(5, 2025, range(2028, 2033), is_assumed=True),
    ),
}


def period(sector: Sector, number: int) -> Period:
    if not 1 <= number <= LAST_PERIOD:
        raise NoRuleInForce(
            "There is no period {number}: {reason}.", number=number, reason=AFTER_LAST_PERIOD
        )
    return PERIODS[sector][number - 1]


def based_on(sector: Sector, year: int) -> Period | None:
    """Returns the period whose base year this is, if it is one."""
    return next((each for each in PERIODS[sector] if each.base_year == year), None)


def regulated_years(sector: Sector) -> range:
    return range(FIRST_YEAR, PERIODS[sector][-1].years.stop)


def is_assumed(sector: Sector, year: int) -> bool:
    """Says whether a year is in period 5, whose rules are our assumptions."""
    return year in PERIODS[sector][-1].years


def require_in_force(provision: str, years: range, year: int) -> None:
    if year not in years:
        raise NoRuleInForce(
            "{provision} covers {first} to {last}, not {year}.",
            provision=provision,
            first=years[0],
            last=years[-1],
            year=year,
        )


def period_of(sector: Sector, year: int) -> Period:
    for candidate in PERIODS[sector]:
        if year in candidate.years:
            return candidate
    reason = (
        say("revenue caps began in {first}", first=FIRST_YEAR)
        if year < FIRST_YEAR
        else AFTER_LAST_PERIOD
    )
    raise NoRuleInForce("No rule is in force for {year}: {reason}.", year=year, reason=reason)


@dataclass(frozen=True)
class Applicability:
    """For whom a term of the cap exists: the periods by role, and any further condition."""

    provision: str
    distribution: tuple[int, ...] = ()
    transmission: tuple[int, ...] = ()
    procedures: tuple[Procedure, ...] = ("regular", "simplified")

    def covers(self, role: Role, procedure: Procedure, period: Period) -> bool:
        periods = self.distribution if role == "distribution" else self.transmission
        return period.number in periods and procedure in self.procedures


_ALL = (1, 2, 3, 4, 5)
EXPANSION = Applicability("§ 10 Abs. 4, § 34 Abs. 7 ARegV", distribution=(1, 2))
CAPITAL_COSTS = Applicability("§ 6 Abs. 3, § 10a, § 35 Abs. 6, 7 ARegV", (3, 4, 5), (4, 5))
BONUS = Applicability("§ 12a ARegV", distribution=(3, 4, 5), procedures=("regular",))
QUALITY = Applicability("§ 19, § 24 Abs. 3 ARegV", distribution=_ALL, procedures=("regular",))
FLAT_SHARE = Applicability("§ 24 Abs. 2 ARegV", distribution=_ALL[:4], procedures=("simplified",))
RELEASE_IN_DECISION = Applicability("§ 5 Abs. 4 ARegV 2012", distribution=(2,), transmission=(2,))
MEASURE_DEDUCTION = Applicability(
    "§ 34 Abs. 5 Satz 3, § 35 Abs. 5 ARegV", distribution=(1, 2), transmission=(1, 2, 3)
)
REDISPATCH_NON_CONTROLLABLE = Applicability("§ 34 Abs. 8 ARegV", distribution=(1, 2, 3))
CAPITAL_APART = Applicability("RAMEN", distribution=(5,), transmission=(5,))
