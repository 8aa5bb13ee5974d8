"""The work that is measured on running services."""

import asyncio
import json
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from itertools import count, cycle
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

import psutil
from sqlalchemy import make_url

from benchmarks import national
from benchmarks.arena import Arena
from benchmarks.measuring import Contender, at_least, compete
from servers import Service

CLIENTS = 16
PROCESSES = (1, 2, 4)


def _request(token: str, path: str, body: object = None) -> bytes:
    content = b"" if body is None else json.dumps(body).encode()
    return (
        f"{'POST' if content else 'GET'} {path} HTTP/1.1\r\nHost: x\r\n"
        f"Authorization: Bearer {token}\r\nContent-Type: application/json\r\n"
        f"Content-Length: {len(content)}\r\n\r\n"
    ).encode() + content


async def _send(services: Sequence[Service], requests: Sequence[bytes]) -> None:
    """On bare sockets, so that the clients' own work does not level the difference."""

    async def client(number: int, service: Service) -> None:
        address = urlsplit(service.url)
        reader, writer = await asyncio.open_connection(address.hostname, address.port)
        for request in requests[number::CLIENTS]:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 200"), head
            await reader.readexactly(int(head.partition(b"content-length: ")[2].split()[0]))
        writer.close()

    await asyncio.gather(*map(client, range(CLIENTS), cycle(services)))


def _caps(arena: Arena, number: int) -> str:
    return f"/v1/networks/{national.name(number % arena.networks)}/caps"


def service(arena: Arena) -> None:
    token = arena.ledger.tokens.create("benchmark", "reader").token
    with Service(arena.location, arena.folder) as served:

        def getting(paths: list[str]) -> Contender:
            requests = [_request(token, path) for path in paths]
            return lambda _: lambda: asyncio.run(_send([served], requests))

        compete(
            "800 × GET caps, rate against /health",
            at_least(0.5),
            2 * arena.rounds,
            caps=getting([_caps(arena, n % CLIENTS) for n in range(800)]),
            health=getting(["/health"] * 800),
        )


def _busy_seconds(process: psutil.Process) -> float:
    """With its children's, running or ended."""
    seconds = 0.0
    for each in (process, *process.children()):
        try:
            seconds += sum(each.cpu_times()[:4])
        except psutil.NoSuchProcess:
            continue
    return seconds


def services(arena: Arena) -> None:
    """Several processes on one PostgreSQL: their rate, and whose processor time it takes."""
    if not arena.is_postgresql:
        return
    folder = Path(str(make_url(arena.location).query["host"]))
    server = psutil.Process(int((folder / "data" / "postmaster.pid").read_text().split()[0]))
    token, numbers = arena.ledger.tokens.create("processes", "writer").token, count()

    def answer(number: int) -> bytes:
        # Each at a position of its own, so that none is remembered.
        return _request(token, f"{_caps(arena, number)}?position={last - number}")

    def append(number: int) -> bytes:
        event = national.filler(f"served-{number % CLIENTS}", number)
        return _request(token, "/v1/events", event)

    arena.ledger.record([national.registration(f"served-{n}") for n in range(CLIENTS)])
    last = arena.ledger.position()
    with ExitStack() as stack:
        running = [
            stack.enter_context(Service(arena.location, arena.folder))
            for _ in range(max(PROCESSES))
        ]
        ours = [psutil.Process(each.process.pid) for each in running]

        def measured(make: Callable[[int], bytes], size: int, processes: int) -> list[float]:
            def clocks() -> list[float]:
                return [time.perf_counter(), sum(map(_busy_seconds, ours)), _busy_seconds(server)]

            requests = [make(next(numbers)) for _ in range(size)]
            before = clocks()
            asyncio.run(_send(running[:processes], requests))
            return [(b - a) / size for a, b in zip(before, clocks(), strict=True)]

        for work, make, size in (("New answers", answer, 160), ("Appends", append, 480)):
            measured(make, size, max(PROCESSES))
            rounds = [[measured(make, size, p) for p in PROCESSES] for _ in range(arena.rounds)]
            for at, processes in enumerate(PROCESSES):
                gain = median(each[0][0] / each[at][0] for each in rounds)
                wall, own, database = map(median, zip(*(each[at] for each in rounds), strict=True))
                print(
                    f"{f'{work}, rate of {processes} against 1 process':46} {gain:6.2f}  "
                    f"{1 / wall:,.0f} a second, each {own * 1000:.2f} ms in the service and "
                    f"{database * 1000:.2f} ms in PostgreSQL",
                    flush=True,
                )
