"""The way from a company's books to a network's costs (§ 6b Abs. 3 EnWG, § 6 ARegV)."""

from collections.abc import Mapping
from decimal import Decimal

from regledger.figures import Figure, Quantity, total
from regledger.law.periods import Sector
from regledger.words import Label

ACTIVITIES = {
    "electricity_network": Label("Electricity network", "Stromnetz"),
    "gas_network": Label("Gas network", "Gasnetz"),
    "other_electricity": Label("Other activities in electricity", "Übrige Tätigkeiten Strom"),
    "other_gas": Label("Other activities in gas", "Übrige Tätigkeiten Gas"),
    "smart_metering": Label("Smart metering", "Intelligenter Messstellenbetrieb"),
    "other_activities": Label("Other divisions", "Sonstige Sparten"),
}
ACTIVITY_OF: dict[Sector, str] = {"electricity": "electricity_network", "gas": "gas_network"}

# The form asks for the base year and the four before it.
YEARS_COMPARED = 5
# Our rule of thumb for a peculiarity of the base year: it raises the costs by more than a fifth of
# the position's earlier mean, and by more than a thousandth of all expenses.
FAR_FROM_MEAN, WORTH_A_LOOK = Decimal("0.2"), Decimal("0.001")

_UNBUNDLING, _BOOKS = "§ 6b Abs. 3 EnWG", "§ 4 Abs. 2, 3 StromNEV, GasNEV"
_BASE_YEAR = "§ 6 Abs. 2 ARegV"
ACCOUNT_BALANCE = Quantity("ledger_account", "Balance of an account", "Kontensaldo", "§ 238 HGB")
KEY_SHARE = Quantity(
    "key_share", "Share by the key", "Anteil laut Schlüssel", _UNBUNDLING, "fraction"
)
KEYED = Quantity("keyed_amount", "Shared out by a key", "Geschlüsselter Betrag", _UNBUNDLING)
BOOKED = Quantity("booked_amount", "Booked", "Gebucht", _UNBUNDLING)
ADJUSTMENT = Quantity("cost_adjustment", "Adjustment", "Hinzurechnung oder Kürzung", _BOOKS)
ADDITIONS = Quantity("cost_additions", "Additions", "Hinzurechnungen", _BOOKS)
REDUCTIONS = Quantity("cost_reductions", "Reductions", "Kürzungen", _BOOKS)
ADJUSTED = Quantity("adjusted_position", "After adjustments", "Nach Überleitung", _BOOKS)
DRAFTED = Quantity("drafted_position", "In the draft", "Laut Anhörung", "§ 67 EnWG")
EARLIER_MEAN = Quantity(
    "earlier_mean", "Mean of the years before", "Mittel der Vorjahre", _BASE_YEAR
)
ABOVE_MEAN = Quantity("above_mean", "Above the mean", "Über dem Mittel", _BASE_YEAR)
DEBITS = Quantity("debit_balances", "Debit balances", "Sollsalden", "§ 238 HGB")
CREDITS = Quantity("credit_balances", "Credit balances", "Habensalden", "§ 238 HGB")


def shared_out(balance: Figure, shares: Mapping[str, Figure]) -> dict[str, Figure]:
    """Splits a balance among activities, to the cent. The last takes the rest, so it adds up."""
    *others, last = shares
    parts = {name: (balance * shares[name]).round() for name in others}
    return parts | {last: balance - total(parts.values()) if others else balance}


def is_peculiar(raises_costs_by: Decimal, mean: Decimal, expenses: Decimal) -> bool:
    return raises_costs_by > max(FAR_FROM_MEAN * abs(mean), WORTH_A_LOOK * abs(expenses))
