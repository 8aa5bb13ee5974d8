"""The regulator's decision on a period, and the caps that it determines."""
