"""Reads from the log which facts hold at a point in time. It knows nothing of the law."""
