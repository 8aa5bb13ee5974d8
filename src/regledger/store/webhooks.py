"""The subscriptions to webhooks, each with the messages that it has yet to receive."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from regledger.store.tables import messages, subscriptions


class StoredSubscription(NamedTuple):
    name: str
    url: str
    secret: str
    # Each joined by blanks; empty for all.
    networks: str
    topics: str
    created_at: str
    # Messages have been made for the log up to this position.
    position: int
    failures: int = 0
    last_fault: str = ""
    # No process takes it before this time: the end of a pause, or of another one's turn.
    due_at: str = ""
    # A random word that names whose turn it is.
    holder: str = ""


class Message(NamedTuple):
    subscription: str
    number: int
    id: str
    body: str


def every(connection: Connection) -> list[StoredSubscription]:
    found = connection.execute(select(subscriptions).order_by(subscriptions.c.name))
    return list(map(StoredSubscription._make, found))


def add(connection: Connection, subscription: StoredSubscription) -> None:
    connection.execute(insert(subscriptions), subscription._asdict())


def remove(connection: Connection, name: str) -> None:
    connection.execute(delete(messages).where(messages.c.subscription == name))
    connection.execute(delete(subscriptions).where(subscriptions.c.name == name))


def change(connection: Connection, seen: StoredSubscription, new: StoredSubscription) -> bool:
    """Replaces a subscription, unless another process has changed or removed it meanwhile."""
    same = (subscriptions.c[name] == value for name, value in seen._asdict().items())
    return bool(connection.execute(update(subscriptions).where(*same), new._asdict()).rowcount)


def with_messages(connection: Connection) -> set[str]:
    return set(connection.scalars(select(messages.c.subscription).distinct()))


def first_message(connection: Connection, name: str) -> Message | None:
    query = select(messages).where(messages.c.subscription == name).order_by(messages.c.number)
    found = connection.execute(query.limit(1)).first()
    return Message._make(found) if found else None


def add_messages(connection: Connection, new: Sequence[Message]) -> None:
    if new:
        connection.execute(insert(messages), [each._asdict() for each in new])


def remove_message(connection: Connection, message: Message) -> None:
    same = messages.c.subscription == message.subscription, messages.c.number == message.number
    connection.execute(delete(messages).where(*same))
