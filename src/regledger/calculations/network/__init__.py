"""One network at one point in time, with the networks that have passed to it."""

from regledger.calculations.network.context import Member, Network, memoised

__all__ = ["Member", "Network", "memoised"]
