"""§§ 4 to 11 StromNEV and GasNEV: a year's network costs, with the return on equity."""

from typing import NamedTuple

from regledger.figures import ZERO, Figure, Named, Quantity, larger, smaller
from regledger.law.capital.surcharge import EQUITY_SHARE, Rates


def _quantity(name: str, en: str, de: str, section: str) -> Quantity:
    return Quantity(name, en, de, f"§ {section} StromNEV, GasNEV")


CLAIMED = _quantity("claimed", "Claimed", "Beantragt", "5")
CUT = _quantity("cut", "Cut", "Kürzung", "4 Abs. 1")
RECOGNISED = _quantity("recognised", "Recognised", "Anerkannt", "4 Abs. 2")
NETWORK_COSTS = _quantity("network_costs", "Network costs", "Netzkosten", "4 Abs. 2")
GROUP_DEPRECIATION = _quantity("group_depreciation", "Depreciation", "Abschreibungen", "6")
GROUP_RESIDUAL = _quantity(
    "group_residual", "Mean residual value", "Mittlerer Restwert", "7 Abs. 1"
)
DEPRECIATION = _quantity("depreciation", "Depreciation", "Kalkulatorische Abschreibungen", "6")
OLD_AT_COST = Quantity(
    "old_at_cost", "Old assets at cost", "Altanlagen zu AK/HK", "§ 7 Abs. 1 StromNEV, GasNEV"
)
OLD_AT_REPLACEMENT = Quantity(
    "old_at_replacement",
    "Old assets at replacement value",
    "Altanlagen zu Tagesneuwerten",
    "§ 7 Abs. 1 StromNEV, GasNEV",
)
NEW_ASSETS = _quantity("new_assets", "New assets", "Neuanlagen", "7 Abs. 1")
BALANCE_ITEM = Quantity(
    "balance_item", "Item of the balance sheet", "Bilanzposten", "§ 7 StromNEV, GasNEV"
)
OTHER_ASSETS = Quantity(
    "other_assets",
    "Financial and current assets",
    "Finanzanlagen und Umlaufvermögen",
    "§ 7 Abs. 1 StromNEV, GasNEV",
)
CONTRIBUTIONS_HELD = Quantity(
    "contributions_held",
    "Contributions not yet released",
    "Restwerte der Zuschüsse",
    "§ 7 Abs. 2 StromNEV, GasNEV",
)
OTHER_CAPITAL = Quantity(
    "other_capital",
    "Other deductible capital and debt",
    "Übriges Abzugs- und Fremdkapital",
    "§ 7 Abs. 1, 2 StromNEV, GasNEV",
)
EQUITY_RATIO = Quantity(
    "equity_ratio",
    "1. Equity ratio",
    "1. Eigenkapitalquote",
    "§ 6 Abs. 2 StromNEV, GasNEV",
    "fraction",
)
NECESSARY_ASSETS = _quantity(
    "necessary_assets", "Necessary assets", "Betriebsnotwendiges Vermögen", "7 Abs. 1"
)
NECESSARY_EQUITY = _quantity(
    "necessary_equity", "2. Necessary equity", "2. Betriebsnotwendiges Eigenkapital", "7 Abs. 1"
)
EXCESS_EQUITY = _quantity(
    "excess_equity", "3. Equity above 40 %", "3. Eigenkapital über 40 %", "7 Abs. 1 Satz 5"
)
NEW_SHARE = Quantity(
    "new_share",
    "4. Share of new assets",
    "4. Anteil der Neuanlagen",
    "§ 7 Abs. 3 StromNEV, GasNEV",
    "fraction",
)
EQUITY_RETURN = _quantity("equity_return", "5. Return on equity", "5. Eigenkapitalverzinsung", "7")
TRADE_TAX = _quantity("trade_tax", "Trade tax", "Kalkulatorische Gewerbesteuer", "8")
DISPOSALS = Quantity(
    "disposals",
    "A fifth of what disposals leave",
    "Ein Fünftel der Anlagenabgänge",
    "§ 5 StromNEV, GasNEV",
)
SERVICE_FEE = _quantity("service_fee", "Fee paid", "Gezahltes Dienstleistungsentgelt", "4 Abs. 5a")
PROVIDERS_COSTS = _quantity(
    "providers_costs", "The provider's own costs", "Kosten des Dienstleisters", "4 Abs. 5a"
)
NON_CONTROLLABLE_PART = _quantity(
    "non_controllable_part", "Non-controllable part", "Nicht beeinflussbarer Anteil", "5 Abs. 2"
)
_RECOVERY = "§ 3a Abs. 6, § 11 StromNEV"
RECOVERED = Quantity("recovered", "Revenue", "Erlöse", _RECOVERY)
COSTS_CHARGED = Quantity(
    "costs_charged", "Costs on which the charges rest", "Zugrunde gelegte Netzkosten", _RECOVERY
)
RECOVERY_RATE = Quantity("recovery_rate", "Interest rate", "Zinssatz", _RECOVERY, "fraction")
RECOVERY_BALANCE = Quantity(
    "recovery_balance", "Balance with interest", "Saldo mit Zinsen", _RECOVERY
)
CARRIED_BALANCE = Quantity(
    "carried_balance", "Balances of earlier years", "Salden der Vorjahre", _RECOVERY
)

