"""The one write path: a batch is checked alone, completed, checked against the log, and sealed."""
