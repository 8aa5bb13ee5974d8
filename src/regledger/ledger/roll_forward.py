"""Records each network's cap for a new year, once, as it stood at midnight on 31 December."""

import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, datetime
from functools import cache, partial
from itertools import count
from typing import Any

from regledger import clock
from regledger.answers.calendar import OldAccount, RolledYear, RollForward
from regledger.calculations.account.years import account_of
from regledger.calculations.cap.adjusted import cap_years, rolled_forward
from regledger.calculations.transfers.holder import Holder
from regledger.calculations.view import View
from regledger.errors import (
    InvalidQuestion,
    KeyConflict,
    LedgerUnavailable,
    NoRuleInForce,
    RegledgerError,
    Unanswerable,
    said,
)
from regledger.events import EventRetracted, YearRolledForward
from regledger.events.base import SHARED_STREAMS
from regledger.events.envelope import ROLLED_FORWARD_PREFIX, Event
from regledger.law import RULES_VERSION
from regledger.ledger import writing
from regledger.ledger.access import OWN_ACTOR_PREFIX
from regledger.ledger.gateway import Gateway
from regledger.questions import readiness
from regledger.questions.cap import caps
from regledger.store import log, timekeeper
from regledger.words import Option, Sentence, say

_ACTOR = OWN_ACTOR_PREFIX + "roll-forward"
_log = logging.getLogger(__name__)


def sweep(gateway: Gateway, today: date, only_due: bool) -> RollForward:
    """Records the cap of every network and year that has begun and has no record yet."""
    with gateway.database.reading() as connection:
        entered = log.first_times(connection)
        keys = log.keys_like(connection, ROLLED_FORWARD_PREFIX)
    doubt = cache(partial(_doubt_about_midnight, gateway))

    def roll_all(name: str) -> Iterator[RolledYear]:
        for year in range(_first_year(entered[name]), today.year + 1):
            is_fixed = (name, _key(year, 0)) in keys and (name, _key(year, 1)) not in keys
            is_listed = year == today.year and not only_due
            if is_listed or not is_fixed:
                rolled = _roll(gateway, name, year, today, doubt)
                yield from (r for r in rolled if is_listed or not _was_recorded_before(r, keys))

    return _for_each(gateway, sorted(entered.keys() - SHARED_STREAMS), roll_all, today)


def _first_year(entered: str) -> int:
    """Returns the year of the first New Year that a network has seen since it was entered.

    A doubtful stamp may lie on either side of the nearest New Year, so that one counts as seen.
    """
    day = clock.day_of(datetime.fromisoformat(entered))
    if entered.endswith(timekeeper.DOUBTFUL) and day.month <= 6:
        return day.year
    return day.year + 1


def _was_recorded_before(rolled: RolledYear, keys: set[tuple[str, str]]) -> bool:
    """Says whether a year was already recorded before this sweep began."""
    return rolled.status == "already_recorded" and (rolled.network, _key(rolled.year, 0)) in keys


def fix(
    gateway: Gateway,
    year: int,
    reason: str,
    position: int | None,
    only: str | None,
    actor: str | None,
) -> RollForward:
    """Records a year's cap from the position that an admin names as the last before midnight.

    The new record supersedes the year's earlier one. For a year that has not begun, it withdraws
    the record instead.
    """
    today = clock.today()
    has_begun = year <= today.year
    if not reason.strip():
        raise InvalidQuestion("{field:name}: say why, for the record.", field="reason")
    if has_begun == (position is None):
        raise InvalidQuestion(
            say(
                "{field:name}: give that of the last event recorded before {year} began.",
                option=Option("position"),
                field="position",
                year=year,
            )
            if has_begun
            else say(
                "{field:name}: {year} has not begun. Leave it out, to withdraw an early record.",
                field="position",
                year=year,
            )
        )
    with gateway.view({}) as (connection, now), gateway.view({"position": position}):
        names = [now.network(only).id] if only else now.network_ids()
        entered = log.first_times(connection)

    def fix_one(name: str) -> Iterator[RolledYear]:
        with gateway.view({}) as (_, now), gateway.view({"position": position}) as (_, then):
            standing, key = now.facts(name).one(YearRolledForward, year), _next_key(now, name, year)
            network, result = then.find_network(name), {"network": name, "year": year}
            record, essence = None, ["cap", "terms", "position"]
            if not has_begun and standing:
                data = EventRetracted(key=standing.row.key, reason=reason)
                writing.append(gateway, Event(name, today, data, key), actor, is_own=True)
                yield RolledYear(**result, status="withdrawn")
            elif has_begun and network and year in cap_years(network):
                record = _record(then, network, year, date(year, 1, 1))
            elif has_begun and (network := now.find_network(name)):
                # The network had no cap at midnight, so it gets today's cap, as `sweep` would do.
                is_due = year in cap_years(network) and _first_year(entered[name]) <= year
                if only or standing or is_due:
                    record = _record(now, network, year, today)
                if standing and standing.occurred_on != f"{year}-01-01":
                    essence.remove("position")
            if record and standing and all(standing.data[f] == record["data"][f] for f in essence):
                yield RolledYear(**result, status="already_recorded", cap=record["data"]["cap"])
            elif record:
                record |= {"key": key, "source": reason, "replaces": standing and standing.row.key}
                writing.append(gateway, record, actor, is_own=True)
                yield RolledYear(**result, status="recorded", cap=record["data"]["cap"])

    return _for_each(gateway, names, fix_one, today, year)


