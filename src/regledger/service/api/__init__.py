"""The HTTP API. Each route calls the ledger with the rights of the request's token."""
