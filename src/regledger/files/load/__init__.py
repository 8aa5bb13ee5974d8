"""Reads quarter-hour load in German time, where one day a year has 92 intervals and one has 100."""
