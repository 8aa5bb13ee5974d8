"""Short ways to write events, and to look behind the ledger's back."""

import json
import os
import sys
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest

from regledger import InvalidEvents
from regledger.store.database import Database

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "regledger"]
# A process inherits the peak memory of the one that starts it, so a small one stands between.
MEASURING = ["sh", "-c", '"$@"; exit', "sh", sys.executable, "-c"]
NET = "netz"
DAY = "2026-01-15"


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def lacking(what):
    """Skips on a developer's machine, and fails in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


on_posix = pytest.mark.skipif(os.name == "nt", reason="It needs POSIX's shell, signals or limits.")


def outside(*path):
    """A published file that the project may not copy, where it lies beside the checkout."""
    file = ROOT.parent.joinpath("shared", "data", *path)
    return file if file.exists() else pytest.skip(f"{path[-1]} is not beside the checkout.")


def event(event_type, stream=NET, on=DAY, *, envelope=None, **data):
    return {
        "stream": stream,
        "type": event_type,
        "occurred_on": on,
        "data": data,
        **(envelope or {}),
    }


def keyed(key, draft, **envelope):
    return {**draft, "key": key, **envelope}


def registered(stream=NET, sector="electricity", role="distribution", on="2008-01-01"):
    return event("network_registered", stream, on, name=stream.title(), sector=sector, role=role)


def decision(period=4, stream=NET, on="2008-06-01", **data):
    """Total costs of 1,000,000, fully efficient, with nothing passed through unless given."""
    plain = {
        "procedure": "regular",
        "total_costs": 1_000_000,
        "efficiency": 1,
        "productivity_factor": 0,
        "non_controllable": {},
    }
    return event("cap_determined", stream, on, period=period, **plain | data)


def revenue(year, amount, stream=NET, on=DAY):
    return event("revenue_reported", stream, on, year=year, amount=amount)


def cost(year, item, basis, amount, stream=NET, on=DAY):
    data = {"year": year, "item": item, "basis": basis, "amount": amount}
    return event("non_controllable_cost_reported", stream, on, **data)


def approved(year, balance, stream=NET, on=DAY, **data):
    return event("account_balance_approved", stream, on, year=year, balance=balance, **data)


def rate(year, value, stream="public", on=DAY):
    return event("account_rate_published", stream, on, year=year, rate=value)


def index(year, value, base=2020, stream="public", on=DAY):
    return event("price_index_published", stream, on, year=year, index_base=base, value=value)


def retraction(key, stream=NET, on=DAY):
    return event("event_retracted", stream, on, key=key, reason="A mistake")


def flat_public_figures():
    day = "2005-01-01"
    yield from (index(year, 100, on=day) for year in range(2006, 2027))
    yield from (rate(year, 0, on=day) for year in range(2009, 2029))
    for sector in ("electricity", "gas"):
        for period in (1, 2, 3, 4):
            yield event(
                "productivity_factor_set", "public", day, period=period, sector=sector, rate=0
            )


def cap(ledger, year, stream=NET, **when):
    return ledger.caps(stream, year=year, **when).years[0]


def caps(ledger, stream=NET, field="cap", **when):
    return [getattr(row, field) for row in ledger.caps(stream, **when).years]


def account(ledger, year, stream=NET, **when):
    return ledger.account(stream, year=year, **when).years[0]


def euros(*amounts):
    return [Decimal(amount) for amount in amounts]


def noted(row, *words):
    return any(all(word in note for word in words) for note in row.notes)


def refusal(ledger, *events):
    """The message with which a batch is refused. Nothing of it may be recorded."""
    before = ledger.events(limit=1).position
    with pytest.raises(InvalidEvents) as refused:
        ledger.record(events)
    assert ledger.events(limit=1).position == before
    return str(refused.value)


def sql(location, *statements):
    with Database(location, create=True) as database, database.reading() as connection:
        for statement in statements:
            result = connection.exec_driver_sql(
                statement, execution_options={"no_parameters": True}
            )
            rows = [tuple(row) for row in result] if result.returns_rows else []
        return rows


def tamper(location, *statements):
    """Does what an administrator of the database could do."""
    if "://" in location:
        unguard = ["DROP TRIGGER IF EXISTS events_refuse_change ON events"]
    else:
        unguard = [
            f"DROP TRIGGER IF EXISTS events_refuse_{n}" for n in ("update", "delete", "replace")
        ]
    sql(location, *unguard, *statements)


def write_events(path, events):
    Path(path).write_text("".join(json.dumps(e) + "\n" for e in events), encoding="utf-8")
    return path


def asset(group, amount, life=None, **further):
    return {"group": group, "cost": amount, "useful_life": life, **further}


def invested(year, *assets, basis="actual", stream=NET, **further):
    return event(
        "investments_reported", stream, year=year, basis=basis, assets=list(assets), **further
    )


def free_capital(period, sector="electricity"):
    rates = {"equity": 0, "equity_old_assets": 0, "debt": 0}
    return event("capital_rates_set", "public", period=period, sector=sector, **rates)


def transfer(giver, taker, first_year, kind="merger", label="Merger", on=DAY, **data):
    named = {"label": label, "kind": kind, "counterpart": taker, "first_year": first_year}
    return event("network_transferred", giver, on, **named, **data)


def yearly(event_type, year, amount, stream=NET, on=DAY, **data):
    return event(event_type, stream, on, year=year, amount=amount, **data)
