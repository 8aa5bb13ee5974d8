"""§ 8 ARegV: the consumer price index of the year before last against that of the base year."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from regledger.errors import MissingInput
from regledger.figures import Figure, Kind, Named, Quantity, Wording
from regledger.law.periods import Period
from regledger.words import say

PRICE_INDEX = Quantity(
    "price_index", "Consumer price index", "Verbraucherpreisgesamtindex", "§ 8 ARegV", "index"
)
PROJECTED_INDEX = Quantity(
    "projected_index", "Projected price index", "Fortgeschriebener VPI", "§ 8 ARegV", "index"
)
PRICE_RATIO = Quantity(
    "price_ratio", "Price ratio VPI_t/VPI_0", "Inflationsfaktor", "§ 8 ARegV", "factor"
)

_PROJECTED = Wording(
    Kind.MISSING,
    "The price index of {0} is not recorded (price_index_published); it is projected from {1}.",
)

# The decimals to which the regulator's decisions round each projected year, by period.
_PROJECTION_PLACES = {1: 7, 2: 7, 3: 7, 4: 1, 5: 1}
_LAG = 2


class Published(NamedTuple):
    value: Figure
    first_on: date


Series = Mapping[int, Published]
"""One index base's values by year. Bases are never mixed: they disagree on the same year's rise."""


def adjusted_ratio(bases: Mapping[int, Series], period: Period, year: int) -> Named:
    """Returns VPI_t/VPI_0 by the published index, or by a projection until it is published."""
    bases = _with_base_year(bases, period)
    base, index = _index_for(bases, period, year)
    return PRICE_RATIO(index / bases[base][period.base_year].value, year)


def determined_ratio(bases: Mapping[int, Series], period: Period, year: int) -> Named:
    """Returns VPI_t/VPI_0 as a decision fixes it, which continues the first year's rise."""
    first, bases = period.years[0], _with_base_year(bases, period)
    base, index = _index_for(bases, period, first)
    start = bases[base][period.base_year].value
    years = range(first - _LAG + 1, year - _LAG + 1)
    index = _project(index, index / start, years, period, "determined")
    return PRICE_RATIO(index / start, year, "determined")


def yearly_change(bases: Mapping[int, Series], year: int, known_by: date) -> Figure:
    """Returns the index's change in a year.

    It comes from the newest base that held both years by that day, or else from the oldest that
    holds them.
    """
    holding = [bases[base] for base in sorted(bases) if {year - 1, year} <= bases[base].keys()]
    if holding:
        in_time = [series for series in holding if series[year].first_on <= known_by]
        series = in_time[-1] if in_time else holding[0]
        return series[year].value / series[year - 1].value - 1
    raise MissingInput(
        "price_index_published",
        "the price change of {year} needs {before} and {year} in one index base",
        year=year,
        before=year - 1,
    )


def _with_base_year(bases: Mapping[int, Series], period: Period) -> Mapping[int, Series]:
    """Projects the index up to the period's base year, if that is not published yet.

    A decision on period 5 may be assumed before its base year is over.
    """
    rising = [(y, base) for base, series in bases.items() for y in series if y - 1 in series]
    last, base = max(rising, default=(period.base_year, 0))
    if not period.is_assumed or last >= period.base_year:
        return bases
    series = dict(bases[base])
    rise = series[last].value / series[last - 1].value
    for year in range(last + 1, period.base_year + 1):
        index = _project(series[year - 1].value, rise, range(year, year + 1), period, "base")
        series[year] = Published(index.noting(_PROJECTED(year, last)), series[last].first_on)
    return {**bases, base: series}


def _index_for(bases: Mapping[int, Series], period: Period, year: int) -> tuple[int, Figure]:
    wanted = year - _LAG
    usable = sorted(base for base, series in bases.items() if period.base_year in series)
    holding = [base for base in usable if wanted in bases[base]]
    if holding:
        # A base that appeared after the cap year began must not move that cap.
        in_time = [base for base in holding if bases[base][wanted].first_on <= date(year, 1, 1)]
        base = in_time[-1] if in_time else holding[0]
        return base, bases[base][wanted].value
    for base in reversed(usable):
        series = bases[base]
        known = [y for y in series if period.base_year <= y < wanted and y - 1 in series]
        if known:
            last = max(known)
            rise = series[last].value / series[last - 1].value
            index = _project(series[last].value, rise, range(last + 1, wanted + 1), period)
            return base, index.noting(_PROJECTED(wanted, last))
    if usable:
        lacking = say(
            "{year}, in the same index base as that of {base}",
            year=period.base_year + 1,
            base=period.base_year,
        )
    else:
        lacking = say("the base year {base}", base=period.base_year)
    raise MissingInput(
        "price_index_published",
        "the cap of {year} needs the consumer price index of {lacking}",
        year=year,
        lacking=lacking,
    )


def _project(index: Figure, rise: Figure, years: range, period: Period, of: str = "") -> Figure:
    for year in years:
        index = PROJECTED_INDEX((index * rise).round(_PROJECTION_PLACES[period.number]), year, of)
    return index
