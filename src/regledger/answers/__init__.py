"""What the ledger answers. `model_dump_json()` gives the JSON of the command line."""

from regledger.answers.audit import AuditFile, AuditReport, Backup, Checkpoint
from regledger.answers.calendar import Deadlines, RollForward
from regledger.answers.derivations import Changes, Explanation
from regledger.answers.log import Events, Networks, Preview, Rebuilt, Receipt, Verification
from regledger.answers.statements import Account, Caps, Congestion, Equalisation
from regledger.answers.worksheets import CapitalDeduction, CapitalSurcharge, NetworkCosts, Worksheet

__all__ = [
    "Account",
    "AuditFile",
    "AuditReport",
    "Backup",
    "CapitalDeduction",
    "CapitalSurcharge",
    "Caps",
    "Changes",
    "Checkpoint",
    "Congestion",
    "Deadlines",
    "Equalisation",
    "Events",
    "Explanation",
    "NetworkCosts",
    "Networks",
    "Preview",
    "Rebuilt",
    "Receipt",
    "RollForward",
    "Verification",
    "Worksheet",
]
