"""The invented books of Musterstadt for 2017 to 2021, and their way through the cost review."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from regledger.demo.drafts import Draft, event

_event = partial(event, "musterstadt-strom")
_POWER, _GAS, _OTHER = "electricity_network", "gas_network", "other_activities"
# Each key's percentages.
_KEYS = {
    "Personal": {_POWER: 60, _GAS: 25, _OTHER: 15},
    "Umsatz": {_POWER: 50, _GAS: 20, _OTHER: 30},
}
# Each account's name, position, activity or key, and balance at the end of 2021.
_ACCOUNTS = {
    "0400": ("Stromnetz", "Bilanz 1.2.2", _POWER, 52_000_000),
    "0410": ("Gasnetz", "Bilanz 1.2.2", _GAS, 21_000_000),
    "0500": ("Bäder und Parkhäuser", "Bilanz 1.2.1", _OTHER, 9_000_000),
    "1200": ("Forderungen aus Netzentgelten", "Bilanz 2.2.1.6", _POWER, 900_000),
    "1800": ("Bank", "Bilanz 2.4.6", "Umsatz", 620_000),
    "2980": ("Baukostenzuschüsse Strom", "Bilanz 10", _POWER, -7_000_000),
    "3000": ("Pensionsrückstellungen", "Bilanz 11.1", "Personal", -9_000_000),
    "3150": ("Darlehen Stromnetz", "Bilanz 12.2", _POWER, -14_000_000),
    "3300": ("Lieferanten Stromnetz", "Bilanz 12.4.7", _POWER, -1_000_000),
    "4000": ("Netzentgelte Strom", "GuV 1.1", _POWER, -31_000_000),
    "4100": ("Netzentgelte Gas", "GuV 1.10", _GAS, -9_000_000),
    "4400": ("Erlöse Bäder und Parkhäuser", "GuV 1.20", _OTHER, -6_000_000),
    "4930": ("Auflösung der Baukostenzuschüsse", "GuV 1.18", _POWER, -602_000),
    "5100": ("Verlustenergie", "GuV 5.1.1", _POWER, 1_040_000),
    "5150": ("Vermiedene Netzentgelte", "GuV 5.1.2.3", _POWER, 521_000),
    "5200": ("Material Stromnetz", "GuV 5.1.11", _POWER, 2_304_778),
    "5400": ("Material Bäder und Parkhäuser", "GuV 5.1.11", _OTHER, 3_000_000),
    "5900": ("Vorgelagertes Stromnetz", "GuV 5.2.1.1", _POWER, 8_149_000),
    "5910": ("Instandhaltung Stromnetz", "GuV 5.2.5", _POWER, 4_900_000),
    "5950": ("Fremdleistungen Gasnetz", "GuV 5.2.6", _GAS, 4_000_000),
    "6000": ("Löhne und Gehälter", "GuV 6.1", "Personal", 8_700_000),
    "6100": ("Soziale Abgaben", "GuV 6.2.2", "Personal", 1_700_000),
    "6140": ("Altersversorgung", "GuV 6.2.1", "Personal", 600_000),
    "6220": ("Abschreibungen Stromnetz", "GuV 7.2", _POWER, 3_400_000),
    "6300": ("Sonstiger Aufwand", "GuV 8.14", "Umsatz", 1_300_000),
    "6310": ("Mieten", "GuV 8.1", "Umsatz", 900_000),
    "6400": ("Versicherungen", "GuV 8.2", "Umsatz", 500_000),
    "6600": ("Werbung", "GuV 8.6", "Umsatz", 160_000),
    "6825": ("Rechts- und Beratungskosten", "GuV 8.5", "Umsatz", 800_000),
    "7320": ("Darlehenszinsen Stromnetz", "GuV 13.3", _POWER, 420_000),
}
_EQUITY = {_POWER: ("2900", "Strom"), _GAS: ("2910", "Gas"), _OTHER: ("2920", "übrige Sparten")}
_DRAFT = {
    "GuV 5.1.1": 990_000,
    "GuV 5.2.5": 4_500_000,
    "GuV 6.1": 4_888_000,
    "GuV 8.5": 332_000,
    "GuV 13.3": 385_000,
}


def _balance(number: str, year: int) -> int:
    """Returns an account's balance. Expenses and income were lower in each earlier year."""
    _, position, _, amount = _ACCOUNTS[number]
    if year == 2021:
        return amount
    # Much maintenance was saved up for the base year.
    amount = {"1200": 840_000, "5910": 3_700_000}.get(number, amount)
    return amount * (100 - 2 * (2021 - year)) // 100_000 * 1000 if "GuV" in position else amount


def _trial_balance(year: int) -> list[dict[str, object]]:
    """Returns a year's accounts. Each activity's equity is what makes its accounts balance."""
    accounts: dict[str, tuple[str, int]] = {}
    sums = Counter[str]()
    for number, (name, _, whose, _) in _ACCOUNTS.items():
        accounts[number] = name, _balance(number, year)
        for activity, percent in _KEYS.get(whose, {whose: 100}).items():
            sums[activity] += _balance(number, year) * percent // 100
    for activity, (number, name) in _EQUITY.items():
        accounts[number] = f"Kapital {name}", -sums[activity]
    return [
        {"account": number, "name": name, "account_balance": balance}
        for number, (name, balance) in sorted(accounts.items())
    ]


def _rules() -> Iterator[dict[str, str]]:
    for number, (_, position, whose, _) in _ACCOUNTS.items():
        field = "allocation_key" if whose in _KEYS else "activity"
        yield {"account": number, "form_position": position, field: whose}
    for activity, (number, _) in _EQUITY.items():
        yield {"account": number, "form_position": "Bilanz 7.2", "activity": activity}


def events() -> Iterator[Draft]:
    day, source = "2022-06-28", "Kostenbericht 2021"
    for year in range(2017, 2022):
        accounts, origin = _trial_balance(year), f"Erfundene Summen- und Saldenliste {year}"
        yield _event("trial_balance_reported", day, origin, year=year, accounts=accounts)
    rules = sorted(_rules(), key=lambda rule: rule["account"])
    yield _event("accounts_mapped", day, source, year=2017, rules=rules)
    for label, percents in _KEYS.items():
        shares = {activity: Decimal(each) / 100 for activity, each in percents.items()}
        yield _event(
            "allocation_key_set", day, source, year=2017, label=label, activity_shares=shares
        )
    for position, amount, reason in (
        ("GuV 6.1", -120_000, "Einmalige Abfindungen"),
        ("GuV 8.6", -80_000, "Werbung dient nicht dem Netzbetrieb"),
    ):
        about = {"year": 2021, "form_position": position, "reason": reason}
        yield _event("cost_adjusted", day, source, amount=amount, **about)
    for position, amount in _DRAFT.items():
        about = {"year": 2021, "form_position": position, "amount": amount}
        yield _event("position_drafted", "2023-03-15", "Anhörung zur Kostenprüfung", **about)
