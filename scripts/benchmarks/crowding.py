"""How long small requests take while the service works on the largest that it allows."""

import json
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta
from http.client import HTTPConnection
from itertools import count
from statistics import median, quantiles
from threading import Event
from typing import NamedTuple
from urllib.parse import urlsplit

import psutil

from benchmarks import national
from benchmarks.arena import Arena
from benchmarks.measuring import NO_TARGET, at_most, show
from regledger import Ledger, demo
from regledger.files.sheets import MAX_ROWS
from regledger.files.source import File
from regledger.ledger.recording.completion import MAX_WORKED_OUT
from regledger.service.settings import Settings
from servers import Service

_TOWN, _SMALL = "musterstadt-strom", "small"
# Replaced by a number, so that no request repeats an earlier one.
_FRESH = "@@@@@"
_SECONDS = 8
_PAUSE_SECONDS = 0.01


class Load(NamedTuple):
    path: str
    body: str = ""
    status: int = 200


def _loads() -> dict[str, Load]:
    most, stream = Settings().max_batch, f"crowd-{_FRESH}"
    batch = [national.registration(stream), *(national.filler(stream, n) for n in range(most - 1))]
    unknown = [national.filler(_TOWN, n) | {"replaces": f"gone-{n}"} for n in range(most)]
    sheet = {"year": 2026, "status": "final"}
    sheets = [
        national.draft(_TOWN, "price_sheet_published", "2026-01-05", f"s{_FRESH}-{n}", **sheet)
        for n in range(MAX_WORKED_OUT)
    ]
    days = (str(date(1998, 1, 1) + timedelta(n)) for n in count())
    assumed = [national.filler(_TOWN, n) | {"occurred_on": next(days)} for n in range(most)]
    index = {"year": 2024, "index_base": 2020, "value": 150}
    public = national.draft("public", "price_index_published", "2026-06-30", "crowd", **index)
    assets = "Anlagengruppe;Anschaffungsjahr;AK/HK;Nutzungsdauer\n" + "".join(
        f"Kabel 1 kV;{1980 + n % 40};{n},50;40\n" for n in range(MAX_ROWS - 1)
    )
    return {
        "the largest batch": Load("/v1/events", json.dumps(batch)),
        "unknown keys": Load("/v1/events", json.dumps(unknown), 422),
        "open price sheets": Load("/v1/events", json.dumps(sheets)),
        "a what-if on changes": Load(f"/v1/networks/{_TOWN}/changes", json.dumps(assumed)),
        "the longest table": Load(f"/v1/imports/assets?network={_TOWN}&dry_run=true", assets),
        "a public preview": Load("/v1/events?dry_run=true", json.dumps(public)),
        "a workbook": Load(f"/v1/networks/{_TOWN}/workbook"),
        "a plan": Load(f"/v1/networks/{_TOWN}/plan?known_at=2999-01-01"),
        "verify": Load("/v1/verify"),
        "rebuild": Load("/v1/rebuild", " "),
    }


class _Client:
    def __init__(self, service: Service, token: str) -> None:
        self._connection = HTTPConnection(urlsplit(service.url).netloc)
        self._headers = {"Authorization": f"Bearer {token}"}

    def seconds_for(self, load: Load) -> float:
        body, started = load.body.encode() or None, time.perf_counter()
        self._connection.request("POST" if body else "GET", load.path, body, self._headers)
        response = self._connection.getresponse()
        content = response.read()
        assert response.status == load.status, (load.path, response.status, content[:300])
        return time.perf_counter() - started

    def close(self) -> None:
        self._connection.close()


def _probe(client: _Client, numbers: Iterator[int], go_on: Event) -> list[tuple[float, float]]:
    """An append and a call of /health in turn, for some seconds and while `go_on` is set."""
    found, until = [], time.monotonic() + _SECONDS
    while time.monotonic() < until or go_on.is_set():
        append = Load("/v1/events", json.dumps(national.filler(_SMALL, next(numbers))))
        time.sleep(_PAUSE_SECONDS)
        appending = client.seconds_for(append)
        time.sleep(_PAUSE_SECONDS)
        found.append((appending, client.seconds_for(Load("/health"))))
    return found


