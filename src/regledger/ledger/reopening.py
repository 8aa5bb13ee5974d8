"""Opens a ledger once more in another process of the same machine."""

from typing import NamedTuple

from regledger.ledger.ledger import Ledger
from regledger.store.timekeeper import Reading


class Reopening(NamedTuple):
    """What another process needs to open the same ledger.

    It may hold a password, so it never goes on a command line.
    """

    location: str
    # The clock's reading when the first process opened the ledger. A process that starts after the
    # clock has jumped could not notice the jump without it.
    opened: Reading

    @classmethod
    def of(cls, ledger: Ledger) -> "Reopening":
        return cls(ledger._database.location, ledger._gateway.timeline.keeper.opened)

    def open(self) -> Ledger:
        ledger = Ledger(self.location)
        ledger._gateway.timeline.keeper.opened = self.opened
        return ledger
