"""The costs that pass through the cap (§ 11 Abs. 2 and 5 ARegV)."""
