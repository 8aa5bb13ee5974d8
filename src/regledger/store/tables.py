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
)

sign_ins = Table(
    "sign_ins",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("token", Text),
    Column("expires_at", Text),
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

formats = Table(
    "formats",
    metadata,
    Column("revision", Text, primary_key=True),
    Column("release", Text),
)
