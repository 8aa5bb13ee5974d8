"""The tables as today's format has them. The migrations create them, with indexes and guards.

Days, times and data are text, because SQLite would lose digits and time zones, and PostgreSQL's
`jsonb` rewrites its input.
"""

from sqlalchemy import BigInteger, Column, Integer, MetaData, Table, Text

metadata = MetaData()

events = Table(
    "events",
    metadata,
    Column("position", BigInteger, primary_key=True, autoincrement=False),
    Column("stream", Text),
    Column("sequence", BigInteger),
    Column("key", Text),
    Column("type", Text),
    Column("version", Integer),
    Column("occurred_on", Text),
    Column("recorded_at", Text),
    Column("actor", Text),
    Column("source", Text),
    Column("replaces", Text),
    Column("data", Text),
    Column("hash", Text),
)

projections = Table(
    "projections",
    metadata,
    Column("network", Text, primary_key=True),
    Column("position", BigInteger),
    Column("rules_version", Text),
    Column("figures", Text),
)

tokens = Table(
    "tokens",
    metadata,
    Column("name", Text, primary_key=True),
    Column("digest", Text),
    Column("role", Text),
    Column("networks", Text),
    Column("created_at", Text),
    Column("revoked_at", Text),
    Column("expires_on", Text),
    Column("types", Text),
    Column("last_used_at", Text),
)

sign_ins = Table(
    "sign_ins",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("token", Text),
    Column("expires_at", Text),
    Column("person", Text),
)

scenario_versions = Table(
    "scenario_versions",
    metadata,
    Column("network", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("version", Integer, primary_key=True, autoincrement=False),
    Column("saved_at", Text),
    Column("author", Text),
    Column("position", BigInteger),
    Column("size", Integer),
    Column("events", Text),
)

boards = Table(
    "boards",
    metadata,
    Column("network", Text, primary_key=True),
    Column("language", Text, primary_key=True),
    Column("position", BigInteger),
    Column("edition", Text),
    Column("content", Text),
)

batches = Table(
    "batches",
    metadata,
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    Column("streams", Text),
    Column("proposer", Text),
    Column("proposer_id", Text),
    Column("proposed_at", Text),
    Column("position", BigInteger),
    Column("size", BigInteger),
    Column("state", Text),
    Column("decider", Text),
    Column("decided_at", Text),
    Column("reason", Text),
    Column("events", Text),
)

subscriptions = Table(
    "subscriptions",
    metadata,
    Column("name", Text, primary_key=True),
    Column("url", Text),
    Column("secret", Text),
    Column("networks", Text),
    Column("topics", Text),
    Column("created_at", Text),
    Column("position", BigInteger),
    Column("failures", BigInteger),
    Column("last_fault", Text),
    Column("due_at", Text),
    Column("holder", Text),
)

messages = Table(
    "messages",
    metadata,
    Column("subscription", Text, primary_key=True),
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    Column("id", Text),
    Column("body", Text),
)

formats = Table(
    "formats",
    metadata,
    Column("revision", Text, primary_key=True),
    Column("release", Text),
)
