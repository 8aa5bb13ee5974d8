"""The board of many networks, with nothing changed, as a browser gets it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx

from benchmarks import national
from benchmarks.measuring import Contender, at_most, compete
from regledger import Ledger
from servers import Service


@contextmanager
def _browser(folder: Path, networks: int) -> Iterator[httpx.Client]:
    with Ledger.init(location := str(folder / f"board-{networks}.db")) as ledger:
        for batch in national.batches(networks):
            ledger.record(batch)
        cookies = {"regledger": ledger.tokens.sign_in(ledger.tokens.create("benchmark", "admin"))}
        # The first board after a change works every network out, and takes much longer.
        ledger.board(language="de")
    asked = {"cookies": cookies, "headers": {"Accept-Language": "de"}, "timeout": 60}
    with (
        Service(location, folder) as service,
        httpx.Client(base_url=service.url, **asked) as browser,
    ):
        yield browser


def _getting(browser: httpx.Client, path: str) -> Contender:
    browser.get(path).raise_for_status()
    return lambda _: lambda: browser.get(path).raise_for_status()


def board(folder: Path, rounds: int) -> None:
    print("\nThe board, with nothing changed")
    with ExitStack() as stack:
        few, many = (stack.enter_context(_browser(folder, count)) for count in (60, 600))
        compete(
            "60 networks, time against one's overview",
            at_most(3),
            3 * rounds,
            board=_getting(few, "/"),
            overview=_getting(few, f"/networks/{national.name(1)}"),
        )
        compete(
            "600 networks, time against 60",
            at_most(10),
            3 * rounds,
            many=_getting(many, "/"),
            few=_getting(few, "/"),
        )
