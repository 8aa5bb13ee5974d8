"""The running service: the API, the pages and the scheduler in one process."""
