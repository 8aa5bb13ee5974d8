"""Each piece of work that is measured on a database."""

import asyncio
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from benchmarks import national
from benchmarks.measuring import Contender, at_least, at_most, compete, show
from benchmarks.rivals import Floor, Peer
from regledger import Ledger
from regledger.projections.timeline import Timeline
from regledger.projections.view import View
from regledger.store.database import Database
from servers import Service

COMMAND = [sys.executable, "-m", "regledger"]
CLIENTS = 16
# A small process in between, since a child's peak begins at its parent's size.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak >> (20 if sys.platform == "darwin" else 10))
"""


@dataclass
class Arena:
    networks: int
    rounds: int
    folder: Path
    new_location: Callable[[], str]
    # Of the country, and of a tenth of it.
    location: str
    tenth: str
    ledger: Ledger
    peer: Peer
    floor: Floor

    @property
    def writers(self) -> dict[str, Ledger | Peer | Floor]:
        return {"ours": self.ledger, "peer": self.peer, "floor": self.floor}


def _appending(writer: Ledger | Peer | Floor, name: str, calls: int, size: int) -> Contender:
    def prepare(number: int) -> Callable[[], object]:
        stream = f"{name}-{number}"
        writer.record([national.registration(stream)])
        batches = [
            [national.filler(stream, c * size + n) for n in range(size)] for c in range(calls)
        ]
        return lambda: [writer.record(batch) for batch in batches]

    return prepare


def append(arena: Arena) -> None:
    contenders = {name: _appending(w, "single", 100, 1) for name, w in arena.writers.items()}
    compete(
        "100 durable appends, rate against the peer", at_least(1), 3 * arena.rounds, **contenders
    )


def batch(arena: Arena) -> None:
    contenders = {name: _appending(w, "batch", 2, 1000) for name, w in arena.writers.items()}
    compete(
        "2 batches of 1,000, rate against the peer", at_least(2.5), 3 * arena.rounds, **contenders
    )


def fold(arena: Arena) -> None:
    drafts = [national.registration("long"), *(national.filler("long", n) for n in range(999))]
    for writer in arena.writers.values():
        writer.record(drafts)
    with Database(arena.location) as database:

        def ours() -> None:
            # A new timeline remembers nothing: every row is read, hashed and decoded.
            with database.reading() as connection:
                facts = View(Timeline(database).point(connection)).facts("long")
            assert len(facts.entries) == len(drafts)

        compete(
            "Folding 1,000 events, rate against the peer",
            at_least(4),
            5 * arena.rounds,
            ours=lambda _: ours,
            peer=lambda _: partial(arena.peer.load, "long"),
            floor=lambda _: partial(arena.floor.load, "long"),
        )


def rebuild(arena: Arena) -> None:
    names = list(map(national.name, range(arena.networks)))
    compete(
        "Rebuilding, time against the peer's loading",
        at_most(1),
        min(arena.rounds, 3),
        ours=lambda _: arena.ledger.rebuild,
        peer=lambda _: lambda: list(map(arena.peer.load, names)),
    )
    assert not any(row.problem for row in arena.ledger.networks().networks)


def scale(arena: Arena) -> None:
    def asking(location: str, **when: str) -> Contender:
        def prepare(number: int) -> Callable[[], object]:
            # Newly opened, so that nothing is remembered.
            ledger, name = Ledger(location), national.name(number % (arena.networks // 10))
            return lambda: (ledger.caps(name, **when), ledger.account(name, **when), ledger.close())

        return prepare

    for title, when in (
        ("now", {}),
        ("at a past date", {"as_of": "2020-06-30", "known_at": "2999-01-01"}),
    ):
        sizes = {"country": asking(arena.location, **when), "tenth": asking(arena.tenth, **when)}
        compete(f"An answer {title}, time at 10 × size", at_most(1.3), 5 * arena.rounds, **sizes)


def price_index(arena: Arena) -> None:
    ledger, name = arena.ledger, national.name(0)

    def publishing(number: int) -> Callable[[], object]:
        data = {"year": 2025, "index_base": 2020}
        drafts = [
            national.draft(
                "public",
                "price_index_published",
                "2026-06-30",
                f"{number}-{n}",
                **data,
                value=130 + n,
            )
            for n in range(20)
        ]
        return lambda: list(map(ledger.record, drafts))

    before = ledger.caps(name, year=2027).years[0].cap
    contenders = {"index": publishing, "other": _appending(ledger, "other", 20, 1)}
    compete(
        "20 price indices, time against other appends", at_most(2), 3 * arena.rounds, **contenders
    )
    assert ledger.caps(name, year=2027).years[0].cap > before


async def _clients(url: str, paths: list[str], token: str, requests: int) -> None:
    """On bare sockets, so that the clients' own work does not level the difference."""
    address = urlsplit(url)

    async def client(path: str) -> None:
        reader, writer = await asyncio.open_connection(address.hostname, address.port)
        for _ in range(requests):
            writer.write(
                f"GET {path} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {token}\r\n\r\n".encode()
            )
            head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 200"), head
            await reader.readexactly(int(head.partition(b"content-length: ")[2].split()[0]))
        writer.close()

    await asyncio.gather(*map(client, paths))


def service(arena: Arena) -> None:
    token = arena.ledger.tokens.create("benchmark", "reader").token
    caps = [f"/v1/networks/{national.name(n % arena.networks)}/caps" for n in range(CLIENTS)]
    with Service(arena.location, arena.folder) as served:

        def getting(paths: list[str]) -> Contender:
            return lambda _: lambda: asyncio.run(_clients(served.url, paths, token, 50))

        contenders = {"caps": getting(caps), "health": getting(["/health"] * CLIENTS)}
        compete(
            "800 × GET caps, rate against /health", at_least(0.5), 2 * arena.rounds, **contenders
        )


def process(arena: Arena) -> None:
    def running(*command: str) -> Contender:
        return lambda _: partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)

    compete(
        "regledger caps, time against bare imports",
        at_most(1.5),
        3 * arena.rounds,
        ours=running(*COMMAND, "caps", national.name(0), "--db", arena.location),
        imports=running(sys.executable, "-c", "import sqlalchemy, pydantic"),
    )


def memory(arena: Arena) -> None:
    def peak(location: str, *words: str) -> int:
        command = [sys.executable, "-c", _PEAK, *COMMAND, *words, "--db", location]
        return int(subprocess.run(command, check=True, capture_output=True).stdout)

    def peaks(location: str) -> dict[str, int]:
        file = arena.folder / "backup.jsonl"
        found = {word: peak(location, word) for word in ("rebuild", "verify")}
        found["backup"] = peak(location, "backup", str(file))
        found["restore"] = peak(arena.new_location(), "restore", str(file))
        file.unlink()
        return found

    tenth = peaks(arena.tenth)
    for word, megabytes in peaks(arena.location).items():
        show(f"Memory of {word}, MB", megabytes, at_most(300), f"a tenth takes {tenth[word]}")


# Those that append come after those that compare sizes.
CONTESTS = {
    contest.__name__: contest
    for contest in (rebuild, scale, memory, process, service, append, batch, fold, price_index)
}