def _for_each(
    gateway: Gateway,
    names: list[str],
    act: Callable[[str], Iterator[RolledYear]],
    today: date,
    year: int | None = None,
) -> RollForward:
    years: list[RolledYear] = []
    for name in names:
        try:
            years += act(name)
        except LedgerUnavailable:
            raise
        except Exception as error:
            # One network's trouble, even a bug of ours, must not cost the others their record.
            if not isinstance(error, RegledgerError):
                _log.exception("The roll-forward failed for %s", name)
            years.append(
                RolledYear(
                    network=name, year=year or today.year, status="failed", reason=said(error)
                )
            )
    with gateway.database.reading() as connection:
        position = log.head(connection).position
    return RollForward(
        today=today,
        position=position,
        rules_version=RULES_VERSION,
        recorded=sum(each.status == "recorded" for each in years),
        years=years,
    )


def _roll(
    gateway: Gateway, name: str, year: int, today: date, doubt: Callable[[int], Sentence | None]
) -> Iterator[RolledYear]:
    """Records one network's cap for a year if it can, and yields the outcome."""
    with gateway.view({}) as (connection, now):
        network = now.find_network(name)
        if not network or (network.is_gone(year) and year not in cap_years(network)):
            return
        result = {"network": name, "year": year, "old_account": _old_account(network, year - 1)}
        if fixed := rolled_forward(network, year):
            yield RolledYear(**result, status="already_recorded", cap=fixed.value)
            return
        try:
            record = _at_midnight(gateway, name, year) or _record(now, network, year, today)
        except NoRuleInForce as error:
            if year == today.year:
                yield RolledYear(**result, status="no_rule", reason=said(error))
            return
        except Unanswerable as error:
            yield RolledYear(**result, status="waiting", reason=said(error))
            return
        if reason := gateway.timeline.keeper.doubt_about(connection, year) or doubt(year):
            yield RolledYear(**result, status="waiting", reason=reason)
            return
        record["key"] = _next_key(now, name, year)
    try:
        is_ours = writing.append(gateway, record, _ACTOR, is_own=True).recorded
    except KeyConflict:
        is_ours = False
    if is_ours:
        yield RolledYear(**result, status="recorded", cap=record["data"]["cap"])
    else:
        # Another process was faster; report what it recorded.
        yield from _roll(gateway, name, year, today, doubt)


def _doubt_about_midnight(gateway: Gateway, year: int) -> Sentence | None:
    """Returns why it is uncertain which events were recorded before a year began, or None."""
    with gateway.view({"known_at": date(year - 1, 12, 31)}) as (connection, then):
        last = then.point.position
        doubtful = timekeeper.doubtful_around(connection, last)
    if not doubtful:
        return None
    return say(
        "It is not certain which events were recorded before {year} began. By their "
        "times the last was event {last}, but the clocks disagreed when events "
        "{first} to {end} were recorded. An admin can name the last one: {command}",
        year=year,
        last=last,
        first=doubtful[0],
        end=doubtful[-1],
        command=f"regledger fix-year {year} --position N --reason TEXT",
    )


def _at_midnight(gateway: Gateway, name: str, year: int) -> dict[str, Any] | None:
    """Returns the record of a year's cap from the events known at midnight, or None without one.

    So the cap is the same however late the sweep runs, and whichever process runs it.
    """
    with gateway.view({"known_at": date(year - 1, 12, 31)}) as (_, then), suppress(Unanswerable):
        if network := then.find_network(name):
            return _record(then, network, year, date(year, 1, 1))
    return None


def _key(year: int, number: int) -> str:
    return f"{ROLLED_FORWARD_PREFIX}{year}" + (f":{number}" if number else "")


def _next_key(view: View, name: str, year: int) -> str:
    """Returns the first unused key for a year's record.

    Processes that roll forward at the same time choose the same key, so only one of them records.
    """
    used = {entry.row.key for entry in view.point.entries(name)}
    return next(key for number in count() if (key := _key(year, number)) not in used)


def _record(view: View, network: Holder, year: int, day: date) -> dict[str, Any]:
    (cap,) = caps(view, network, year).years
    return {
        "stream": network.id,
        "type": YearRolledForward.type,
        "occurred_on": day,
        "data": {
            **cap.model_dump(mode="json", include={"year", "cap", "terms", "notes"}),
            "position": view.point.position,
            "rules_version": RULES_VERSION,
        },
    }


def _old_account(network: Holder, year: int) -> OldAccount | None:
    """Returns the state of the account of the year that has ended, and which inputs it lacks."""
    if year not in network.years or network.is_gone(year):
        return None
    missing = readiness.missing_for("account_application", network, year)
    try:
        status = account_of(network, year).status
    except Unanswerable:
        status = "open"
    return OldAccount(year=year, status=status, missing=missing)
