"""A year's revenue cap (§§ 4 and 7 ARegV)."""
