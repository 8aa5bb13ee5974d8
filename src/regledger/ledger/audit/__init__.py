"""The audit file: one network with all its events, to be replayed without a database."""

from regledger.ledger.audit.check import check_audit_file
from regledger.ledger.audit.file import digest, export

__all__ = ["check_audit_file", "digest", "export"]
