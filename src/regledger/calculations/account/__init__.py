"""The regulatory account (§ 5 ARegV), and its way back into the caps."""
