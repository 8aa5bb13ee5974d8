"""Period 5. We have not seen the text of RAMEN (GBK-25-01-1#1 and -2#1 of 8 December 2025).

All that we assume of it, as known on 21 December 2026, stands in `RULES`, and its years in
`periods.py`. Whatever rests on a rule carries its note, until the user records a value for it.
"""

from decimal import Decimal
from typing import NamedTuple

from regledger.figures import Figure, Kind, Named, Note, Quantity, Wording, constant, smaller
from regledger.law import cap
from regledger.words import Text

_FINAL = Text("summaries of the final rules")
_DRAFT = Text("summaries of the draft")
_WEAK = Text("a single summary")
_OURS = Text("our assumption")
_ASSUMED = Wording(Kind.UNCONFIRMED, "Assumed for period 5, as we have not seen RAMEN: {0} ({1}).")


class Rule(NamedTuple):
    says: Text
    source: Text
    # Where `period_rules_set` can give another.
    value: Decimal | None = None

    @property
    def note(self) -> Note:
        return _ASSUMED(self.says, self.source)


PASSED_ITEMS = ("upstream_network", "pensions", "smart_meter_fees")
RULES = {
    "removal_years": Rule(Text("inefficiency is removed in three years"), _FINAL, Decimal(3)),
    "efficiency_floor": Rule(Text("efficiency is at least 70 %"), _FINAL, Decimal("0.7")),
    "simplified_gas": Rule(
        Text("an efficiency of 95.19 % in the simplified procedure for gas"),
        _WEAK,
        Decimal("0.9519"),
    ),
    "indexed_capital_share": Rule(
        Text("price index and productivity factor apply to operating costs only"),
        _DRAFT,
        Decimal(0),
    ),
    "passed_items": Rule(
        Text(
            "upstream networks, pensions, smart-meter fees and what the decision names pass through"
        ),
        _DRAFT,
    ),
    "equity_share": Rule(
        Text("capital earns one weighted rate, at 40 % equity"), _WEAK, Decimal("0.4")
    ),
    "formula": Rule(Text("the cap's formula, with removal in equal steps"), _OURS),
    "account": Rule(Text("account and annuities go on as in period 4"), _OURS),
    "capital": Rule(
        Text("assets are valued, and surcharge and deduction go on, as in period 4"), _OURS
    ),
    "charges": Rule(Text("prices are formed as under StromNEV"), _OURS),
    "gas_charges": Rule(Text("prices are formed as under GasNEV"), _OURS),
}

_RAMEN = "RAMEN"
PARAMETERS = {
    each.name: each
    for each in (
        Quantity("removal_years", "Years of removal", "Jahre des Abbaus", _RAMEN, "plain"),
        Quantity("efficiency_floor", "Least efficiency", "Mindesteffizienz", _RAMEN, "fraction"),
        Quantity(
            "indexed_capital_share",
            "Indexed share of capital costs",
            "Indexierter Anteil der Kapitalkosten",
            _RAMEN,
            "fraction",
        ),
        Quantity("equity_share", "Equity share", "Eigenkapitalanteil", _RAMEN, "fraction"),
    )
}
BASE_CAPITAL_COSTS = Quantity(
    "base_capital_costs", "Capital costs of the base year", "Kapitalkosten im Basisjahr", _RAMEN
)
OPERATING_COSTS = Quantity("operating_costs", "Operating costs", "Betriebskosten", _RAMEN)
KEPT_SHARE = Quantity("kept_share", "Share kept", "Verbleibender Anteil", _RAMEN, "factor")
UNINDEXED_COSTS = Quantity(
    "unindexed_costs",
    "Capital costs and bonus, not indexed",
    "Kapitalkosten und Bonus, nicht indexiert",
    _RAMEN,
)
MODELLED_CAP = Quantity(
    "modelled_cap", "Determined cap by our formula", "Festlegung nach unserer Formel", _RAMEN
)
PRINTED_DIFFERENCE = Quantity(
    "printed_difference", "Printed cap less our formula", "Beschluss abzüglich Formel", _RAMEN
)


def cost_basis(
    base: cap.BaseYear,
    capital: Figure,
    deduction: Figure | None,
    removal_years: Figure,
    indexed_share: Figure,
    year: int,
) -> cap.CostBasis:
    """Splits a year's costs into those that move with prices and those that do not.

    opex_0 * kept_t moves with prices. (capex_0 - deduction_t) * kept_t + B_0/T does not.
    """
    period = base.period
    operating = OPERATING_COSTS(
        base.total_costs - base.non_controllable - capital, period.base_year
    )
    steps = smaller(constant(period.count(year)) / removal_years, 1)
    removed = cap.DISTRIBUTION_FACTOR(steps.noting(RULES["formula"].note), year)
    kept = KEPT_SHARE(1 - removed * (1 - base.efficiency), year)
    continued = capital - deduction if deduction else capital
    parts: list[Named] = [removed]
    unindexed = continued * (1 - indexed_share) * kept
    if base.bonus:
        parts.append(cap.YEARLY_BONUS(base.bonus / len(period.years), year))
        unindexed = unindexed + parts[-1]
    indexed = cap.COST_BASIS((operating + continued * indexed_share) * kept, year)
    return cap.CostBasis(indexed, parts, UNINDEXED_COSTS(unindexed, year))
