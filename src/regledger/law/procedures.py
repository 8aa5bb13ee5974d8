"""The procedures before the regulator, from an application to a final decision."""

from calendar import monthrange
from datetime import date
from typing import Literal, NamedTuple

from regledger.figures import Quantity
from regledger.law import cap
from regledger.law.capital.kanu import TRANSFORMATION_ELEMENT
from regledger.words import Label, Text

State = Literal["open", "applied", "heard", "decided", "appealed", "final"]
HEARING = "§ 67 Abs. 1 EnWG"
APPEAL = "§ 78 Abs. 1 EnWG"


class Matter(NamedTuple):
    """Something that the regulator decides."""

    title: Text
    # The term of the cap that holds it. The cost review moves all of them.
    term: str | None


# By the name that events give as their `duty`.
MATTERS = {
    "surcharge": Matter(cap.CAPITAL_SURCHARGE.title, cap.CAPITAL_SURCHARGE.name),
    "account": Matter(Label("Account balance", "Saldo des Regulierungskontos"), "account_release"),
    "quality": Matter(cap.QUALITY_ELEMENT.title, cap.QUALITY_ELEMENT.name),
    "hardship": Matter(cap.HARDSHIP.title, cap.HARDSHIP.name),
    "transformation-element": Matter(TRANSFORMATION_ELEMENT.title, TRANSFORMATION_ELEMENT.name),
    "cost-review": Matter(Label("Cost review", "Kostenprüfung"), None),
}

APPLIED = Quantity("applied_amount", "Applied for", "Beantragt", "§ 4 Abs. 4 ARegV")
DRAFTED = Quantity("drafted_amount", "Drafted in the hearing", "Laut Anhörung", HEARING)
DECIDED = Quantity("decided_amount", "Decided", "Beschieden", "§ 32 Abs. 1 ARegV")
DISPUTED = Quantity("disputed_amount", "In dispute", "Streitig", "§ 75 Abs. 1 EnWG")
CUT = Quantity("regulators_cut", "Cut by the regulator", "Kürzung durch die Behörde", HEARING)
COST_OF_CUT = Quantity(
    "cost_of_cut", "What the cut costs", "Wirkung der Kürzung", "§ 4 Abs. 4 ARegV"
)
PENDING = Quantity(
    "pending_change",
    "Change that is applied for",
    "Beantragte Änderung",
    "§ 4 Abs. 4 ARegV",
)
EXPECTED = Quantity("expected", "Expected cap", "Erwartete Erlösobergrenze", "§ 4 Abs. 4 ARegV")


def appeal_due_on(served_on: date) -> date:
    """Returns the day one month after a decision was served (§ 78 Abs. 1 EnWG, § 188 BGB).

    It has the same number as the day of service, or is the last of a month that lacks that day. The
    law gives until the next working day where that is a weekend or a holiday. Holidays differ by
    state, so this is the day that is in time everywhere.
    """
    year, month = served_on.year + served_on.month // 12, served_on.month % 12 + 1
    return date(year, month, min(served_on.day, monthrange(year, month)[1]))
