"""What a network's plan assumes. No real figure reads these."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from regledger.errors import BadValue, said
from regledger.events.base import EventData, Fault, NetworkKind, fault_at
from regledger.events.capital import Life
from regledger.events.declarations import Subject
from regledger.events.fields import Name, PositiveAmount, Year, fraction, one_of
from regledger.law.capital.asset_groups import find_group, kind_of_group
from regledger.law.firmness import Firmness
from regledger.law.plan import SETTABLE
from regledger.words import Label


class PlanAssumptionSet(EventData):
    """A rate for the plan, from `year` on or for all years. It moves no real figure."""

    type = "plan_assumption_set"
    firmness = Firmness.ASSUMED
    german = "Annahme für den Plan gesetzt"
    about = ("assumption", "year")
    subject = Subject.PLAN
    example = {"assumption": "inflation", "year": 2027, "rate": "0.025"}

    assumption: Annotated[str, one_of("assumption", SETTABLE)]
    year: Year | None = None
    rate: Annotated[Decimal, fraction("-1", "1")]

    labels = {"assumption": Label("Assumption", "Annahme")}

    def faults(self) -> Iterator[Fault]:
        known = SETTABLE[self.assumption]
        assert known.bounds
        try:
            fraction(*known.bounds).read(self.rate)
        except BadValue as error:
            yield "rate", said(error)
        if self.year and not known.is_yearly:
            yield fault_at("year", "this holds for all of period 5; leave it out")


class InvestmentBudgetSet(EventData):
    """What the plan invests in a group each year, from `year` on, where no report says."""

    type = "investment_budget_set"
    firmness = Firmness.ASSUMED
    german = "Investitionsbudget für den Plan gesetzt"
    about = ("group", "year")
    subject = Subject.PLAN
    example = {"group": "Betriebsgebäude", "year": 2028, "amount": "250000"}

    group: Name
    year: Year | None = None
    amount: PositiveAmount
    useful_life: Life | None = None

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        kind = kind_of_group(self.group)
        needs_life = kind == "intangibles" or not find_group(network.sector, self.group)
        if (self.useful_life and kind == "land") or (needs_life and not self.useful_life):
            yield fault_at(
                "useful_life",
                "is required for a group that Anlage 1 lacks, and Grundstücke has none",
            )
