"""§ 11 Abs. 2 and 5 ARegV: the costs that pass through the cap, and the year each counts in."""

from dataclasses import dataclass
from typing import Literal

from regledger.law.periods import FIRST_YEAR, Sector

Basis = Literal["planned", "actual"]


@dataclass(frozen=True)
class CostItem:
    name: str
    number: str
    de: str
    # § 4 Abs. 3: from this cap year the planned amount counts, before it the actual of t - 2.
    on_plan_from: int | None = None
    # § 5 Abs. 1: from this year the account settles the actual against the amount in the cap.
    trued_up_from: int | None = None
    is_revenue: bool = False
    first_period: int = 1
    # For an item that was repealed: the last cap that it adjusts.
    last_cap: int | None = None

    def is_repealed(self, year: int) -> bool:
        return self.last_cap is not None and year > self.last_cap

    def is_on_plan(self, year: int) -> bool:
        return self.on_plan_from is not None and year >= self.on_plan_from

    def report_for(self, cap_year: int) -> tuple[int, Basis]:
        """Returns the year and basis of the reported amount that enters a year's cap."""
        return (cap_year, "planned") if self.is_on_plan(cap_year) else (cap_year - 2, "actual")

    def is_trued_up(self, year: int) -> bool:
        has_begun = self.trued_up_from is not None and year >= self.trued_up_from
        return has_begun and not self.is_repealed(year)


_ALWAYS = FIRST_YEAR
UNITEMISED = "other"
# The caps that Nr. 14 may or may not have adjusted, since we lack the day of its repeal.
UNSURE_YEARS = {"cable_equalisation": range(2022, 2027)}
DEDUCTION_RELEASE = "deduction_release"

# The lists are those of the texts of July 2012, July 2017, April 2021 and July 2021. The first
# years between those texts are our reading.
ITEMS = {
    item.name: item
    for item in (
        CostItem("purchase_obligations", "Nr. 1", "Abnahme- und Vergütungspflichten"),
        CostItem("concession_fees", "Nr. 2", "Konzessionsabgaben"),
        CostItem("operating_taxes", "Nr. 3", "Betriebssteuern"),
        CostItem("upstream_network", "Nr. 4", "Vorgelagerte Netzebenen", _ALWAYS, _ALWAYS),
        CostItem("inverter_retrofit", "Nr. 5", "Nachrüstung nach SysStabV", _ALWAYS, _ALWAYS),
        CostItem("investment_measures", "Nr. 6", "Investitionsmaßnahmen", _ALWAYS, _ALWAYS),
        CostItem(DEDUCTION_RELEASE, "Nr. 6a", "Auflösung des Abzugsbetrags", 2020),
        CostItem("underground_cables", "Nr. 7", "Mehrkosten für Erdkabel"),
        CostItem("avoided_charges", "Nr. 8", "Vermiedene Netzentgelte", _ALWAYS, _ALWAYS),
        CostItem("municipal_payments", "Nr. 8b", "Zahlungen an Städte und Gemeinden"),
        CostItem("wage_supplements", "Nr. 9", "Lohnzusatz- und Versorgungsleistungen"),
        CostItem("works_council", "Nr. 10", "Betriebs- und Personalratstätigkeit"),
        CostItem("training", "Nr. 11", "Aus- und Weiterbildung, Betriebskitas"),
        CostItem("cross_border_allocation", "Nr. 12", "Grenzüberschreitende Kostenaufteilung"),
        CostItem("research", "Nr. 12a", "Forschung und Entwicklung"),
        CostItem("contribution_release", "Nr. 13", "Auflösung von BKZ und NAKB", 2017, 2020, True),
        # It is gone from the text of August 2026, and we lack the day of its repeal.
        CostItem("cable_equalisation", "Nr. 14", "Ausgleich nach § 2 EnLAG", last_cap=2026),
        # It is gone from the text of April 2021. We read the year from § 34 Abs. 13.
        CostItem(
            "offshore_balancing", "Nr. 15", "Ausgleich nach § 17d EnWG", 2017, 2017, last_cap=2018
        ),
        CostItem("reserves", "Nr. 16", "Kapazitätsreserve, Sicherheitsbereitschaft", 2017, 2017),
        # It is gone from the text of July 2021. Such costs are then redispatch.
        CostItem(
            "curtailment_compensation",
            "Nr. 17",
            "Entschädigungen nach EEG",
            2017,
            2017,
            last_cap=2021,
        ),
        CostItem("interconnectors", "Nr. 18", "Verbindungsleitungen (§ 28g EnWG)", 2022, 2022),
        CostItem("procedural_regulation", "Satz 2, 3", "Wirksame Verfahrensregulierung"),
        # Of RAMEN. When each counts is our assumption.
        CostItem("pensions", "RAMEN", "Versorgungsleistungen", first_period=5),
        CostItem(
            "smart_meter_fees",
            "RAMEN",
            "Entgelte für intelligente Messsysteme",
            _ALWAYS,
            _ALWAYS,
            first_period=5,
        ),
        CostItem(UNITEMISED, "", "Nicht aufgeschlüsselte Kostenanteile"),
    )
}

REDISPATCH = "redispatch"
VOLATILE_NAMES = {"losses": "Verlustenergie", "fuel_gas": "Treibenergie", REDISPATCH: "Redispatch"}

_OF_ELECTRICITY = (
    *("inverter_retrofit", "underground_cables", "avoided_charges", "municipal_payments"),
    *("cable_equalisation", "offshore_balancing", "reserves", "curtailment_compensation"),
    *("interconnectors", "smart_meter_fees", "losses", REDISPATCH),
)


def is_of_sector(name: str, sector: Sector) -> bool:
    return name not in _OF_ELECTRICITY if sector == "gas" else name != "fuel_gas"


def german_name(name: str) -> str:
    return ITEMS[name].de if name in ITEMS else VOLATILE_NAMES.get(name, name)


def volatile_item(kind: str, trued_up: bool) -> CostItem:
    """Returns the rules for one kind of volatile cost.

    These costs always enter the cap as planned (§ 4 Abs. 3 Nr. 3), and are trued up only where
    ordered.
    """
    return CostItem(kind, "Abs. 5", german_name(kind), _ALWAYS, _ALWAYS if trued_up else None)
