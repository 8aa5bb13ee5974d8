"""Runs the migrations on the connection that regledger hands in, inside its transaction."""

from alembic import context

context.configure(**context.config.attributes)
context.run_migrations()
