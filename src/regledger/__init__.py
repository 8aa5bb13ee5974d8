"""An event-sourced ledger for German electricity and gas network regulation.

The public API is what `__all__` names here, in `regledger.events` and in `regledger.answers`.
"""

from regledger import answers, events
from regledger.audit import check_audit_file
from regledger.efficiency import compare_efficiency
from regledger.errors import (
    CorruptLedger,
    Forbidden,
    InvalidEvents,
    InvalidQuestion,
    KeyConflict,
    LedgerUnavailable,
    LimitExceeded,
    MissingExtra,
    MissingInput,
    NewerLedger,
    NoRuleInForce,
    NotFound,
    PositionConflict,
    Problem,
    RegledgerError,
    Unanswerable,
    UnreadableFile,
)
from regledger.events.envelope import Event
from regledger.ledger import Ledger
from regledger.version import RELEASE as __version__

__all__ = [
    "CorruptLedger",
    "Event",
    "Forbidden",
    "InvalidEvents",
    "InvalidQuestion",
    "KeyConflict",
    "Ledger",
    "LedgerUnavailable",
    "LimitExceeded",
    "MissingExtra",
    "MissingInput",
    "NewerLedger",
    "NoRuleInForce",
    "NotFound",
    "PositionConflict",
    "Problem",
    "RegledgerError",
    "Unanswerable",
    "UnreadableFile",
    "__version__",
    "answers",
    "check_audit_file",
    "compare_efficiency",
    "events",
]
