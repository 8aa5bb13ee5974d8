"""Subscriptions to webhooks, and their queues of messages. The service does the sending.

A subscription's messages are made only when its queue is empty, so a dead receiver's queue does
not grow. Only one process at a time has a subscription's turn, which keeps its messages in order.
"""

import base64
import json
import secrets
from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta
from typing import get_args
from urllib.parse import urlsplit

from regledger import answers, clock
from regledger.answers.team import Subscription, Topic
from regledger.calculations.view import View
from regledger.errors import InvalidQuestion, LimitExceeded, NotFound, argument, quoted, unknown
from regledger.events.fields import read_name
from regledger.ledger.access import Token, require_networks
from regledger.ledger.gateway import Gateway
from regledger.questions.news import news
from regledger.store import log, webhooks
from regledger.store.webhooks import Message, StoredSubscription

MOST_SUBSCRIPTIONS = 100
TOPICS = get_args(Topic)
# If a process dies, another one takes over after this time.
TURN_LASTS = timedelta(seconds=60)
LONGEST_PAUSE = timedelta(hours=1)
_LONGEST_URL, _EVENTS_AT_ONCE = 2000, 1000


def is_allowed(url: str, hosts: Collection[str]) -> bool:
    """Says whether a URL is plain HTTP or HTTPS to one of `hosts`, each `name` or `name:port`."""
    try:
        parts = urlsplit(url)
        port = parts.port or {"http": 80, "https": 443}.get(parts.scheme)
    except ValueError:
        return False
    is_plain = url.isascii() and url.isprintable() and not set(url) & set(" \\#")
    if not is_plain or "@" in parts.netloc or parts.scheme not in ("http", "https"):
        return False
    names = {parts.hostname, f"{parts.hostname}:{port}"}
    return len(url) <= _LONGEST_URL and not names.isdisjoint(host.lower() for host in hosts)


class Webhooks:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway, self._database = gateway, gateway.database

    def subscribe(
        self,
        name: str,
        url: str,
        *,
        allowed_hosts: Collection[str],
        networks: Collection[str] = (),
        topics: Collection[str] = (),
    ) -> answers.NewSubscription:
        """Subscribes a URL to what happens from now on, and returns the key of its signatures.

        It hears what a reader's token for `networks` could see. Without `topics` it hears all.
        """
        name = argument("name", read_name, name)
        require_networks(networks)
        if not is_allowed(url, allowed_hosts):
            raise InvalidQuestion(
                "{url} is not an address on a host that {setting} allows.",
                url=quoted(url),
                setting="REGLEDGER_WEBHOOK_HOSTS",
            )
        for topic in set(topics).difference(TOPICS):
            raise InvalidQuestion(unknown("topic", topic, TOPICS))
        secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
        limits = " ".join(sorted(set(networks))), " ".join(sorted(set(topics)))
        with self._database.writing() as connection:
            names = [each.name for each in webhooks.every(connection)]
            if name in names:
                raise InvalidQuestion("There is a subscription named {name!r}.", name=name)
            if len(names) >= MOST_SUBSCRIPTIONS:
                raise LimitExceeded("There are at most {most} subscriptions.", most=len(names))
            now, position = clock.stamp(clock.now()), log.head(connection).position
            stored = StoredSubscription(name, url, secret, *limits, now, position)
            webhooks.add(connection, stored)
        return answers.NewSubscription(**dict(_described(stored)), secret=secret)

    def all(self) -> answers.Subscriptions:
        with self._database.reading() as connection:
            found = webhooks.every(connection)
        return answers.Subscriptions(subscriptions=list(map(_described, found)))

    def unsubscribe(self, name: str) -> None:
        """Ends a subscription, and drops the messages that it has not received."""
        with self._database.writing() as connection:
            if name not in (names := [each.name for each in webhooks.every(connection)]):
                raise NotFound.among(names, "subscription", name)
            webhooks.remove(connection, name)

    def due(self) -> list["Turn"]:
        """Returns a turn, not yet begun, for each subscription that has something to hear now."""
        with self._database.reading() as connection:
            every = webhooks.every(connection)
            queued = webhooks.with_messages(connection) if every else set()
            position = log.head(connection).position if every else 0
        now = clock.now()
        # A time that lies further ahead than any pause was set by a clock that was wrong.
        soon = clock.stamp(now), clock.stamp(now + 2 * LONGEST_PAUSE)
        return [
            Turn(self._gateway, each)
            for each in every
            if (each.name in queued or each.position < position)
            and not soon[0] < each.due_at < soon[1]
        ]


