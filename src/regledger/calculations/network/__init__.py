"""One network at one point in time."""

from regledger.calculations.network.context import Network, Reporter
from regledger.calculations.network.steps import memoised, replaceable

__all__ = ["Network", "Reporter", "memoised", "replaceable"]