def _crowd(client: _Client, load: Load, numbers: Iterator[int], busy: Event) -> list[float]:
    """The same request again and again, without a pause."""
    taken, until = [], time.monotonic() + _SECONDS
    try:
        while time.monotonic() < until:
            body = load.body.replace(_FRESH, str(next(numbers)))
            taken.append(client.seconds_for(load._replace(body=body)))
    finally:
        busy.clear()
    return taken


def crowding(arena: Arena) -> None:
    """On a tenth of the country, since more networks only make the same requests last longer."""
    with Ledger(arena.tenth) as ledger:
        demo.fill(ledger)
        ledger.record(national.registration(_SMALL))
        admin = ledger.tokens.create("crowd", "admin").token
        writer = ledger.tokens.create(_SMALL, "writer", [_SMALL]).token
    numbers, busy = count(), Event()
    with Service(arena.tenth, arena.folder) as service, ThreadPoolExecutor(1) as pool:
        for name, load in _loads().items():
            with (
                closing(_Client(service, writer)) as small,
                closing(_Client(service, admin)) as large,
            ):
                idle = _probe(small, numbers, busy)
                busy.set()
                crowd = pool.submit(_crowd, large, load, numbers, busy)
                beside, taken = _probe(small, numbers, busy), crowd.result()
            for column, probe in enumerate(("Append", "/health")):
                calm, crowded = ([each[column] for each in found] for found in (idle, beside))
                usual, slow = (quantiles(each, n=20)[-1] for each in (calm, crowded))
                remark = (
                    f"idle {usual * 1000:.1f} ms, beside {slow * 1000:.1f} ms, longest of "
                    f"{len(crowded)} {max(crowded) * 1000:,.0f} ms; it takes {median(taken):.1f} s"
                )
                show(f"{probe} beside {name}, p95", slow / usual, at_most(5), remark)


def workbooks(arena: Arena) -> None:
    """Asks for one workbook and then for seven at once, on a register of 5,000 rows."""
    assets = "Anlagengruppe;Anschaffungsjahr;AK/HK;Nutzungsdauer;Eigentümer\n" + "".join(
        f"Kabel 1 kV;{1986 + n % 40};{1000 + n},50;{40 + n // 40 % 5};Eigentümer {n // 200}\n"
        for n in range(5000)
    )
    with Ledger.init(location := arena.new_location()) as ledger:
        demo.fill(ledger)
        register = File("register.csv", assets.encode())
        ledger.record(ledger.read_file(register, "assets", network=_TOWN, mode="add"))
        token = ledger.tokens.create("crowd", "admin").token

    with Service(location, arena.folder) as service, ThreadPoolExecutor(7) as clients:
        serving = psutil.Process(service.process.pid)

        def fetch() -> float:
            with closing(_Client(service, token)) as client:
                return client.seconds_for(Load(f"/v1/networks/{_TOWN}/workbook"))

        def ask_for(number: int) -> tuple[int, list[float]]:
            """Returns the peak MB of all the service's processes, and the time of each answer."""
            asked, peak = [clients.submit(fetch) for _ in range(number)], 0
            while not all(each.done() for each in asked):
                processes = [serving, *serving.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in processes) >> 20)
                time.sleep(0.05)
            return peak, sorted(each.result() for each in asked)

        (alone, _), (together, seconds) = ask_for(1), ask_for(7)
    remark = f"one {alone} MB, seven {together} MB"
    show("Seven workbooks at once, memory against one", together / alone, at_most(1.5), remark)
    remark = f"the first after {seconds[0]:.1f} s, the last after {seconds[-1]:.1f} s"
    show("The first of them, time against the last", seconds[0] / seconds[-1], NO_TARGET, remark)
