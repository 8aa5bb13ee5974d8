"""The asset register, and what follows from it: costs, deduction (§ 6), surcharge (§ 10a), § 23."""
