"""What every network reads beside its own stream."""

from collections.abc import Callable
from datetime import date

from regledger.calculations.network.public import Public
from regledger.calculations.transmission.pool import Pool
from regledger.events.base import POOL, PUBLIC
from regledger.projections.facts import Facts
from regledger.runtime.lazy import cached_property


class Surroundings:
    """The public figures and the transmission operators' joint ones. Each is read on first use."""

    def __init__(self, facts_of: Callable[[str], Facts], today: date) -> None:
        self._facts_of = facts_of
        self.today = today

    @cached_property
    def public(self) -> Public:
        return Public(self._facts_of(PUBLIC))

    @cached_property
    def pool(self) -> Pool:
        return Pool(self._facts_of(POOL), self.today)

    def as_of(self, day: str) -> "Surroundings":
        """Returns the surroundings by what had occurred up to an earlier day."""
        return Surroundings(lambda name: self._facts_of(name).as_of(day), date.fromisoformat(day))
