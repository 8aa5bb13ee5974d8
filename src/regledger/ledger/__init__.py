"""The one way in: recording, rights, the roll-forward, audit files and backups."""

from regledger.ledger.ledger import Ledger

__all__ = ["Ledger"]
