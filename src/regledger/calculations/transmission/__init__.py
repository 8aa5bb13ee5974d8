"""What the electricity transmission operators share: § 17 ARegV, §§ 14a to 14d StromNEV."""
