"""What the accountants ask for: the outlook, the bridge between two caps, and the closing."""

from datetime import date

from regledger.answers.base import Number, Part
from regledger.answers.worksheets import Worksheet


class Month(Part):
    month: int
    forecast: Number
    reported: Number | None


class Outlook(Worksheet):
    year: int
    reported_revenue: Number
    """The sum of the reported months, or the whole year's actual revenue once there is one."""
    expected_revenue: Number
    expected_difference: Number
    """Positive is owed to the operator."""
    expected_balance: Number
    expected_cap: Number
    forecast: Number
    is_complete: bool
    """The whole year's revenue is in."""
    months: list[Month]


class Step(Part):
    name: str
    """A cause such as `inflation`, a term of the cap, or a cost that passes through."""
    title: str
    amount: Number


class Bridge(Worksheet):
    year: int
    before: Number
    """Last year's cap."""
    after: Number
    steps: list[Step]
    """They add up to the change."""


class Movement(Part):
    """Opening + additions - use - reversals + interest effect = provision."""

    opening: Number
    additions: Number
    taken_over: Number
    """The part of the additions that came with another network."""
    use: Number
    reversals: Number
    interest_effect: Number
    provision: Number
    """What is owed to the customers, as a positive amount."""


class AccountYearMovement(Movement):
    network: str
    year: int | None
    """None for what was booked by another method."""
    is_refund: bool


class Maturities(Part):
    within_one_year: Number
    one_to_five_years: Number
    after_five_years: Number
    unassigned: Number


class Booking(Part):
    kind: str
    debit: str | None
    """The user's own account number. It is None until `booking_accounts_set` is recorded."""
    credit: str | None
    amount: Number
    text: str


class Closing(Movement, Worksheet):
    year: int
    claims: Number
    """What is owed to the operator, not discounted."""
    undiscounted: Number
    gross: Number
    net: Number
    is_netted: bool
    is_estimate: bool
    """A year's revenue is still an outlook."""
    closed_on: date | None
    account_years: list[AccountYearMovement]
    maturities: Maturities
    bookings: list[Booking]
