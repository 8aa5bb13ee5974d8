"""What an operator has filed, and how the procedure before the regulator goes on."""

from collections.abc import Iterator
from typing import Annotated, Any

from regledger.errors import InvalidQuestion, NoRuleInForce, said
from regledger.events.base import Fault, NetworkKind, fault_at
from regledger.events.cap import YearEvent
from regledger.events.declarations import Subject
from regledger.events.fields import Amount, Day, Name, one_of, whole
from regledger.law import periods
from regledger.law.duties import FILED_AS, FILINGS, FURTHER_DUTIES
from regledger.law.firmness import Firmness
from regledger.law.procedures import MATTERS
from regledger.words import Label, Option


class DutyEvent(YearEvent):
    """An event in the procedure on one duty and year."""

    about = ("duty", "year")
    subject = Subject.PROCEDURES
    in_template = False

    duty: Annotated[str, one_of("duty", MATTERS)]

    labels = {"duty": Label("Duty", "Pflicht")}
    choice_labels = {
        name: matter.title.de for name, matter in MATTERS.items() if name not in FILINGS
    }

    def faults_in(self, network: NetworkKind) -> Iterator[Fault]:
        if self.duty == "transformation-element" and network.sector != "gas":
            yield fault_at("duty", "KANU is for gas networks only")
        if self.duty != "cost-review":
            return
        try:
            first = periods.period_of(network.sector, self.year).years[0]
        except NoRuleInForce as error:
            yield "year", said(error)
            return
        if self.year != first:
            yield fault_at(
                "year",
                "a cost review goes by the first year of its period, such as {year}",
                year=first,
            )


class DutyFiled(DutyEvent):
    """A document was filed as of `position`, which is at the latest just before this event.

    To file an application is to apply for its `amount`. Without one, that is the amount that the
    ledger showed. For `cost-review` it is the base year's costs, and `year` is the period's first.
    """

    type = "duty_filed"
    german = "Pflicht als erledigt vermerkt"
    firmness = Firmness.APPLIED
    subject = Subject.RECORDS
    example = {"duty": "account", "year": 2024, "position": 412, "amount": "209700.67"}

    duty: Annotated[str, one_of("duty", {**FILINGS, **MATTERS, **FURTHER_DUTIES})]
    position: Annotated[int, whole(0, 999_999_999)] | None = None
    amount: Amount | None = None
    rules_version: Name | None = None
    reference: Name | None = None

    choice_labels = {name: title.de for name, title in FURTHER_DUTIES.items()}

    def faults(self) -> Iterator[Fault]:
        if self.amount is None and self.duty in MATTERS.keys() - FILINGS.keys():
            yield fault_at("amount", "is required")


class HearingReceived(DutyEvent):
    """The regulator has sent its draft for comment (§ 67 EnWG). `amount` is what it would grant."""

    type = "hearing_received"
    german = "Anhörung erhalten"
    is_dated_by_regulator = True
    firmness = Firmness.DRAFTED
    example = {"duty": "surcharge", "year": 2026, "amount": "590000.00", "reply_by": "2026-03-31"}

    amount: Amount
    reply_by: Day | None = None

    form_labels = {
        "occurred_on": Label("Day of the hearing", "Datum der Anhörung"),
        "amount": Label("Amount that it would grant", "Beabsichtigter Betrag (nicht die Kürzung)"),
    }
    labels = {"reply_by": Label("Reply by", "Stellungnahme bis")}


class HearingAnswered(DutyEvent):
    """The operator has replied to the hearing, or has chosen not to."""

    type = "hearing_answered"
    german = "Zur Anhörung Stellung genommen"
    example = {"duty": "surcharge", "year": 2026}


class DecisionServed(DutyEvent):
    """The decision was served on this event's day, from which the month to appeal runs."""

    type = "decision_served"
    german = "Beschluss zugestellt"
    form_labels = {"occurred_on": Label("Day of service", "Tag der Zustellung")}
    is_dated_by_regulator = True
    example = {"duty": "surcharge", "year": 2026}


class AppealLodged(DutyEvent):
    """An appeal (§ 75 EnWG). The `amount` in dispute is shown, and enters no figure (§ 76)."""

    type = "appeal_lodged"
    german = "Beschwerde eingelegt"
    form_labels = {
        "occurred_on": Label("Day of the appeal", "Tag der Beschwerde"),
        "amount": Label("Amount in dispute", "Streitiger Betrag"),
    }
    example = {"duty": "surcharge", "year": 2026, "amount": "50000.00"}

    amount: Amount


class AppealEnded(DutyEvent):
    """The appeal was dismissed, withdrawn or settled. Record an amended decision as a decision."""

    type = "appeal_ended"
    german = "Beschwerdeverfahren beendet"
    form_labels = {"occurred_on": Label("Day on which it ended", "Tag der Beendigung")}
    is_dated_by_regulator = True
    example = {"duty": "surcharge", "year": 2026}


class AppealWaived(DutyEvent):
    """The operator has chosen not to appeal. That only takes the day out of the open deadlines."""

    type = "appeal_waived"
    german = "Von einer Beschwerde abgesehen"
    example = {"duty": "surcharge", "year": 2026}


def marked_as_done(network: str, deadline: str, year: int, of: str = "") -> dict[str, Any]:
    """Returns the event that finishes a deadline, which is named as `deadlines` lists it.

    A hearing and an appeal also need their `of`: the duty, perhaps after the id of a giver.
    """
    steps = {"hearing_reply": HearingAnswered.type, "appeal": AppealWaived.type}
    if deadline == "instalment":
        raise InvalidQuestion(
            "An instalment is done once it is paid. Record {type:name}.", type="equalisation_paid"
        )
    if deadline in steps:
        giver, _, duty = of.rpartition("/")
        if not duty:
            raise InvalidQuestion(
                "Say which procedure is meant, with {option}.", option=Option("of")
            )
        data = {"duty": duty, "year": year}
        return {"stream": giver or network, "type": steps[deadline], "data": data}
    data = {
        "duty": {**FILED_AS, "cost_review": "cost-review"}.get(deadline, deadline),
        "year": year,
    }
    return {"stream": network, "type": DutyFiled.type, "data": data}
