"""A value that knows its derivation, its formula and its notes."""
