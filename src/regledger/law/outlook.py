"""A year's revenue while its months are coming in. No provision prescribes this."""

from calendar import isleap, monthrange
from collections.abc import Mapping

from regledger.figures import Figure, Quantity, constant, total
from regledger.words import Text

MONTHS = range(1, 13)
MONTH_NAMES = dict(
    enumerate(
        (
            *(Text("January"), Text("February"), Text("March"), Text("April")),
            *(Text("May"), Text("June"), Text("July"), Text("August")),
            *(Text("September"), Text("October"), Text("November"), Text("December")),
        ),
        start=1,
    )
)
_PROVISION = "§ 5 Abs. 1 ARegV"

MONTHLY_REVENUE = Quantity("monthly_revenue", "Revenue of the month", "Monatserlöse", _PROVISION)
MONTH_SHARE = Quantity("month_share", "Share of the year", "Anteil am Jahr", _PROVISION, "fraction")
FORECAST = Quantity("revenue_forecast", "Forecast revenue", "Geplante Erlöse", _PROVISION)
REPORTED = Quantity("reported_revenue", "Reported so far", "Bisher gemeldete Erlöse", _PROVISION)
STILL_TO_COME = Quantity(
    "revenue_to_come", "Forecast of the other months", "Plan der übrigen Monate", _PROVISION
)
AGAINST_FORECAST = Quantity(
    "against_forecast", "Reported less forecast", "Ist abzüglich Plan", _PROVISION
)
EXPECTED_REVENUE = Quantity(
    "expected_revenue", "Expected revenue", "Hochgerechnete Erlöse", _PROVISION
)
EXPECTED_DIFFERENCE = Quantity(
    "expected_difference", "Expected difference", "Erwartete Jahresdifferenz", _PROVISION
)
EXPECTED_BALANCE = Quantity(
    "expected_balance", "Expected balance, with interest", "Erwarteter Saldo mit Zinsen", _PROVISION
)


def name_of(month: int) -> str:
    """Returns a month as the `of` of its figures, such as "03"."""
    return f"{month:02}"


def shares_by_days(year: int) -> dict[int, Figure]:
    return {month: constant(monthrange(year, month)[1]) / (365 + isleap(year)) for month in MONTHS}


def shares_as_in(months: Mapping[int, Figure]) -> dict[int, Figure]:
    """Returns each month's share in a year whose twelve months are known."""
    whole = total(months.values())
    return {month: months[month] / whole for month in MONTHS}
