"""The append-only log and its tables. It stores text, and knows nothing of the law."""
