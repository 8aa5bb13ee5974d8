"""The provisions, as plain arithmetic on figures: no I/O, no clock, no database."""

# Raise it whenever a change here or in the projections can alter a figure or the wording of a
# note. Stored projections are then made again, and an old audit file is told from an edited one.
RULES_VERSION = "9"
# All that were ever released, with their releases. An audit file may name no others.
EARLIER_RULES = dict.fromkeys(("1", "2", "3", "4", "5", "6", "7", "8"), ("0.1.0",))
