"""An event-sourced ledger for German electricity and gas network regulation.

The public API is what `__all__` names here, in `regledger.events` and in `regledger.answers`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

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
from regledger.version import RELEASE as __version__

if TYPE_CHECKING:
    from regledger import answers, events
    from regledger.events.envelope import Event
    from regledger.ledger.audit import check_audit_file
    from regledger.ledger.ledger import Ledger
    from regledger.questions.efficiency import compare_efficiency
    from regledger.questions.review.reference import compare_reference_networks
    from regledger.questions.review.structure import compare_structure
else:
    _HOMES = {
        "Event": "events.envelope",
        "Ledger": "ledger",
        "check_audit_file": "ledger.audit",
        "compare_efficiency": "questions.efficiency",
        "compare_reference_networks": "questions.review.reference",
        "compare_structure": "questions.review.structure",
    }

    def __getattr__(name: str) -> object:
        """Loads on first use, so that a program pays only for what it needs."""
        if name in _HOMES:
            return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        if name in ("answers", "events"):
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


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
    "compare_reference_networks",
    "compare_structure",
    "events",
]
