"""§ 5 Abs. 1 to 2 ARegV: a year on the regulatory account. Positive is owed to the operator."""

from collections.abc import Iterable
from decimal import Decimal

from regledger.figures import (
    ZERO,
    Asked,
    Figure,
    Kind,
    Named,
    Note,
    Quantity,
    Wording,
    larger,
    smaller,
    total,
)
from regledger.law.equalisation import EQUALISATION_PAID, EQUALISATION_RECEIVED

PERMITTED_REVENUE = Quantity(
    "permitted_revenue", "Permitted revenue", "Zulässige Erlöse", "§ 5 Abs. 1 ARegV"
)
REVENUE = Quantity("revenue", "Achievable revenue", "Erzielbare Erlöse", "§ 5 Abs. 1 ARegV")
SUBSIDY = Quantity("subsidy", "Federal subsidy", "Bundeszuschuss", "§§ 24b, 24c EnWG")
PASSED_ON = Quantity(
    "passed_on_costs",
    "Renewable costs passed on",
    "Gewälzte Mehrkosten durch erneuerbare Energien",
    "§ 5 Abs. 1 ARegV, BK8-24-001-A",
)
SETTLED_SURCHARGE = Quantity(
    "settled_surcharge", "Settled surcharge", "Kapitalkostenaufschlag (Ist)", "§ 5 Abs. 1a ARegV"
)
SURCHARGE_TRUE_UP = Quantity(
    "surcharge_true_up",
    "Surcharge true-up",
    "Abgleich des Kapitalkostenaufschlags",
    "§ 5 Abs. 1a ARegV",
)
ACCOUNT_ITEM = Quantity(
    "account_item", "Reported item", "Weitere Differenz", "§ 5 Abs. 1 Satz 3, 4 ARegV"
)
DIFFERENCE = Quantity("difference", "Difference", "Jahresdifferenz", "§ 5 Abs. 1, 1a ARegV")
OPENING = Quantity("opening", "Opening balance", "Jahresanfangsbestand", "§ 5 Abs. 2 ARegV")
INTEREST = Quantity("interest", "Interest", "Verzinsung", "§ 5 Abs. 2 ARegV")
BALANCE = Quantity("balance", "Balance", "Saldo des Regulierungskontos", "§ 5 Abs. 3 ARegV")
APPROVED_BALANCE = Quantity(
    "approved_balance", "Approved balance", "Genehmigter Saldo", "§ 5 Abs. 3 Satz 1 ARegV"
)
BALANCE_DEVIATION = Quantity(
    "balance_deviation",
    "Computed less approved balance",
    "Abweichung vom genehmigten Saldo",
    "§ 5 Abs. 3 ARegV",
)
_LATE = "§ 5 Abs. 1, 3 ARegV"
BALANCE_AT_APPROVAL = Quantity(
    "balance_at_approval",
    "Computed on the day of the approval",
    "Rechnerischer Stand am Tag der Genehmigung",
    _LATE,
)
DECIDED_LATE = Quantity("decided_late", "Decided late", "Nachträglich entschieden", _LATE)
BOOKED_LATE = Quantity(
    "booked_late", "Booked for an approved year", "Nachbuchung für ein genehmigtes Jahr", _LATE
)
UNRECOVERED = Quantity("unrecovered", "Unrecovered", "Noch nicht ausgeglichen", _LATE)
RECEIVABLE = Quantity("receivable", "Owed to the operator", "Mindererlöse", "§ 5 ARegV")
LIABILITY = Quantity("liability", "Owed to network users", "Mehrerlöse", "§ 5 ARegV")
TOTAL = Quantity("total", "Total at 31 December", "Gesamtsaldo zum 31. Dezember", "§ 5 ARegV")

# The lines that count as revenue, and so are taken from the permitted revenue.
DEDUCTED = frozenset(
    quantity.name for quantity in (REVENUE, SUBSIDY, EQUALISATION_RECEIVED, PASSED_ON)
)

_MUST_LOWER = Wording(
    Kind.REMARK,
    "Revenue exceeded the cap by more than 5 %: the charges had to be adjusted "
    "(§ 5 Abs. 3 ARegV in the text of 2012).",
)
_MAY_RAISE = Wording(
    Kind.REMARK,
    "Revenue fell short of the cap by more than 5 %: the charges could be adjusted "
    "(§ 5 Abs. 3 ARegV in the text of 2012).",
)
_FAR = Decimal("0.25")
_FAR_FROM_CAP = Wording(
    Kind.DOUBTFUL,
    "The revenue of {items} is more than a quarter off the cap, and this rests on it. Check that "
    "it is the whole year's, in euros. A month has its own event (monthly_revenue_reported).",
    Asked("revenue_reported"),
)
# That rule looks at the last closed year, and was repealed in September 2016.
_THRESHOLD_YEARS = range(2009, 2016)
_THRESHOLD = Decimal("0.05")


def surcharge_true_up(settled: Figure, approved: Figure, year: int) -> Named:
    return SURCHARGE_TRUE_UP(settled - approved, year)


def signed(line: Named) -> Figure:
    return -line if line.quantity.name in DEDUCTED else line


def difference(lines: Iterable[Named], notes: Iterable[Note], year: int) -> Named:
    return DIFFERENCE(total(map(signed, lines)).round().noting(*notes), year)


def interest_on_mean(rate: Figure, opening: Figure, closing: Figure) -> Figure:
    return (rate * (opening + closing) / 2).round()


def close_year(opening: Figure, difference: Figure, rate: Figure, year: int) -> tuple[Named, Named]:
    """Returns the year's interest, and its balance with that interest."""
    interest = INTEREST(interest_on_mean(rate, opening, opening + difference), year)
    return interest, BALANCE(opening + difference + interest, year)


def with_interest(opening: Figure, change: Figure, rate: Figure) -> Figure:
    """Returns how a year's balance moves if its opening balance and difference move by these."""
    return opening + change + interest_on_mean(rate, opening, opening + change)


def threshold_notes(cap: Figure, revenue: Figure, year: int) -> list[Note]:
    excess = (revenue - cap).value
    if year not in _THRESHOLD_YEARS or excess.copy_abs() <= (cap * _THRESHOLD).value:
        return []
    return [_MUST_LOWER() if excess > 0 else _MAY_RAISE()]


def further_revenue(lines: Iterable[Named]) -> Figure:
    """Returns what reaches a network beside its charges: subsidies, levies and § 14c payments."""
    names = {*DEDUCTED, EQUALISATION_PAID.name} - {REVENUE.name}
    return total(-signed(line) for line in lines if line.quantity.name in names)


def far_from_cap(cap: Figure, revenue: Figure, year: int) -> list[Note]:
    """Notes a revenue that is more than a quarter off the cap, such as that of a single month."""
    is_far = (revenue - cap).value.copy_abs() > (cap * _FAR).value.copy_abs()
    return [_FAR_FROM_CAP(item=year)] if is_far else []


def receivable(balances: Iterable[Figure], year: int) -> Named:
    return RECEIVABLE(total(larger(balance, ZERO) for balance in balances), year)


def liability(balances: Iterable[Figure], year: int) -> Named:
    return LIABILITY(total(smaller(balance, ZERO) for balance in balances), year)
