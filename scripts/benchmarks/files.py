"""Large files of users: a year's load as MSCONS and as CSV, and a trial balance."""

import random
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path

from books import cable, key, mapped, rule

from benchmarks.measuring import Contender, at_most, compete
from regledger import Ledger
from regledger.files.source import File
from support import NET, decision, registered

_METERS = range(10)
_EDGES = [datetime(2024, 12, 31, 23, tzinfo=UTC) + timedelta(minutes=15 * n) for n in range(35_041)]


def _as_mscons(meter: int, values: list[str]) -> File:
    segments = ["UNH+1+MSCONS:D:04B:UN:2.4c", f"LOC+172+{meter}", "PIA+5+1-1?:1.29.0:SRW"]
    for value, edges in zip(values, pairwise(_EDGES), strict=True):
        start, end = (f"{each:%Y%m%d%H%M}?+00:303" for each in edges)
        segments += f"QTY+220:{value}", f"DTM+163:{start}", f"DTM+164:{end}"
    segments += f"UNT+{len(segments) + 1}+1", "UNZ+1+R'"
    return File(f"{meter}.txt", "'".join(["UNB+UNOC:3+1+2+260106:0800+R", *segments]).encode())


def _as_table(meters: list[list[str]]) -> File:
    rows = [";".join(["von", *(f"Bezug {meter} [kWh]" for meter in _METERS)])]
    rows += (";".join([at.isoformat(), *row]) for at, *row in zip(_EDGES, *meters, strict=False))
    return File("load.csv", "\n".join(rows).encode())


def _reading(ledger: Ledger, files: list[File]) -> Contender:
    options = {"network": NET, "level": "MS", "pooling": "netted"}
    return lambda _: lambda: ledger.read_file(files, "load", **options)


def _reviewing(ledger: Ledger, count: int) -> Contender:
    def prepare(number: int) -> Callable[[], object]:
        rows = (f"{100_000 + n};Konto {n};{number + 1 + n},50" for n in range(count - 1))
        rest = sum(number + 1 + n for n in range(count - 1)) * 100 + 50 * (count - 1)
        text = "\n".join(["Konto;Text;Saldo", *rows, f"2900;Kapital;{rest // 100},{rest % 100}-"])

        def work() -> object:
            file = File("books.csv", text.encode())
            ledger.record(ledger.read_file(file, "trial-balance", network=NET, year=2021))
            return ledger.cost_review(NET, 2021)

        return work

    return prepare


def large_files(folder: Path, rounds: int) -> None:
    print("\nLarge files")
    draw = random.Random(1)
    meters = [[f"{draw.uniform(10, 90):.2f}" for _ in _EDGES[1:]] for _ in _METERS]
    with Ledger.init(folder / "files.db") as ledger:
        ledger.record([registered(), decision(trade_tax_multiplier=4), cable(), key()])
        ledger.record(mapped(rule("100000", "GuV 8.14", "Personal", "999999")))
        compete(
            "Ten meter-years, time of MSCONS against one CSV table",
            at_most(3),
            rounds,
            mscons=_reading(ledger, [_as_mscons(*each) for each in enumerate(meters)]),
            table=_reading(ledger, [_as_table(meters)]),
        )
        compete(
            "A trial balance read and reviewed, time of 20,000 accounts against 2,000",
            at_most(10),
            rounds,
            large=_reviewing(ledger, 20_000),
            small=_reviewing(ledger, 2000),
        )
