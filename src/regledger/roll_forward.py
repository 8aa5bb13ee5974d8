"""The turn of the year: each cap is fixed as it stood at midnight, once."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from regledger import clock
from regledger.access import OWN_ACTOR_PREFIX
from regledger.answers.calendar import OldAccount, RolledYear, RollForward
from regledger.errors import (
    KeyConflict,
    LedgerUnavailable,
    NoRuleInForce,
    RegledgerError,
    Unanswerable,
)
from regledger.events import YearRolledForward
from regledger.events.base import SHARED_STREAMS
from regledger.events.envelope import ROLLED_FORWARD_PREFIX
from regledger.gateway import Gateway
from regledger.law import RULES_VERSION
from regledger.projections import deadlines, statements
from regledger.projections.network import Network
from regledger.projections.view import View
from regledger.store import log

_ACTOR = OWN_ACTOR_PREFIX + "roll-forward"
_log = logging.getLogger(__name__)


def sweep(gateway: Gateway, today: date, only_due: bool) -> RollForward:
    with gateway.database.reading() as connection:
        entered = log.first_times(connection)
        fixed = log.keys_like(connection, ROLLED_FORWARD_PREFIX)
    years: list[RolledYear] = []
    for name in sorted(entered.keys() - SHARED_STREAMS):
        year = today.year
        try:
            first = clock.day_of(datetime.fromisoformat(entered[name])).year + 1
            for year in range(first, today.year + 1):
                is_fixed = (name, f"{ROLLED_FORWARD_PREFIX}{year}") in fixed
                if not is_fixed or (year == today.year and not only_due):
                    years += _roll(gateway, name, year, today)
        except LedgerUnavailable:
            raise
        except Exception as error:
            # One network's trouble, even a bug of ours, must not cost the others their record.
            if not isinstance(error, RegledgerError):
                _log.exception("The roll-forward failed for %s", name)
            years.append(RolledYear(network=name, year=year, status="failed", reason=str(error)))
    with gateway.database.reading() as connection:
        position = log.head(connection).position
    return RollForward(
        today=today,
        position=position,
        rules_version=RULES_VERSION,
        recorded=sum(year.status == "recorded" for year in years),
        years=years,
    )


def _roll(gateway: Gateway, name: str, year: int, today: date) -> Iterator[RolledYear]:
    with gateway.view({}) as (_, now):
        network = now.find_network(name)
        if not network or (network.is_gone(year) and year not in network.cap_years):
            return
        result = {"network": name, "year": year, "old_account": _old_account(network, year - 1)}
        if fixed := network.rolled_forward(year):
            yield RolledYear(**result, status="already_recorded", cap=fixed.value)
            return
        try:
            record = _at_midnight(gateway, name, year) or _record(now, network, year, today)
        except NoRuleInForce as error:
            if year == today.year:
                yield RolledYear(**result, status="no_rule", reason=str(error))
            return
        except Unanswerable as error:
            yield RolledYear(**result, status="waiting", reason=str(error))
            return
    try:
        is_ours = gateway.append(record, _ACTOR, is_own=True).recorded
    except KeyConflict:
        is_ours = False
    if is_ours:
        yield RolledYear(**result, status="recorded", cap=record["data"]["cap"])
    else:
        # Another process was faster; report what it recorded.
        yield from _roll(gateway, name, year, today)


def _at_midnight(gateway: Gateway, name: str, year: int) -> dict[str, Any] | None:
    """The same figure however late the sweep runs, and whichever process runs it."""
    with gateway.view({"known_at": date(year - 1, 12, 31)}) as (_, then), suppress(Unanswerable):
        if network := then.find_network(name):
            return _record(then, network, year, date(year, 1, 1))
    return None


def _record(view: View, network: Network, year: int, day: date) -> dict[str, Any]:
    (cap,) = statements.caps(view, network, year).years
    return {
        "stream": network.id,
        "type": YearRolledForward.type,
        "occurred_on": day,
        "key": f"{ROLLED_FORWARD_PREFIX}{year}",
        "data": {
            **cap.model_dump(include={"year", "cap", "terms", "notes"}),
            "position": view.point.position,
            "rules_version": RULES_VERSION,
        },
    }


def _old_account(network: Network, year: int) -> OldAccount | None:
    if year not in network.years or network.is_gone(year):
        return None
    missing = deadlines.lacking(lambda: deadlines.account_notes(network, year), "en")
    try:
        status = network.account(year).status
    except Unanswerable:
        status = "open"
    return OldAccount(year=year, status=status, missing=missing)
