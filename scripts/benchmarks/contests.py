"""The work that is measured on the library and the command."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from operator import methodcaller

from benchmarks import national
from benchmarks.arena import Arena
from benchmarks.measuring import (
    NO_TARGET,
    Contender,
    at_least,
    at_most,
    compete,
    compete_with_several,
    show,
)
from benchmarks.rivals import Floor, Peer
from regledger import Ledger
from regledger.calculations.view import View
from regledger.demo import fill
from regledger.ledger.rebuilding import processes_for
from regledger.projections.timeline import Timeline
from regledger.store.database import Database

AHEAD_OF_BOTH = {"peer": at_least(1), "plain": at_least(1)}
COMMAND = [sys.executable, "-m", "regledger"]
# A small process in between, since a child's peak begins at its parent's size. The system knows
# only the largest process's peak, so the sum over the helpers is sampled.
_PEAK = """
import contextlib, psutil, resource, subprocess, sys, time
command, together = psutil.Popen(sys.argv[1:], stdout=subprocess.DEVNULL), 0
while command.poll() is None:
    with contextlib.suppress(psutil.Error):
        together = max(together, sum(p.memory_info().rss for p in [command, *command.children()]))
    time.sleep(0.05)
assert command.returncode == 0
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(max(together >> 20, peak >> (20 if sys.platform == "darwin" else 10)))
"""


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
    targets = {"peer": at_least(1), "plain": NO_TARGET}
    compete_with_several(
        "100 durable appends, rate against {rival}", targets, 15 * arena.rounds, **contenders
    )


def batch(arena: Arena) -> None:
    """Each batch has ten events for each of 100 networks."""

    def appending(writer: Ledger | Peer | Floor) -> Contender:
        def prepare(number: int) -> Callable[[], object]:
            streams = [f"batch-{number}-{n}" for n in range(100)]
            writer.record(list(map(national.registration, streams)))
            batches = [
                [national.filler(stream, 10 * c + n) for stream in streams for n in range(10)]
                for c in range(2)
            ]
            return lambda: [writer.record(batch) for batch in batches]

        return prepare

    compete_with_several(
        "2 batches of 1,000, rate against {rival}",
        AHEAD_OF_BOTH,
        3 * arena.rounds,
        **{name: appending(writer) for name, writer in arena.writers.items()},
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

        compete_with_several(
            "Folding 1,000 events, rate against {rival}",
            AHEAD_OF_BOTH,
            5 * arena.rounds,
            ours=lambda _: ours,
            peer=lambda _: partial(arena.peer.load, "long"),
            plain=lambda _: partial(arena.plain.load, "long"),
            floor=lambda _: partial(arena.floor.load, "long"),
        )


def rebuild(arena: Arena) -> None:
    names = list(map(national.name, range(arena.networks)))
    compete_with_several(
        f"Rebuilding in {processes_for(len(names))} processes, {{rival}} loading in 1",
        {"peer": at_most(1), "plain": at_most(0.7)},
        min(arena.rounds, 3),
        ours=lambda _: arena.ledger.rebuild,
        peer=lambda _: lambda: list(map(arena.peer.load, names)),
        plain=lambda _: lambda: list(map(arena.plain.load, names)),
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


def plan(arena: Arena) -> None:
    """Three scenarios of one assumption each. Only the demo's network has an asset register."""
    with Ledger.init(demo := arena.new_location()) as ledger:
        fill(ledger)
    for title, location, name in (
        ("Plan, 3 scenarios, time against caps", arena.location, national.name(1)),
        ("The same with a register and prices", demo, "musterstadt-strom"),
    ):
        rate, budget = (
            partial(national.draft, name, kind, "2026-06-30", "assumed")
            for kind in ("plan_assumption_set", "investment_budget_set")
        )
        scenarios = {
            "a": rate(assumption="inflation", rate="0.04"),
            "b": rate(assumption="efficiency", rate="0.85"),
            "c": budget(group="Kabel 1 kV", amount=5_000_000),
        }
        with Ledger(location) as ledger:
            for each, assumed in scenarios.items():
                ledger.scenarios.save(name, each, assumed)

        def fresh(ask: Callable[[Ledger], object], location: str = location) -> Contender:
            def prepare(_: int) -> Callable[[], object]:
                ledger = Ledger(location)
                return lambda: (ask(ledger), ledger.close())

            return prepare

        compete(
            title,
            at_most(6),
            3 * arena.rounds,
            plan=fresh(methodcaller("plan", name, scenarios=list(scenarios))),
            caps=fresh(methodcaller("caps", name)),
        )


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
