"""Moves a network with its whole history from one ledger into another that is in use."""

from regledger.ledger.moving.arrival import move_in
from regledger.ledger.moving.file import move_out

__all__ = ["move_in", "move_out"]
