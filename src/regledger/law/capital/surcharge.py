"""§ 10a ARegV: the capital costs of what was invested after the base year."""

from decimal import Decimal
from typing import NamedTuple

from regledger.figures import EXACT, Figure, Quantity

_PROVISION = "§ 10a ARegV"
EQUITY_RATE = Quantity(
    "equity_rate", "Equity rate", "Eigenkapitalzinssatz", "§ 7 Abs. 6 StromNEV, GasNEV", "fraction"
)
OLD_EQUITY_RATE = Quantity(
    "old_equity_rate",
    "Equity rate for old assets",
    "Eigenkapitalzinssatz für Altanlagen",
    "§ 7 Abs. 6 StromNEV, GasNEV",
    "fraction",
)
DEBT_RATE = Quantity(
    "debt_rate", "Debt rate", "Fremdkapitalzinssatz", "§ 7 Abs. 7 StromNEV, GasNEV", "fraction"
)
MULTIPLIER = Quantity(
    "trade_tax_multiplier",
    "Trade tax multiplier",
    "Gewerbesteuerhebesatz",
    "§ 8 StromNEV, GasNEV",
    "fraction",
)
DEPRECIATION = Quantity("surcharge_depreciation", "Depreciation", "Abschreibungen", _PROVISION)
INTEREST_BASE = Quantity(
    "interest_base", "Interest base", "Verzinsungsbasis", "§ 10a Abs. 5, 6 ARegV"
)
INTEREST = Quantity("surcharge_interest", "Interest", "Verzinsung", "§ 10a Abs. 4, 7 ARegV")
TRADE_TAX = Quantity("surcharge_trade_tax", "Trade tax", "Gewerbesteuer", "§ 10a Abs. 8 ARegV")
GROUP_COST = Quantity("group_cost", "Cost", "AK/HK", "§ 10a Abs. 9 ARegV")
COMPUTED = Quantity(
    "computed_surcharge", "Computed surcharge", "Berechneter Kapitalkostenaufschlag", _PROVISION
)

EQUITY_SHARE = Decimal("0.4")
_TRADE_TAX_RATE = Decimal("0.035")
# The regulator's determinations of August 2023 and January 2024 set yearly rates from here on.
YEARLY_RATES_FROM = 2024
_RISK_PREMIUM, _TAX_FACTOR = Decimal("0.03"), Decimal("1.226")


class Rates(NamedTuple):
    equity: Figure
    debt: Figure
    equity_share: Figure | Decimal = EQUITY_SHARE

    @property
    def debt_share(self) -> Figure | Decimal:
        share = self.equity_share
        return 1 - share if isinstance(share, Figure) else EXACT.subtract(1, share)


def yearly_equity_rate(mean_bond_yield: Figure) -> Figure:
    return ((mean_bond_yield + _RISK_PREMIUM) * _TAX_FACTOR).round(4)


def implied_bond_yield(yearly_equity: Figure) -> Figure:
    return (yearly_equity / _TAX_FACTOR - _RISK_PREMIUM).round(4)


def interest(base: Figure, rates: Rates) -> Figure:
    return base * (rates.equity_share * rates.equity + rates.debt_share * rates.debt)


def trade_tax(equity_return: Figure, multiplier: Figure) -> Figure:
    """Returns the trade tax on a return on equity. The tax is not grossed up."""
    return equity_return * _TRADE_TAX_RATE * multiplier


def trade_tax_on(base: Figure, rates: Rates, multiplier: Figure) -> Figure:
    return trade_tax(base * rates.equity_share * rates.equity, multiplier)
