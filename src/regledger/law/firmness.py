"""How firm an amount is. This is our reading, since no provision ranks them.

The same amount reaches the ledger several times, each time firmer. A surcharge is computed, applied
for, drafted in a hearing and decided. A year's revenue is assumed, estimated and measured.
"""

from enum import IntEnum


class Firmness(IntEnum):
    """The steps, from the weakest to the firmest. Each has a name for both kinds of amount."""

    # The ledger has worked it out, or the plan assumes it.
    COMPUTED = ASSUMED = 1
    # The operator has applied for it, or has planned or estimated it.
    APPLIED = ESTIMATED = 2
    # The regulator has named it in a hearing.
    DRAFTED = 3
    # The regulator has decided it, or it was measured after its time was over.
    DECIDED = ACTUAL = 4
