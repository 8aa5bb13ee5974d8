"""Calculations with headline figures and their workings."""

from datetime import date
from typing import Literal

from regledger.answers.base import Answer, Number, Of, Part
from regledger.figures import Unit

FilingKind = Literal[
    "account",
    "surcharge",
    "cap-notice",
    "customer-notice",
    "price-sheet",
    "charges-report",
    "year-end",
    "investment-report",
]
DocumentKind = Literal[FilingKind, "plan"]


class Value(Part):
    """`figure`, `year`, `of` and `variant` are what `explain` takes."""

    figure: str
    year: int | None
    of: Of
    variant: str = ""
    value: Number


class Line(Part):
    label: str
    values: list[Value | None]
    is_total: bool


class Section(Part):
    title: str
    columns: list[str]
    lines: list[Line]
    is_detail: bool
    position: int | None = None
    """With `as_of`, the earlier state of the ledger whose figures the section shows, if any."""
    as_of: date | None = None


class Worksheet(Answer):
    network: str
    title: str
    sections: list[Section]
    notes: list[str]


class CapitalSurcharge(Worksheet):
    year: int
    depreciation: Number
    interest: Number
    trade_tax: Number
    amount: Number
    is_actual: bool
    """Every year's investments are actual, so `amount` is the settled surcharge."""
    approved: Number | None
    deviation: Number | None
    """`amount` less `approved`."""


class ExtraDepreciation(Worksheet):
    amounts: dict[int, Number]
    """What KANU adds to the depreciation of the base year's assets."""


class Moved(Part):
    section: str
    label: str
    unit: Unit
    before: Number | None
    after: Number | None


class Filed(Part):
    on: date
    position: int
    """`document` gives the same figures again at this position, and with `as_of`."""
    as_of: date | None = None
    """The filing's day, if it names no position and events of later days were recorded first."""
    reference: str | None
    amount: Number | None
    rules_version: str | None
    is_reproduced: bool
    """Today's rules still give that amount at that position."""
    moved: list[Moved]


class Sender(Part):
    company: str
    street: str | None
    postcode: str | None
    city: str | None
    operator_number: str | None
    contact: str | None
    phone: str | None
    email: str | None
    signatories: list[str]


class Letter(Part):
    addressee: list[str]
    copy_to: str | None
    file_number: str | None
    paragraph: str | None
    """The user's own."""
    dated: date | None


class Filing(Worksheet):
    """What a document holds. A price sheet does not print its `notes`, since it is public."""

    kind: str
    year: int
    name: str
    provision: str
    day: date
    """That of `as_of`, or else of the last recording."""
    headline: Line | None
    filed: Filed | None = None
    sector: str = ""
    sender: Sender | None = None
    letter: Letter | None = None
    paragraphs: list[str] = []
    """In a letter, the first is its request."""
    annexes: list[str] = []
    """A letter's: that of the sections, and that of the details among them."""
    lacking: list[str] = []
    """What keeps it a draft."""
    published_at: int | None = None
    """For a price sheet, the position of its publication."""


class NetworkCosts(Worksheet):
    year: int
    scope: str
    depreciation: Number
    equity_return: Number
    trade_tax: Number
    claimed: Number
    cut: Number
    recognised: Number
    determined: Number | None
    """The total costs of the decision whose base year this is."""
    deviation: Number | None
    balance: Number | None
    """Outside any cap: the costs less the revenue, with interest."""


class CapitalDeduction(Worksheet):
    period: int
    computed: dict[int, Number]
    determined: dict[int, Number]
    deviation: dict[int, Number]


class StandardisedCosts(Worksheet):
    period: int
    amount: Number
    rate: Number
    plain_costs: Number | None
    """The total costs less the non-controllable ones."""
    standardised_costs: Number | None
    """The same with `amount` in place of depreciation, interest and the return on equity."""


class Charges(Worksheet):
    year: int
    customers: dict[str, dict[str, Number]]
    """For each customer, its hours of use and each charge that is open to it."""


class AvoidedCharges(Worksheet):
    year: int
    amount: Number
    plants: dict[str, Number]
    """What each plant is paid."""
