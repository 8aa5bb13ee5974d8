"""The questions that the asset register answers."""
