"""The efficiency comparison (§§ 12 to 15 ARegV). DEA and SFA are the one place for floats."""