# § 11 Satz 4 spreads a balance over three years; § 3a Abs. 6 settles it in the next.
RECOVERY_YEARS = {"network": 3, "offshore": 1}


class Capital(NamedTuple):
    """One owner's balance sheet for a year, each item as the mean of its start and end."""

    old_at_cost: Named
    old_at_replacement: Named
    new_assets: Named
    other_assets: Named
    contributions: Named
    other_capital: Named


class ReturnRates(NamedTuple):
    new: Figure
    old: Figure
    excess: Figure


class EquityReturn(NamedTuple):
    assets: Named
    equity: Named
    excess: Named
    new_share: Named
    amount: Named


def share(part: Figure, whole: Figure) -> Figure:
    return part / whole if whole.value else ZERO


def blended(at_cost: Figure, at_replacement: Figure, ratio: Figure) -> Figure:
    """Returns the value of old assets: the part financed by equity counts at replacement value."""
    return at_cost * (1 - ratio) + at_replacement * ratio


def equity_ratio(capital: Capital, year: int, of: str) -> Named:
    assets = capital.old_at_cost + capital.new_assets + capital.other_assets
    equity = assets - capital.contributions - capital.other_capital
    return EQUITY_RATIO(larger(smaller(share(equity, assets), EQUITY_SHARE), 0), year, of)


def equity_return(
    capital: Capital, ratio: Figure, rates: ReturnRates, year: int, of: str
) -> EquityReturn:
    fixed = blended(capital.old_at_cost, capital.old_at_replacement, ratio) + capital.new_assets
    assets = NECESSARY_ASSETS(fixed + capital.other_assets, year, of)
    equity = NECESSARY_EQUITY(assets - capital.contributions - capital.other_capital, year, of)
    excess = EXCESS_EQUITY(larger(equity - EQUITY_SHARE * assets, 0), year, of)
    # Without fixed assets there are no old ones, and the rate for new assets applies.
    new = NEW_SHARE(capital.new_assets / fixed if fixed.value else 1, year, of)
    mixed = new * rates.new + (1 - new) * rates.old
    # Negative equity bears the rate for new assets on all of it.
    amount = (
        (larger(equity, 0) - excess) * mixed
        + excess * rates.excess
        + smaller(equity, 0) * rates.new
    )
    return EquityReturn(assets, equity, excess, new, EQUITY_RETURN(amount, year, of))


def weighted_return(
    capital: Capital, ratio: Figure, rates: Rates, year: int, of: str
) -> tuple[EquityReturn, Figure]:
    """Returns period 5's return on equity and interest on debt, whatever is really owed."""
    fixed = blended(capital.old_at_cost, capital.old_at_replacement, ratio) + capital.new_assets
    assets = NECESSARY_ASSETS(fixed + capital.other_assets, year, of)
    base = assets - capital.contributions
    equity = NECESSARY_EQUITY(base * rates.equity_share, year, of)
    amount = EQUITY_RETURN(equity * rates.equity, year, of)
    steps = EquityReturn(assets, equity, EXCESS_EQUITY(0, year, of), NEW_SHARE(1, year, of), amount)
    return steps, base * rates.debt_share * rates.debt


def recovery_balance(costs: Figure, revenue: Figure, rate: Figure, year: int, of: str) -> Named:
    """Returns the costs less the revenue, with interest on half of that.

    A positive balance is owed to the operator.
    """
    return RECOVERY_BALANCE(((costs - revenue) * (1 + rate / 2)).round(), year, of)
