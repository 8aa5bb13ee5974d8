"""What the ledger answers. `model_dump_json()` gives the JSON of the command line."""

from regledger.answers.derivations import Changes, Explanation
from regledger.answers.log import Events, Networks, Rebuilt, Receipt, Verification
from regledger.answers.statements import Account, Caps, Congestion, Equalisation

__all__ = [
    "Account",
    "Caps",
    "Changes",
    "Congestion",
    "Equalisation",
    "Events",
    "Explanation",
    "Networks",
    "Rebuilt",
    "Receipt",
    "Verification",
]
