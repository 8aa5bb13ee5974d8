"""What a transfer moves between caps (§ 26 ARegV)."""
