"""What the ledger answers. `model_dump_json()` gives the JSON of the command line."""

from regledger.answers.accounting import Bridge, Closing, Outlook
from regledger.answers.audit import AuditFile, AuditReport, Backup, Checkpoint, NetworkFile
from regledger.answers.calendar import Deadlines, RollForward
from regledger.answers.derivations import Changes, Explanation, Impact
from regledger.answers.efficiency import EfficiencyComparison, EfficiencyEffect
from regledger.answers.log import Events, Networks, Preview, Rebuilt, Receipt, Verification
from regledger.answers.plan import Plans
from regledger.answers.prices import PriceSheet, Tariffs
from regledger.answers.procedures import Procedures
from regledger.answers.review import (
    CostEffect,
    CostReview,
    FilledForm,
    ReferenceComparison,
    StructureComparison,
)
from regledger.answers.scenarios import Scenario, Scenarios, ScenarioVersion
from regledger.answers.statements import Account, Caps, Congestion, Equalisation
from regledger.answers.team import (
    Batch,
    Batches,
    Board,
    NetworkMove,
    NewSubscription,
    Subscriptions,
)
from regledger.answers.worksheets import (
    AvoidedCharges,
    CapitalDeduction,
    CapitalSurcharge,
    Charges,
    ExtraDepreciation,
    Filing,
    NetworkCosts,
    StandardisedCosts,
    Worksheet,
)

__all__ = [
    "Account",
    "AuditFile",
    "AuditReport",
    "AvoidedCharges",
    "Backup",
    "Batch",
    "Batches",
    "Board",
    "Bridge",
    "CapitalDeduction",
    "CapitalSurcharge",
    "Caps",
    "Changes",
    "Charges",
    "Checkpoint",
    "Closing",
    "Congestion",
    "CostEffect",
    "CostReview",
    "Deadlines",
    "EfficiencyComparison",
    "EfficiencyEffect",
    "Equalisation",
    "Events",
    "Explanation",
    "ExtraDepreciation",
    "Filing",
    "FilledForm",
    "Impact",
    "NetworkCosts",
    "NetworkFile",
    "NetworkMove",
    "Networks",
    "NewSubscription",
    "Outlook",
    "Plans",
    "Preview",
    "PriceSheet",
    "Procedures",
    "Rebuilt",
    "Receipt",
    "ReferenceComparison",
    "RollForward",
    "Scenario",
    "ScenarioVersion",
    "Scenarios",
    "StandardisedCosts",
    "StructureComparison",
    "Subscriptions",
    "Tariffs",
    "Verification",
    "Worksheet",
]
