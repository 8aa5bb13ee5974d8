"""The demo: it fills a ledger of its own, and shows what regledger does with it."""

import os
import shlex
import sys
from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal

from regledger import Ledger, LedgerUnavailable
from regledger.cli.common import BEGIN, DEMO_FILE, Db, Json, app, own_name, print_json
from regledger.cli.speech import VARIABLE, language, tell
from regledger.words import Option, say

_REPLAY_DAY = "2025-06-30"
_ACCOUNT_YEARS = range(2020, 2027)
_NEXT = (
    "caps musterstadt-strom --year 2026",
    "account musterstadt-strom --year 2024",
    "explain musterstadt-strom cap 2026",
    f"changes musterstadt-strom --since {_REPLAY_DAY}",
    "capital-surcharge musterstadt-strom 2027",
    "tariffs musterstadt-strom 2026",
    "tariffs tso-pool 2026",
    "congestion 2024",
    "equalisation 2026",
    "verify",
)


@app.command(rich_help_panel=BEGIN)
def demo(db: Db = None, as_json: Json = False) -> None:
    """Fill a demo ledger with two real decisions and six invented networks, and show it."""
    from regledger.demo import fill, is_free_for_demo

    from_environment = os.environ.get("REGLEDGER_DATABASE_URL")
    location = db or DEMO_FILE
    is_diverted = from_environment not in (None, "", location)
    if not is_free_for_demo(location):
        raise LedgerUnavailable(
            "That ledger holds events of its own, and the demo never writes into such a "
            "ledger. Name a new file with {db}.",
            db=Option("db"),
        )
    with Ledger.init(location, empty=True) as ledger:
        position = fill(ledger)
        if as_json:
            print_json(ledger.networks(position=position, language=language()))
            return
        if is_diverted and not db:
            tell(
                "The demo uses {file}, not the ledger in REGLEDGER_DATABASE_URL.\n", file=DEMO_FILE
            )
        _show(ledger, position)
        # A server's location may hold a password, which the ledger's own name leaves out.
        shown = str(ledger) if "://" in str(ledger) else location
    tell("\nTry next:")
    if language() != (os.environ.get(VARIABLE) or "en"):
        print(f"  {_setting(VARIABLE, language())}")
    if location != from_environment:
        print(f"  {_setting('REGLEDGER_DATABASE_URL', shown)}")
    print(*(f"  {own_name()} {command}" for command in _NEXT), sep="\n")


def _setting(name: str, value: str) -> str:
    if sys.platform != "win32":
        return f"export {name}={shlex.quote(value)}"
    return f"""$env:{name} = '{value.replace("'", "''")}'    # in cmd: set "{name}={value}\""""


def _show(ledger: Ledger, position: int) -> None:
    from regledger import reports
    from regledger.cli.terminal import Terminal
    from regledger.demo import REAL_DECISIONS
    from regledger.questions.table import Row, Table, amount
    from regledger.reports.model import Words

    w = Words(language())
    terminal = Terminal(w)

    def chapter(title: str, text: str) -> None:
        terminal.say()
        terminal.say(title, "bold underline")
        terminal.say(text)

    chapter(
        w("1. Two real decisions of the Bundesnetzagentur"),
        w(
            "The caps that they print, and the caps computed from their inputs. Inputs and caps "
            "are printed in whole euros, hence the deviation."
        ),
    )
    for network, source in REAL_DECISIONS.items():
        caps = ledger.caps(network, position=position)
        rows = [
            Row([year.year, *map(amount, (year.printed, year.determined, year.deviation))])
            for year in caps.years
        ]
        head = [
            w("Year"),
            w("Printed"),
            w("Computed"),
            w("Deviation"),
        ]
        terminal.table(Table(f"{caps.name}: {source}", head, rows))

    chapter(
        w("2. A regulatory account, with its interest and annuities"),
        w("Musterstadt Strom is an invented network with a history since 2014."),
    )
    years, releases, *_ = reports.report(
        ledger.account("musterstadt-strom", position=position, language=w.language), w
    ).tables
    for table in (years, releases):
        terminal.table(replace(table, rows=[r for r in table.rows if r.cells[0] in _ACCOUNT_YEARS]))

    chapter(
        say("3. The same ledger, replayed as of {day}", day=date.fromisoformat(_REPLAY_DAY)).to(
            w.language
        ),
        w("Since then a revenue figure was corrected, an appeal succeeded and new plans came in."),
    )
    moved = ledger.changes("musterstadt-strom", from_as_of=_REPLAY_DAY, position=position)
    rows = [
        Row([move.year, amount(move.before), amount(move.after), amount(move.change, "change")])
        for move in moved.totals
        if move.figure == "cap"
    ]
    terminal.table(Table(w("Its caps"), [w("Year"), w("Then"), w("Now"), w("Change")], rows))
    by_source: defaultdict[tuple[date, str | None], Decimal] = defaultdict(Decimal)
    for step in moved.steps:
        for move in step.moves:
            if (move.figure, move.year) == ("cap", 2027):
                by_source[step.events[-1].occurred_on, step.events[-1].source] += move.change
    rows = [Row([*source, amount(change, "change")]) for source, change in by_source.items()]
    terminal.table(
        Table(w("What moved the cap of 2027"), [w("Occurred"), w("Source"), w("Change")], rows)
    )

    chapter(
        w("4. All networks in 2025"), w("The four transmission operators are invented as well.")
    )
    terminal.table(
        reports.report(ledger.networks(2025, position=position, language=w.language), w).tables[0]
    )
