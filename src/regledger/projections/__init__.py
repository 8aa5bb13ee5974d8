"""From the log to the facts at a point in time. It knows nothing of the law."""
