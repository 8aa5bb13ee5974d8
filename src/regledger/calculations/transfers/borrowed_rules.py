"""The rules for a network that has no decision of its own on a period."""

from regledger.calculations.decision.terms import NO_EFFECT, Decision, Rules
from regledger.calculations.network import Network
from regledger.calculations.transfers.sides import Side
from regledger.events import SuperEfficiencySet
from regledger.figures import Note
from regledger.law import periods
from regledger.law.periods import Period
from regledger.law.productivity import PRODUCTIVITY_FACTOR


class BorrowedRules(Rules):
    """Such a network has no costs of its own, but only what it took over.

    It follows the procedure of the decision `like`, where another network in the same hands has
    one.
    """

    def __init__(self, network: Network, period: Period, like: Decision | None) -> None:
        super().__init__(network, period, like.procedure if like else "regular")
        self._like = like
        self.trued_up_kinds = like.trued_up_kinds if like else []
        self.productivity_factor = (
            like.productivity_factor
            if like
            else PRODUCTIVITY_FACTOR(0, period.years[0], "determined")
        )
        # The parts that it has taken over. The amounts that they name are its base.
        self.parts: list[Side] = []
        if network.facts.one(SuperEfficiencySet, period.number):
            self.notes.append(NO_EFFECT(SuperEfficiencySet.type, periods.BONUS.provision))

    def why_left_out(self, name: str) -> Note | None:
        return self._like.why_left_out(name) if self._like else super().why_left_out(name)

    def has_base_for(self, name: str) -> bool:
        return any(side.base_of(name) for side in self.parts)
