"""The running service: the API and the scheduler in one process."""