class Turn:
    """One process's turn at a subscription. Each step fails if another one has taken over."""

    def __init__(self, gateway: Gateway, subscription: StoredSubscription) -> None:
        self._gateway, self._seen, self._holder = gateway, subscription, secrets.token_hex(8)
        self.name, self.url, self.secret = subscription[:3]

    def next_message(self) -> Message | None:
        """Returns the message to send now, or None if the turn is over."""
        while True:
            with self._gateway.database.reading() as connection:
                message = webhooks.first_message(connection, self.name)
                is_behind = self._seen.position < log.head(connection).position
            if not (message or is_behind):
                return None
            # The calculations for new messages may take longer than a turn. So they come first.
            position, new = (self._seen.position, []) if message else self._news()
            if not self._store(self._held()._replace(position=position), add=new):
                return None
            if message:
                return message

    def delivered(self, message: Message) -> bool:
        return self._store(self._held()._replace(failures=0, last_fault=""), remove=message)

    def end(self) -> None:
        if self._seen.holder == self._holder:
            self._store(self._seen._replace(due_at="", holder=""))

    def failed(self, fault: str, first_pause: timedelta) -> None:
        """Ends the turn with a pause, which doubles with each failure up to an hour."""
        failures = self._seen.failures
        until = clock.stamp(clock.now() + min(first_pause * 2 ** min(failures, 20), LONGEST_PAUSE))
        self._store(
            self._seen._replace(failures=failures + 1, last_fault=fault, due_at=until, holder="")
        )

    def _held(self) -> StoredSubscription:
        until = clock.stamp(clock.now() + TURN_LASTS)
        return self._seen._replace(due_at=until, holder=self._holder)

    def _store(
        self, new: StoredSubscription, add: Collection[Message] = (), remove: Message | None = None
    ) -> bool:
        with self._gateway.database.writing() as connection:
            if not webhooks.change(connection, self._seen, new):
                return False
            webhooks.add_messages(connection, list(add))
            if remove:
                webhooks.remove_message(connection, remove)
        self._seen = new
        return True

    def _news(self) -> tuple[int, list[Message]]:
        """Returns the messages on the next events, and the position of the last of those."""
        own, start = self._seen, self._seen.position
        networks = tuple(own.networks.split())
        rights = Token(
            name=own.name, role="reader", networks=networks, created_at="", revoked_at=None
        )
        gateway = replace(self._gateway, token=rights)
        with gateway.database.reading() as connection:
            # A step ends with a batch, since the figures in the middle of one have never held.
            last = log.head_at(connection, start + _EVENTS_AT_ONCE)
            end = log.position_at(connection, last.recorded_at, log.head(connection).position)
            before, after = (View(gateway.point(connection, position=at)) for at in (start, end))
            every = log.scan(connection, after=start, until=end)
            rows = [row for row in every if after.point.is_visible(row.stream)]
            found = list(news(before, after, rows, own.topics.split() or TOPICS))
        messages = []
        for number, (topic, data) in enumerate(found):
            time, position = rows[-1].recorded_at, rows[-1].position
            body = {"type": topic, "timestamp": time, "data": {"position": position, **data}}
            messages.append(
                Message(own.name, number, f"msg_{secrets.token_hex(16)}", json.dumps(body))
            )
        return end, messages


def _described(stored: StoredSubscription) -> Subscription:
    lists = {"networks": stored.networks.split(), "topics": stored.topics.split() or TOPICS}
    fields = stored._asdict() | lists | {"last_fault": stored.last_fault or None}
    return Subscription.model_validate(fields)
