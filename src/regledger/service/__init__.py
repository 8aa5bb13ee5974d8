"""The running service: the API, the pages, the scheduler and the worker processes."""
