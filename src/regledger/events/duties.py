"""What an operator has filed."""

from typing import Annotated

from regledger.events.cap import YearEvent
from regledger.events.declarations import Subject
from regledger.events.fields import Amount, Name, one_of, whole
from regledger.law.duties import FILINGS
from regledger.words import Label


class DutyFiled(YearEvent):
    """A document was filed as of `position`, which is at the latest just before this event."""

    type = "duty_filed"
    german = "Pflicht als erledigt vermerkt"
    about = ("duty", "year")
    subject = Subject.RECORDS
    in_template = False
    example = {"duty": "account", "year": 2024, "position": 412, "amount": "209700.67"}

    duty: Annotated[str, one_of("duty", FILINGS)]
    position: Annotated[int, whole(0, 999_999_999)] | None = None
    amount: Amount | None = None
    rules_version: Name | None = None
    reference: Name | None = None

    labels = {"duty": Label("Duty", "Pflicht")}
