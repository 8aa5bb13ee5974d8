"""The yearly applications and notices, by the law of the year in which each falls due."""

from dataclasses import dataclass
from datetime import date

from regledger.law import congestion, periods
from regledger.law.periods import FIRST_YEAR, LAST_YEAR, Applicability, Role, Sector
from regledger.words import Text

_END = LAST_YEAR + 1


@dataclass(frozen=True)
class Duty:
    name: str
    title: Text
    provision: str
    # The years that it concerns, and its day: so many years after, in this month, on this day.
    years: range
    due: tuple[int, int, int]
    scope: Applicability | None = None
    roles: tuple[Role, ...] = ("distribution", "transmission")
    is_joint: bool = False

    def due_on(self, year: int) -> date:
        later, month, day = self.due
        return date(year + later, month, day)

    def concerns(self, sector: Sector, role: Role, year: int) -> bool:
        if year not in self.years or role not in self.roles:
            return False
        if self.is_joint:
            return (sector, role) == ("electricity", "transmission")
        if year not in periods.regulated_years(sector):
            return False
        return not self.scope or self.scope.covers(role, "regular", periods.period_of(sector, year))


_ACCOUNT = Text("Apply for the account balance of {}", "Antrag zum Regulierungskonto {}")

DUTIES = (
    Duty(
        "cap_notice",
        Text(
            "Notify the adjusted cap and charges of {}",
            "Angepasste Erlösobergrenze und Entgelte {} mitteilen",
        ),
        "§ 28 Satz 1 Nr. 1, 4 ARegV",
        range(FIRST_YEAR + 1, _END),
        (0, 1, 1),
    ),
    Duty(
        "customer_notice",
        Text("Notify the customers at the end of {}", "Kundenzahl zum Jahresende {} mitteilen"),
        "§ 28 Satz 2 ARegV",
        range(2016, _END - 1),
        (1, 3, 31),
        roles=("distribution",),
    ),
    Duty(
        "expansion_application",
        Text("Apply for the expansion factor of {}", "Antrag auf Erweiterungsfaktor {}"),
        "§ 4 Abs. 4 Satz 2, § 10 ARegV",
        range(FIRST_YEAR + 1, _END),
        (-1, 6, 30),
        periods.EXPANSION,
    ),
    Duty(
        "surcharge_application",
        Text("Apply for the capital cost surcharge of {}", "Antrag auf Kapitalkostenaufschlag {}"),
        "§ 4 Abs. 4 Satz 2, § 10a ARegV",
        range(FIRST_YEAR, _END),
        (-1, 6, 30),
        periods.CAPITAL_COSTS,
    ),
    Duty(
        "account_notice",
        Text("Notify the account data of {}", "Daten zum Regulierungskonto {} mitteilen"),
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
        Text(
            "Notify the congestion reference of {}", "Referenzwert Engpassmanagement {} mitteilen"
        ),
        "§ 17 Abs. 1 ARegV",
        congestion.YEARS,
        (-1, 8, 31),
        is_joint=True,
    ),
    Duty(
        "congestion_result",
        Text(
            "Notify the congestion difference and key of {}",
            "Differenz und Schlüssel Engpassmanagement {} mitteilen",
        ),
        "§ 17 Abs. 3 ARegV",
        congestion.YEARS,
        (1, 8, 31),
        is_joint=True,
    ),
    Duty(
        "price_sheet",
        Text("Publish the price sheet of {}", "Preisblatt {} veröffentlichen"),
        "§ 20 Abs. 1 EnWG",
        range(2012, _END),
        (-1, 10, 15),
    ),
)
