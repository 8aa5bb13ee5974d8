"""Three remedies for Python's own ways: its lock, its collector and its cached property."""
