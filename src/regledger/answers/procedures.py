"""Where each application stands, from the first calculation to the final decision."""

from datetime import date

from regledger.answers.base import NetworkAnswer, Number, Part
from regledger.law.procedures import State


class Procedure(Part):
    network: str
    """After a merger, this may be a network that was taken over."""
    duty: str
    year: int
    title: str
    state: State
    applied: Number | None
    drafted: Number | None
    """What the regulator named in its hearing."""
    decided: Number | None
    disputed: Number | None
    """The amount of an appeal that is still running. It enters no figure."""
    cut: Number | None
    """`applied` less `decided`, or less `drafted` until there is a decision."""
    cost_of_cut: dict[int, Number]
    """By how much each year's cap is lower than if the application were granted."""
    reply_by: date | None
    served_on: date | None
    appeal_by: date | None
    """One month after the decision was served."""
    notes: list[str]


class Procedures(NetworkAnswer):
    today: date
    """The day by which a decision counts as final."""
    procedures: list[Procedure]
