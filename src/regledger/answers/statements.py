"""The caps and the account of a network, and the joint statements of transmission."""

from datetime import date
from decimal import Decimal
from typing import Literal

from regledger.answers.base import Answer, NetworkAnswer, Number, Of, Part

Status = Literal["open", "computed", "approved"]


class CapTerms(Part):
    """They add up to the cap."""

    non_controllable: Number
    indexed_costs: Number
    unindexed_costs: Number = Decimal("0.00")
    """In period 5: the capital costs and the bonus."""
    printed_difference: Number = Decimal("0.00")
    """In period 5 a printed cap binds. This is what it has more than our formula."""
    capital_surcharge: Number
    transformation_element: Number = Decimal("0.00")
    quality_element: Number
    congestion_incentive: Number
    volatile_costs: Number
    account_release: Number
    hardship: Number
    other_adjustments: Number
    transfers: Number
    rounding: Number
    """The cap is rounded once. This is the cent or two that its rounded terms leave."""


class CapFactors(Part):
    """What `indexed_costs` is made from."""

    capital_cost_deduction: Number
    temporarily_non_controllable: Number
    controllable: Number
    distribution_factor: Number
    yearly_bonus: Number
    price_ratio: Number
    productivity_term: Number
    expansion_factor: Number


class CapYear(Part):
    year: int
    period: int
    procedure: str
    determined: Number
    """As the decision fixed it."""
    printed: Number | None
    deviation: Number | None
    """`determined` less `printed`."""
    cap: Number
    """As adjusted by everything known."""
    expected: Number
    """`cap` with every application that is made and not yet decided, at its firmest amount."""
    surcharge_forecast: Number | None
    """The surcharge from the register, until one is approved. It is no part of the cap."""
    rolled_forward: Number | None
    """As it stood when the year began. Later events do not move it."""
    terms: CapTerms
    factors: CapFactors
    items: dict[str, Number]
    """The amount in the cap for each cost that is passed through."""
    notes: list[str]


class Caps(NetworkAnswer):
    years: list[CapYear]
    notes: list[str]


class AccountLine(Part):
    """One part of a year's difference. Positive is owed to the operator."""

    figure: str
    of: Of
    amount: Number


class ScheduleYear(Part):
    year: int
    opening: Number
    interest: Number
    release: Number
    remainder: Number
    """What the last release leaves over: rounding, or approved amounts that do not fit."""
    closing: Number


class AccountYear(Part):
    year: int
    status: Status
    lines: list[AccountLine]
    opening: Number | None
    difference: Number | None
    rate: Number | None
    interest: Number | None
    balance: Number | None
    """The computed balance at 31 December, with interest."""
    approved_balance: Number | None
    deviation: Number | None
    """`balance` less `approved_balance`."""
    annuities: dict[int, Number]
    """What the caps receive. A running account's release stands in its last year."""
    computed_annuities: dict[int, Number]
    """What the computed balance would give."""
    schedule: list[ScheduleYear]
    notes: list[str]
    unrecovered: Number = Decimal("0.00")
    """Decided after the balance was approved, and not yet booked into a later year."""


class YearEnd(Part):
    """The whole account at 31 December, as the annual accounts need it."""

    year: int
    receivable: Number
    liability: Number
    total: Number
    vintages: dict[int, Number]
    notes: list[str]


class FurtherRelease(Part):
    """What the caps receive beside the network's own balances."""

    network: str
    year: int
    figure: str
    """`annuity` for the balance of a network taken over, `refund_part` under § 35 Abs. 5 ARegV."""
    of: Of
    annuities: dict[int, Number]


class Account(NetworkAnswer):
    years: list[AccountYear]
    totals: list[YearEnd]
    notes: list[str]
    further_releases: list[FurtherRelease] = []
    unrecovered: Number = Decimal("0.00")
    """Money decided late that no cap and no total holds yet, over all years and networks held."""
    unrecovered_taken_over: dict[str, dict[int, Number]] = {}
    """The part of it from the earlier years of the networks taken over."""


class Congestion(Answer):
    year: int
    cap_year: int
    history: dict[int, Number]
    trend: Number
    correction: Number
    reference: Number
    costs: Number | None
    saving: Number | None
    incentive: Number | None
    shares: dict[str, Number]
    operators: dict[str, Number]
    notes: list[str]


class Instalment(Part):
    month: int
    due_on: date
    amount: Number
    paid: Number


class Transfer(Part):
    payer: str
    payee: str
    amount: Number
    paid: Number
    instalments: list[Instalment]


class OperatorForecast(Part):
    cap_basis: Number
    forecast_revenue: Number
    surplus: Number


class Equalisation(Answer):
    year: int
    uniform_share: Number
    operators: dict[str, OperatorForecast]
    transfers: list[Transfer]
    notes: list[str]
