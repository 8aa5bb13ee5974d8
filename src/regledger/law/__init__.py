"""The calculations, as plain arithmetic on figures: no I/O, no clock, no database."""

# Raise it whenever a change here or in the projections can alter a figure. Stored projections
# are then made again, and a differing old figure is told apart from tampering.
RULES_VERSION = "3"
