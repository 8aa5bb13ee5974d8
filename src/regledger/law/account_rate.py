"""§ 5 Abs. 2 Satz 3 ARegV: the account's interest rate."""

from collections.abc import Mapping

from regledger.errors import MissingInput
from regledger.figures import Figure, Kind, Named, Quantity, Wording, total

PUBLISHED_RATE = Quantity(
    "published_rate",
    "Account rate",
    "Zinssatz des Regulierungskontos",
    "§ 5 Abs. 2 ARegV",
    "fraction",
)
BOND_YIELD = Quantity("bond_yield", "Bond yield", "Umlaufrendite", "§ 5 Abs. 2 ARegV", "fraction")
RATE = Quantity("rate", "Interest rate", "Zinssatz", "§ 5 Abs. 2 Satz 3 ARegV", "fraction")

_LAST_KNOWN = Wording(
    Kind.MISSING,
    "The interest rate of {0} is not recorded (account_rate_published); that of {1} stands in.",
)

YEARS_IN_MEAN = 10
# The Bundesbank publishes yearly yields to one decimal in percent, and the regulator uses those.
_YIELD_PLACES = 3


def account_rate(published: Mapping[int, Figure], yields: Mapping[int, Figure], year: int) -> Named:
    for known in range(year, min([year, *published, *yields]) - 1, -1):
        rate = _rate_of(published, yields, known)
        if rate:
            return RATE(rate if known == year else rate.noting(_LAST_KNOWN(year, known)), year)
    raise MissingInput(
        "account_rate_published", "the account of {year} needs its interest rate", year=year
    )


def _rate_of(
    published: Mapping[int, Figure], yields: Mapping[int, Figure], year: int
) -> Figure | None:
    rate = published.get(year)
    # A rate that carries a note is unconfirmed, and gives way to the yields it should come from.
    if rate and not rate.notes:
        return rate
    return mean_of_yields(yields, year) or rate


def mean_of_yields(yields: Mapping[int, Figure], year: int) -> Figure | None:
    years = range(year - YEARS_IN_MEAN + 1, year + 1)
    if not all(y in yields for y in years):
        return None
    return total(yields[y].round(_YIELD_PLACES) for y in years) / YEARS_IN_MEAN
