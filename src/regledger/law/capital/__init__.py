"""Capital costs: §§ 6 and 10a ARegV, and §§ 4 to 11 StromNEV and GasNEV."""
