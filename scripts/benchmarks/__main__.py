"""Builds a seeded national ledger, and prints each ratio as the median of interleaved rounds."""

import argparse
import os
import platform
import uuid
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

import postgres
from benchmarks import board, contests, crowding, files, gas, national, serving
from benchmarks.arena import Arena
from benchmarks.measuring import at_most, compete
from benchmarks.rivals import Floor, Peer, plain_settings, sqlalchemy_settings
from regledger import Ledger, compare_efficiency

PACKAGES = ("sqlalchemy", "eventsourcing-sqlalchemy", "eventsourcing")
# Those that append come after those that compare sizes.
CONTESTS = {
    contest.__name__: contest
    for contest in (
        *(contests.rebuild, contests.scale, contests.memory, serving.service),
        *(contests.append, contests.batch, contests.fold, contests.price_index, serving.services),
        *(crowding.crowding, crowding.workbooks, contests.plan),
    )
}


@contextmanager
def _databases(backend: str, folder: Path) -> Iterator[Callable[[], str]]:
    if backend == "sqlite":
        yield lambda: str(folder / f"{uuid.uuid4().hex}.db")
        return
    server = postgres.Server(postgres.find_binaries())

    def new() -> str:
        name = f"d{uuid.uuid4().hex}"
        with psycopg.connect(server.url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return server.url.replace("/postgres?", f"/{name}?")

    try:
        yield new
    finally:
        server.remove()


def _on_database(backend: str, folder: Path, networks: int, rounds: int, only: list[str]) -> None:
    with (
        _databases(backend, folder) as new,
        Ledger.init(location := new()) as ledger,
        Ledger.init(tenth := new()) as small,
        closing(Peer(sqlalchemy_settings(new()))) as peer,
        closing(Peer(plain_settings(new()))) as plain,
        closing(Floor(new())) as floor,
    ):
        is_contested = {"rebuild", "append", "batch", "fold"}.intersection(only)
        for batch in national.batches(networks):
            for writer in (ledger, peer, plain, floor) if is_contested else (ledger,):
                writer.record(batch)
        for batch in national.batches(networks // 10):
            small.record(batch)
        print(f"\n{backend}: {networks:,} networks, {ledger.position():,} events", flush=True)
        arena = Arena(networks, rounds, folder, new, location, tenth, ledger, peer, plain, floor)
        for name, contest in CONTESTS.items():
            if name in only:
                contest(arena)


def _efficiency(folder: Path, rounds: int) -> None:
    """Ours reads the file and does everything. The other side leaves out dominance and the SFA."""
    from benchmarks.comparison import plain_pass, saved, simulated

    costs, outputs, _ = simulated(200, 9, seed=1)
    columns = saved(file := folder / "operators.csv", costs, outputs)
    passes = [(cost, is_super) for cost in costs.T for is_super in (False, True, False)]
    print("\n200 operators, nine outputs, two cost figures")
    compete(
        "Efficiency, time against plain programmes",
        at_most(0.5),
        rounds,
        ours=lambda _: partial(compare_efficiency, file, id="id", **columns),
        plain=lambda _: lambda: [plain_pass(c, outputs, leave_out_self=s) for c, s in passes],
    )


def main() -> None:
    everything, backends = (
        [*CONTESTS, "efficiency", "gas", "board", "files"],
        ["sqlite", "postgresql"],
    )
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="100 networks, and fewer rounds")
    parser.add_argument("--networks", type=int, help="at least 10; default: 1600")
    parser.add_argument("--only", nargs="+", choices=everything, default=everything)
    parser.add_argument("--backend", nargs="+", choices=backends, default=backends)
    asked = parser.parse_args()
    networks = max(10, asked.networks or (100 if asked.quick else 1600))
    rounds = 1 if asked.quick else 5
    print(f"Python {platform.python_version()} on {platform.system()}, {os.cpu_count()} processors")
    print(", ".join(f"{name} {version(name)}" for name in PACKAGES))
    # Not in /tmp, which may be memory, where durability costs nothing.
    with TemporaryDirectory(prefix=".benchmark-", dir=".") as name:
        folder = Path(name).absolute()
        for backend in asked.backend if CONTESTS.keys() & asked.only else ():
            if backend == "postgresql" and not postgres.find_binaries():
                print("\nPostgreSQL is left out: its server is not installed.")
            else:
                _on_database(backend, folder, networks, rounds, asked.only)
        if "efficiency" in asked.only:
            _efficiency(folder, rounds)
        if "gas" in asked.only:
            gas.customers(folder, rounds)
        if "board" in asked.only:
            board.board(folder, rounds)
        if "files" in asked.only:
            files.large_files(folder, rounds)


if __name__ == "__main__":
    main()
