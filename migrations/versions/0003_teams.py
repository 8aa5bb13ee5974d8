"""For teams: limits on tokens, people's sign-ins, the board, waiting batches, and webhooks."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def text(name: str) -> sa.Column:
    return sa.Column(name, sa.Text, nullable=False, server_default="")


def number(name: str, primary_key: bool = False) -> sa.Column:
    return sa.Column(
        name, sa.BigInteger, nullable=False, primary_key=primary_key, autoincrement=False
    )


def upgrade() -> None:
    for name in ("expires_on", "types", "last_used_at"):
        op.add_column("tokens", text(name))
    op.add_column("sign_ins", text("person"))
    op.create_table(
        "boards",
        sa.Column("network", sa.Text, primary_key=True),
        sa.Column("language", sa.Text, primary_key=True),
        number("position"),
        text("edition"),
        text("content"),
    )
    op.create_table(
        "batches",
        number("number", primary_key=True),
        *map(text, ("streams", "proposer", "proposer_id", "proposed_at")),
        number("position"),
        number("size"),
        *map(text, ("state", "decider", "decided_at", "reason", "events")),
    )
    op.create_index("batches_by_state", "batches", ["state"])
    op.create_table(
        "subscriptions",
        sa.Column("name", sa.Text, primary_key=True),
        *map(text, ("url", "secret", "networks", "topics", "created_at")),
        number("position"),
        number("failures"),
        *map(text, ("last_fault", "due_at", "holder")),
    )
    op.create_table(
        "messages",
        sa.Column("subscription", sa.Text, primary_key=True),
        number("number", primary_key=True),
        text("id"),
        text("body"),
    )
