"""What every contest on a database is given."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.rivals import Floor, Peer
from regledger import Ledger


@dataclass
class Arena:
    networks: int
    rounds: int
    folder: Path
    new_location: Callable[[], str]
    # Of the country, and of a tenth of it.
    location: str
    tenth: str
    ledger: Ledger
    # `eventsourcing-sqlalchemy`, and `eventsourcing` on the bare drivers.
    peer: Peer
    plain: Peer
    floor: Floor

    @property
    def writers(self) -> dict[str, Ledger | Peer | Floor]:
        return {"ours": self.ledger, "peer": self.peer, "plain": self.plain, "floor": self.floor}

    @property
    def is_postgresql(self) -> bool:
        return "://" in self.location
