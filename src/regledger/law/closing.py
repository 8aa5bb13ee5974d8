"""The account's balances in the year-end statement (§§ 249, 253 HGB, § 21b EnWG).

This is our reading, and the auditor has the last word. Here an amount that is owed to the customers
is positive, as a provision is in a balance sheet.
"""

from collections.abc import Mapping
from decimal import Decimal

from regledger.figures import Figure, Kind, Quantity, Wording

# Until 2016 the account ran on, and its annuities were not known at each year's end.
FIRST_YEAR = 2017
# A balance sheet tells apart what is due within one year, and after more than five (§ 268, § 285).
LONG_TERM = 5
_MIDDLE_OF_THE_YEAR = Decimal("0.5")
_KEPT, _VALUED = "§ 249 HGB", "§ 253 Abs. 1, 2 HGB"

OPENING = Quantity("provision_opening", "At 1 January", "Stand 1. Januar", _KEPT)
TAKEN_OVER = Quantity("provision_taken_over", "Taken over", "Übernahme", "§ 26 Abs. 1 ARegV")
ADDITIONS = Quantity("provision_additions", "Additions", "Zuführung", _KEPT)
USE = Quantity("provision_use", "Use", "Verbrauch", _KEPT)
REVERSALS = Quantity("provision_reversals", "Reversals", "Auflösung", "§ 249 Abs. 2 HGB")
INTEREST_EFFECT = Quantity("provision_interest", "Interest effect", "Zinseffekt", _VALUED)
PROVISION = Quantity("provision", "Provision", "Rückstellung", _VALUED)
CHANGE = Quantity("provision_change", "Changed amounts", "Geänderte Beträge", _VALUED)
GROSS = Quantity("gross_provision", "Provision, gross", "Rückstellung, unsaldiert", _VALUED)
NET = Quantity("net_provision", "Provision, net", "Rückstellung, saldiert", _VALUED)
PRESENT_VALUE = Quantity("present_value", "Present value", "Barwert", _VALUED)
UNDISCOUNTED = Quantity("undiscounted", "Owed to customers", "Erfüllungsbetrag", _VALUED)
CLAIMS = Quantity("claims", "Claims", "Ansprüche", "§ 21b EnWG, § 252 Abs. 1 Nr. 4 HGB")
OPENING_CLAIMS = Quantity(
    "opening_claims", "Claims at 1 January", "Ansprüche am 1. Januar", "§ 21b EnWG"
)
TO_COME = Quantity("annuity_to_come", "Annuity to come", "Künftige Annuität", "§ 5 Abs. 3 ARegV")
MATURITY = Quantity("maturity", "By remaining term", "Nach Restlaufzeit", "§ 253 Abs. 2 HGB")
DISCOUNT_RATE = Quantity(
    "discount_rate", "Discount rate", "Abzinsungszinssatz", "§ 253 Abs. 2 HGB", "fraction"
)

_NO_RATE = Wording(
    Kind.MISSING,
    "No discount rate of December {0} is recorded (discount_rates_published), so these terms in "
    "years are not discounted: {items}.",
)


def present_value(amount: Figure, due: int, year: int, rates: Mapping[int, Figure]) -> Figure:
    """Discounts the annuity of the year `due` to the end of `year`.

    It flows over its whole year, so that of `year` + 3 is discounted over 2.5 years, at the rate
    for a term of three. Next year's is not discounted (§ 253 Abs. 2 Satz 1).
    """
    term = due - year
    if term <= 1:
        return amount
    if term not in rates:
        return amount.noting(_NO_RATE(year, item=term)) if amount.value else amount
    return amount / (1 + rates[term]) ** (term - _MIDDLE_OF_THE_YEAR)
