"""The yearly applications and notices, by the law of the year in which each falls due."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from regledger.law import congestion, periods
from regledger.law.periods import FIRST_YEAR, LAST_YEAR, Applicability, Role, Sector
from regledger.words import Label, Text

# Past the last year of period 5. A duty that runs until then is assumed to outlive ARegV.
_END = max(known[-1].years.stop for known in periods.PERIODS.values())
ASSUMED = Text("Assumed to go on in period 5 as before. We have not seen the text of RAMEN.")


@dataclass(frozen=True)
class Duty:
    name: str
    title: Text
    provision: str
    # The years that it concerns, and its day: so many years after, in this month, on this day.
    years: Collection[int]
    due: tuple[int, int, int]
    scope: Applicability | None = None
    roles: tuple[Role, ...] = ("distribution", "transmission")
    sectors: tuple[Sector, ...] = ("electricity", "gas")

    def due_on(self, year: int) -> date:
        later, month, day = self.due
        return date(year + later, month, day)

    def concerns(self, sector: Sector, role: Role, year: int) -> bool:
        if year not in self.years or role not in self.roles or sector not in self.sectors:
            return False
        if year not in periods.regulated_years(sector):
            return False
        return not self.scope or self.scope.covers(role, "regular", periods.period_of(sector, year))


class Filing(NamedTuple):
    """A duty that ends in a document."""

    duty: str
    short: Text
    title: Text
    provision: str

    def provision_for(self, sector: Sector) -> str:
        return self.provision.replace("StromNEV", "GasNEV") if sector == "gas" else self.provision


FILINGS = {
    "surcharge": Filing(
        "surcharge_application",
        Label("Surcharge", "Kapitalkostenaufschlag"),
        Label("Application for the capital cost surcharge", "Antrag auf Kapitalkostenaufschlag"),
        "§ 4 Abs. 4 Satz 1 Nr. 1, § 10a Abs. 9 ARegV",
    ),
    "price-sheet": Filing(
        "price_sheet",
        Label("Price sheet", "Preisblatt"),
        Label("Price sheet", "Preisblatt Netznutzung"),
        "§ 20 Abs. 1 EnWG",
    ),
    "account": Filing(
        "account_application",
        Label("Account", "Regulierungskonto"),
        Label("Application for the regulatory account", "Antrag zum Regulierungskonto"),
        "§ 4 Abs. 4 Satz 1 Nr. 1a, § 5 Abs. 4 ARegV",
    ),
    "cap-notice": Filing(
        "cap_notice",
        Label("Notice of the cap", "Mitteilung der Erlösobergrenze"),
        Label("Notice of the adjusted cap", "Mitteilung der angepassten Erlösobergrenze"),
        "§ 28 Satz 1 Nr. 1, 3, 4 ARegV",
    ),
    "customer-notice": Filing(
        "customer_notice",
        Label("Customer numbers", "Kundenzahl"),
        Label("Notice of customer numbers", "Mitteilung der Kundenzahl"),
        "§ 28 Satz 2 ARegV",
    ),
}
# Those that go to the regulator. The price sheet is published instead.
LETTERS = tuple(kind for kind in FILINGS if kind != "price-sheet")
# The documents that end no duty.
REPORTS = {
    "charges-report": Filing(
        "",
        Label("Report on the charges", "Entgeltbericht"),
        Label("Report on the network charges", "Bericht über die Ermittlung der Netzentgelte"),
        "§ 28 StromNEV",
    ),
    "year-end": Filing(
        "",
        Label("Year-end closing", "Jahresabschluss"),
        Label("The regulatory account at the year's end", "Regulierungskonto im Jahresabschluss"),
        "§§ 249, 253 HGB",
    ),
    "investment-report": Filing(
        "",
        Label("Investment report", "Investitionsbericht"),
        Label("Report on the investments", "Bericht zum Investitionsverhalten"),
        "§ 21 ARegV",
    ),
}
# The duties without a document, by the name that `duty_filed` gives them.
FURTHER_DUTIES = {
    "expansion-application": Label("Expansion factor", "Antrag zum Erweiterungsfaktor"),
    "account-notice": Label("Account data", "Mitteilung der Kontodaten"),
    "congestion-reference": Label("Congestion reference", "Mitteilung des Referenzwerts"),
    "congestion-result": Label("Congestion result", "Mitteilung der Engpasskosten"),
    "measure-application": Label("Investment measures", "Antrag auf Investitionsmaßnahmen"),
    "measure-notice": Label("Notice of measures", "Mitteilung der Investitionsmaßnahmen"),
    "simplified-application": Label("Simplified procedure", "Antrag zum vereinfachten Verfahren"),
    "relief-application": Label(
        "Relief from the deduction", "Härtefallantrag zum Kapitalkostenabzug"
    ),
    "offshore-balance": Label("Offshore balance", "Saldo der Offshore-Anbindung"),
}
# What `duty_filed` calls each duty of the calendar.
FILED_AS = {filing.duty: kind for kind, filing in FILINGS.items()} | {
    kind.replace("-", "_"): kind for kind in FURTHER_DUTIES
}

_ACCOUNT = Text("Apply for the account balance of {year}")
_MEASURE = Text("If wanted, apply for investment measures that begin in {year}")


def _measures(sector: Sector, role: Role, last_year: int) -> Duty:
    """Returns the duty to apply for an investment measure nine months before its year.

    That notice dates from March 2012. § 34 Abs. 7 and § 35 Abs. 3, 4 end the applications with
    `last_year`.
    """
    years, provision = range(2013, last_year + 1), "§ 23 Abs. 3 ARegV"
    return Duty(
        "measure_application", _MEASURE, provision, years, (-1, 3, 31), None, (role,), (sector,)
    )


def _simplified(sector: Sector, first_year: int) -> Duty:
    """Returns the duty to apply for the simplified procedure, for a period's first year.

    The amendment of September 2016 moved the day from 30 June to 31 March.
    """
    is_early = first_year - 2 <= 2016
    return Duty(
        "simplified_application",
        Text("If wanted, apply for the simplified procedure from {year}"),
        "§ 24 Abs. 4 ARegV 2012" if is_early else "§ 24 Abs. 4 ARegV",
        (first_year,),
        (-2, 6, 30) if is_early else (-2, 3, 31),
        roles=("distribution",),
        sectors=(sector,),
    )


def _hardship(sector: Sector) -> Duty:
    return Duty(
        "relief_application",
        Text("If wanted, apply for relief from the deduction from {year}"),
        "§ 34a Abs. 1 ARegV",
        (periods.period(sector, 4).years[0],),
        (-1, 6, 30),
        roles=("distribution",),
        sectors=(sector,),
    )


DUTIES = (
    Duty(
        "cap_notice",
        Text("Notify the adjusted cap and charges of {year}"),
        "§ 28 Satz 1 Nr. 1, 4 ARegV",
        range(FIRST_YEAR + 1, _END),
        (0, 1, 1),
    ),
    Duty(
        "customer_notice",
        Text("Notify the customers at the end of {year}"),
        "§ 28 Satz 2 ARegV",
        range(2016, _END),
        (1, 3, 31),
        roles=("distribution",),
    ),
    Duty(
        "expansion_application",
        Text("Apply for the expansion factor of {year}"),
        "§ 4 Abs. 4 Satz 2, § 10 ARegV",
        range(FIRST_YEAR + 1, _END),
        (-1, 6, 30),
        periods.EXPANSION,
    ),
    Duty(
        "surcharge_application",
        Text("Apply for the capital cost surcharge of {year}"),
        "§ 4 Abs. 4 Satz 2, § 10a ARegV",
        range(FIRST_YEAR, _END),
        (-1, 6, 30),
        periods.CAPITAL_COSTS,
    ),
    Duty(
        "account_notice",
        Text("Notify the account data of {year}"),
        "§ 28 Nr. 2 ARegV 2012",
        range(FIRST_YEAR, 2016),
        (1, 6, 30),
    ),
    Duty(
        "account_application",
        _ACCOUNT,
        "§ 4 Abs. 4 Satz 3, § 5 ARegV 2017",
        range(2016, 2021),
        (1, 6, 30),
    ),
    Duty(
        "account_application",
        _ACCOUNT,
        "§ 4 Abs. 4 Satz 3, § 5 ARegV",
        range(2021, _END),
        (1, 12, 31),
    ),
    Duty(
        "congestion_reference",
        Text("Notify the congestion reference of {year}"),
        "§ 17 Abs. 1 ARegV",
        congestion.YEARS,
        (-1, 8, 31),
        roles=("transmission",),
        sectors=("electricity",),
    ),
    Duty(
        "congestion_result",
        Text("Notify the congestion difference and key of {year}"),
        "§ 17 Abs. 3 ARegV",
        congestion.YEARS,
        (1, 8, 31),
        roles=("transmission",),
        sectors=("electricity",),
    ),
    Duty(
        "price_sheet",
        Text("Publish the price sheet of {year}"),
        "§ 20 Abs. 1 EnWG",
        range(2012, _END),
        (-1, 10, 15),
    ),
    _measures("electricity", "distribution", 2018),
    _measures("gas", "distribution", 2017),
    _measures("electricity", "transmission", 2023),
    _measures("gas", "transmission", 2022),
    Duty(
        "measure_notice",
        Text("Notify the investment measures of {year} and the year before"),
        "§ 28 Satz 1 Nr. 6 ARegV",
        range(2013, LAST_YEAR + 2),
        (0, 1, 1),
    ),
    *(
        _simplified(sector, period.years[0])
        for sector, known in periods.PERIODS.items()
        for period in known[1:]
    ),
    *map(_hardship, periods.PERIODS),
    Duty(
        "offshore_balance",
        Text("With offshore connections: work out their balance of {year}"),
        "§ 3a Abs. 6 StromNEV",
        range(2019, _END),
        (1, 6, 30),
        roles=("transmission",),
        sectors=("electricity",),
    ),
)
