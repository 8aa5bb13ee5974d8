"""§ 6 Abs. 3 with Anlage 2a ARegV: how the base year's capital costs fall over the period."""

from regledger.figures import Figure, Named, Quantity, larger
from regledger.law.periods import Period, Role

_PROVISION = "§ 6 Abs. 3, Anlage 2a ARegV"
DEBT_INTEREST = Quantity("debt_interest", "Interest on debt", "Fremdkapitalzinsen", _PROVISION)
CAPITAL_COSTS = Quantity("capital_costs", "Capital costs", "Kapitalkosten", _PROVISION)
OWNERS_DEDUCTION = Quantity("owners_deduction", "Deduction", "Kapitalkostenabzug", _PROVISION)
COMPUTED_DEDUCTION = Quantity(
    "computed_deduction", "Computed deduction", "Berechneter Kapitalkostenabzug", _PROVISION
)
RELIEF_DIFFERENCE = Quantity(
    "relief_difference", "Difference under § 34a", "Differenz nach § 34a", "§ 34a Abs. 3 ARegV"
)
RELIEVED_DEDUCTION = Quantity(
    "relieved_deduction",
    "Deduction after relief",
    "Kapitalkostenabzug nach Härtefall",
    "§ 34a Abs. 3 ARegV",
)

# The acquisition years whose capital costs stay at those of the base year.
TRANSITION_YEARS = range(2007, 2017)
_EXEMPT: dict[tuple[Role, int], range] = {
    ("distribution", 3): TRANSITION_YEARS,  # § 34 Abs. 5
    ("transmission", 4): range(2007, 2022),  # § 35 Abs. 7
}


def exempt_years(role: Role, period: Period) -> range:
    return _EXEMPT.get((role, period.number), range(0))


def deduction(base_year: Figure, continued: Figure, year: int, of: str) -> Named:
    return OWNERS_DEDUCTION(larger(base_year - continued, 0), year, of)


def relieved(
    deduction: Figure, difference: Figure, period: Period, year: int, of: str = ""
) -> Named:
    """Returns the deduction less a relief, which shrinks to nothing over the period.

    The relief is `difference`, less a further fifth in each year: four fifths in the first year,
    and nothing in the last.
    """
    years = len(period.years)
    return RELIEVED_DEDUCTION(
        deduction - difference * (years - period.count(year)) / years, year, of
    )
